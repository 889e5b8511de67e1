import type { Source } from "./source.js";

/** A number that is known only at a quadrature point: an operation, or a leaf that a source or callback fills. */
export type Node =
  | { readonly op: "add" | "subtract" | "multiply" | "divide"; readonly a: Scalar; readonly b: Scalar }
  | { readonly op: "sqrt" | "abs"; readonly a: Scalar; readonly b: 0 }
  | Leaf;

export type Leaf =
  /** A component of a source, differentiated by the listed local coordinates. */
  | { readonly op: "source"; readonly source: Source; readonly component: number; readonly by: readonly number[] }
  | { readonly op: "callback"; readonly callback: Callback; readonly component: number }
  /** A local coordinate of a tangent of the sub-entity that is integrated over; row -1 is its outer normal. */
  | { readonly op: "frame"; readonly row: number; readonly component: number };

export type Scalar = number | Node;

/** Plain TypeScript that runs at each quadrature point. */
export interface Callback {
  readonly f: (...args: never[]) => number | ArrayLike<number>;
  /** A scalar is passed as a number, and anything else as an array. */
  readonly args: readonly (Scalar | Scalar[])[];
  readonly components: number;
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

export function sqrt(a: Scalar): Scalar {
  return typeof a === "number" ? Math.sqrt(a) : { op: "sqrt", a, b: 0 };
}

export function abs(a: Scalar): Scalar {
  return typeof a === "number" ? Math.abs(a) : { op: "abs", a, b: 0 };
}

export const operations: Record<Exclude<Node, Leaf>["op"], (a: Scalar, b: Scalar) => Scalar> = {
  add,
  subtract,
  multiply,
  divide,
  sqrt,
  abs,
};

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

/** A function that visits each node below its argument once, bottom up. */
export function folding<Value>(
  ofNumber: (value: number) => Value,
  ofLeaf: (leaf: Leaf) => Value,
  ofOperation: (op: keyof typeof operations, a: Value, b: Value) => Value,
): (scalar: Scalar) => Value {
  const known = new Map<Node, Value>();
  const visit = (scalar: Scalar): Value => {
    if (typeof scalar === "number") return ofNumber(scalar);
    if (!known.has(scalar)) {
      known.set(scalar, "a" in scalar ? ofOperation(scalar.op, visit(scalar.a), visit(scalar.b)) : ofLeaf(scalar));
    }
    return known.get(scalar) as Value;
  };
  return visit;
}
