import { CurvedError } from "@curved/core";
import { add, divide, gate, multiply, type Node, type Scalar, subtract, visiting } from "./scalar.js";
import { ArgumentSource } from "./source.js";

/** A component of a field of the trial or the test function, or a local derivative of it, on one side of a face. */
export interface Part {
  readonly field: number;
  readonly component: number;
  readonly by: readonly number[];
  readonly outside: boolean;
}

/** A coefficient times at most one part of the trial function and one of the test function. Equal parts are one object. */
export interface Monomial {
  readonly coefficient: Scalar;
  readonly trial: Part | undefined;
  readonly test: Part | undefined;
}

/** Coefficients by the key `TRIAL * trial + test`, with parts counted from 1, and 0 for none. */
type Polynomial = ReadonlyMap<number, Scalar>;

const TRIAL = 2 ** 15;

function notLinear(fault: string): CurvedError {
  const rule = "A form must be linear in its trial and in its test function";
  return new CurvedError("INVALID_ARGUMENT", `${rule}, but ${fault}. solveNonlinear() takes a nonlinear residual`);
}

function sumOf(a: Polynomial, b: Polynomial, join: typeof add): Polynomial {
  const sum = new Map(a);
  for (const [key, value] of b) sum.set(key, join(sum.get(key) ?? 0, value));
  return sum;
}

function productOf(a: Polynomial, b: Polynomial): Polynomial {
  const product = new Map<number, Scalar>();
  for (const [left, x] of a) {
    for (const [right, y] of b) {
      if ((left >= TRIAL && right >= TRIAL) || (left % TRIAL > 0 && right % TRIAL > 0))
        throw notLinear("multiplies one by itself");
      product.set(left + right, add(product.get(left + right) ?? 0, multiply(x, y)));
    }
  }
  return product;
}

function constant(value: Scalar): Polynomial {
  return new Map(value === 0 ? [] : [[0, value]]);
}

/** Multiplies an integrand out in the trial and the test function. */
export function monomialsOf(integrand: Scalar): Monomial[] {
  const parts: Part[] = [];
  const numbers = new Map<string, number>();
  /** Undefined for a node with neither function in it. */
  const expand = (node: Node, visit: (scalar: Scalar) => Polynomial | undefined): Polynomial | undefined => {
    if (node.op === "callback" && node.callback.args.flat().some(visit)) throw notLinear("one goes into pointwise()");
    if (node.op === "source" && node.source instanceof ArgumentSource) {
      const part = { field: node.source.field, component: node.component, by: node.by, outside: node.outside };
      const name = JSON.stringify(part);
      const number = numbers.get(name) ?? parts.push(part);
      numbers.set(name, number);
      return new Map([[node.source.role === "trial" ? TRIAL * number : number, 1]]);
    }
    if (!("a" in node)) return undefined;
    const [a, b] = [visit(node.a), visit(node.b)];
    if (!a && !b) return undefined;
    const [left, right] = [a ?? constant(node.a), b ?? constant(node.b)];
    if (node.op === "add" || node.op === "subtract") return sumOf(left, right, node.op === "add" ? add : subtract);
    if (node.op === "multiply") return productOf(left, right);
    if (node.op === "divide" && !b) return productOf(left, constant(divide(1, node.b)));
    if (node.op === "gate" && !a) return new Map([...right].map(([key, value]) => [key, gate(node.a, value)]));
    const names: Record<string, string> = { divide: "a divisor", less: "a condition", sqrt: "a root or norm" };
    throw notLinear(`one goes into ${names[node.op] ?? `${node.op}()`}`);
  };
  const polynomial = visiting<Polynomial | undefined>(() => undefined, expand)(integrand) ?? constant(integrand);
  return Array.from(polynomial, ([key, coefficient]) => ({
    coefficient,
    trial: parts[Math.floor(key / TRIAL) - 1],
    test: parts[(key % TRIAL) - 1],
  }));
}
