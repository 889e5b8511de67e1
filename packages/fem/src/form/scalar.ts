import type { Source } from "./source.js";

/** What the kernels compute one number at a time. Those of one argument ignore the second. */
const FUNCTIONS = {
  sqrt: Math.sqrt,
  abs: Math.abs,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asin: Math.asin,
  acos: Math.acos,
  atan2: Math.atan2,
  pow: Math.pow,
  less: (a: number, b: number): number => Number(a < b),
};

type FunctionName =
  | "sqrt"
  | "abs"
  | "exp"
  | "log"
  | "sin"
  | "cos"
  | "sinh"
  | "cosh"
  | "tanh"
  | "asin"
  | "acos"
  | "atan2"
  | "pow"
  | "less";

export type Operation = "add" | "subtract" | "multiply" | "divide" | "gate" | FunctionName;

/** A number that is known only at a quadrature point: an operation, or a leaf that a source or callback fills. */
export type Node = { readonly op: Operation; readonly a: Scalar; readonly b: Scalar } | Leaf;

/** A component of a source, differentiated by the listed local coordinates. */
export interface SourceLeaf {
  readonly op: "source";
  readonly source: Source;
  readonly component: number;
  readonly by: readonly number[];
  /** Whether it is taken in the element behind an inner face. */
  readonly outside: boolean;
}

export type Leaf =
  | SourceLeaf
  | { readonly op: "callback"; readonly callback: Callback; readonly component: number }
  /** A local coordinate of a tangent of the sub-entity that is integrated over; row -1 is its outer normal. */
  | { readonly op: "frame"; readonly row: number; readonly component: number; readonly outside: boolean }
  /** The diameter of the sub-entity. */
  | { readonly op: "size"; readonly outside: boolean };

export type Scalar = number | Node;

/** Plain TypeScript that runs at each quadrature point. */
export interface Callback {
  readonly f: (...args: never[]) => number | ArrayLike<number>;
  /** A scalar is passed as a number, and anything else as an array. */
  readonly args: readonly (Scalar | Scalar[])[];
  readonly components: number;
  /** The same values from a source, which may know their derivatives. */
  readonly equals?: readonly Scalar[];
}

export function add(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof b === "number") return a + b;
  return a === 0 ? b : b === 0 ? a : { op: "add", a, b };
}

export function subtract(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return b === 0 ? a : { op: "subtract", a, b };
}

export function multiply(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof b === "number") return a * b;
  if (a === 0 || b === 0) return 0;
  return a === 1 ? b : b === 1 ? a : { op: "multiply", a, b };
}

export function divide(a: Scalar, b: Scalar): Scalar {
  return typeof a === "number" && typeof b === "number" ? a / b : { op: "divide", a, b };
}

/** b where the condition a is 1, and 0 where it is 0, also if b is not finite there. */
export function gate(a: Scalar, b: Scalar): Scalar {
  return a === 0 || b === 0 ? 0 : a === 1 ? b : { op: "gate", a, b };
}

const ARITHMETIC = { add, subtract, multiply, divide, gate };

export function operate(op: Operation, a: Scalar, b: Scalar = 0): Scalar {
  if (op in ARITHMETIC) return ARITHMETIC[op as keyof typeof ARITHMETIC](a, b);
  return typeof a === "number" && typeof b === "number" ? FUNCTIONS[op as FunctionName](a, b) : { op, a, b };
}

/** Up to this whole exponent, multiplying is faster than `Math.pow`, and as exact. */
const MOST_FACTORS = 16;

export function power(a: Scalar, b: Scalar): Scalar {
  if (typeof b !== "number" || !Number.isInteger(b) || Math.abs(b) > MOST_FACTORS) return operate("pow", a, b);
  if (b <= 0) return b === 0 ? 1 : divide(1, power(a, -b));
  const root = power(a, b >> 1);
  return multiply(multiply(root, root), b % 2 === 1 ? a : 1);
}

export function sumOfProducts(a: readonly Scalar[], b: readonly Scalar[]): Scalar {
  return a.reduce<Scalar>((sum, value, i) => add(sum, multiply(value, b[i])), 0);
}

/** (-1)^(i+j) times the determinant without row i and column j. */
export function cofactor(m: readonly Scalar[][], i: number, j: number): Scalar {
  const minor = determinant(m.toSpliced(i, 1).map((row) => row.toSpliced(j, 1)));
  return (i + j) % 2 === 0 ? minor : subtract(0, minor);
}

export function determinant(m: readonly Scalar[][]): Scalar {
  return m.length === 0
    ? 1
    : sumOfProducts(
        m[0],
        m.map((_, j) => cofactor(m, 0, j)),
      );
}

/** The transposed inverse, by Cramer's rule. */
export function inverseTransposed(m: readonly Scalar[][]): Scalar[][] {
  const scale = divide(1, determinant(m));
  return m.map((row, i) => row.map((_, j) => multiply(scale, cofactor(m, i, j))));
}

/** A function that asks `ofNode` once for each node. That may visit other nodes by the function itself. */
export function visiting<Value>(
  ofNumber: (value: number) => Value,
  ofNode: (node: Node, visit: (scalar: Scalar) => Value) => Value,
): (scalar: Scalar) => Value {
  const known = new Map<Node, Value>();
  const visit = (scalar: Scalar): Value => {
    if (typeof scalar === "number") return ofNumber(scalar);
    if (!known.has(scalar)) known.set(scalar, ofNode(scalar, visit));
    return known.get(scalar) as Value;
  };
  return visit;
}

/** A function that visits each node below its argument once, bottom up. */
export function folding<Value>(
  ofNumber: (value: number) => Value,
  ofLeaf: (leaf: Leaf) => Value,
  ofOperation: (op: Operation, a: Value, b: Value) => Value,
): (scalar: Scalar) => Value {
  return visiting(ofNumber, (node, visit) =>
    "a" in node ? ofOperation(node.op, visit(node.a), visit(node.b)) : ofLeaf(node),
  );
}
