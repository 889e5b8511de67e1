import { CurvedError, requireInteger } from "@curved/core";
import { otherSide, worldDerivative } from "./calculus.js";
import {
  add,
  type Callback,
  determinant,
  inverseTransposed,
  multiply,
  type Scalar,
  sumOfProducts,
  visiting,
} from "./scalar.js";
import { entrywise, mismatch, outer, sizeOf, Term, type TermLike, term } from "./term.js";

/** Contracts the last index of `a` with the first of `b`: a·b, Ax or AB. Two scalars are multiplied. */
export function dot(a: TermLike, b: TermLike): Term {
  const [left, right] = [term(a), term(b)];
  const length = left.shape.at(-1) ?? 1;
  if (length !== (right.shape[0] ?? 1)) throw mismatch("dot() cannot multiply", left, right);
  const shape = [...left.shape.slice(0, -1), ...right.shape.slice(1)];
  const columns = right.entries.length / length;
  const entries = Array.from({ length: sizeOf(shape) }, (_, k) => {
    const first = Math.floor(k / columns) * length;
    const column = right.entries.filter((_, at) => at % columns === k % columns);
    return sumOfProducts(left.entries.slice(first, first + length), column);
  });
  return new Term(shape, entries);
}

/** a × b in three dimensions. */
export function cross(a: TermLike, b: TermLike): Term {
  const m = outer(a, b);
  if (m.shape.join() !== "3,3") throw mismatch("cross() needs two vectors of 3, and got", term(a), term(b));
  return term([1, 2, 0].map((i) => m.get(i, (i + 1) % 3).minus(m.get((i + 1) % 3, i))));
}

export function sum(first: TermLike, ...others: TermLike[]): Term {
  return others.reduce<Term>((total, other) => total.plus(other), term(first));
}

/** The product of scalars and at most one vector or matrix. */
export function product(first: TermLike, ...others: TermLike[]): Term {
  return others.reduce<Term>((total, other) => total.times(other), term(first));
}

/** The n x n unit matrix. */
export function identity(n: number): Term {
  requireInteger("The size of a unit matrix", n, 1);
  return new Term(
    [n, n],
    Array.from({ length: n * n }, (_, k) => Number(k % (n + 1) === 0)),
  );
}

function squareRows(what: string, matrix: TermLike): Scalar[][] {
  const own = term(matrix);
  const n = own.shape[0] ?? 1;
  if (own.shape.length > 2 || own.entries.length !== n * n)
    throw mismatch(`${what} needs a square matrix, and got`, own);
  return Array.from({ length: n }, (_, i) => own.entries.slice(i * n, (i + 1) * n));
}

/** (A + Aᵀ)/2. */
export function sym(matrix: TermLike): Term {
  const rows = squareRows("sym()", matrix);
  const n = rows.length;
  const means = rows.map((row, i) => row.slice(0, i).map((entry, j) => multiply(0.5, add(entry, rows[j][i]))));
  return entrywise(matrix, (entry, k) => means[Math.floor(k / n)][k % n] ?? means[k % n][Math.floor(k / n)] ?? entry);
}

export function det(matrix: TermLike): Term {
  return new Term([], [determinant(squareRows("det()", matrix))]);
}

export function inverse(matrix: TermLike): Term {
  const columns = inverseTransposed(squareRows("inverse()", matrix));
  return entrywise(matrix, (_, k) => columns[k % columns.length][Math.floor(k / columns.length)]);
}

/** That of the form whose integrand is running, for the gradient of a constant. */
let tracedWorld: number | undefined;

export function inWorld<Result>(dimension: number, job: () => Result): Result {
  const before = tracedWorld;
  tracedWorld = dimension;
  try {
    return job();
  } finally {
    tracedWorld = before;
  }
}

/** The dimensions of the worlds that the sources of a term lie in. */
function worldsOf({ entries }: Term): Set<number> {
  const worlds = new Set<number>();
  const visit = visiting<void>(
    () => {},
    (node) => {
      if (node.op === "source") worlds.add(node.source.setting.grid.worldDimension);
      for (const operand of "a" in node ? [node.a, node.b] : node.op === "callback" ? node.callback.args.flat() : [])
        visit(operand);
    },
  );
  for (const entry of entries) visit(entry);
  return worlds;
}

/**
 * The gradient of any term, by the product and chain rules; tangential on a surface. That of a vector has the gradient
 * of component c as row c.
 */
export function grad(f: TermLike): Term {
  const own = term(f);
  const [world = tracedWorld, other] = worldsOf(own);
  if (world === undefined || other !== undefined) {
    const fault = other ? "mixes geometries in worlds of two dimensions" : "is a constant outside a form";
    throw new CurvedError("NOT_DIFFERENTIABLE", `grad() cannot tell the dimension of its result: the term ${fault}`);
  }
  const derivatives = Array.from({ length: world }, (_, axis) => worldDerivative(axis));
  return new Term(
    [...own.shape, world],
    own.entries.flatMap((entry) => derivatives.map((derive) => derive(entry))),
  );
}

/** The divergence of a vector, or of each row of a matrix; tangential on a surface. */
export function div(f: TermLike): Term {
  const gradient = grad(f);
  if (gradient.shape.length > 2) return term([...gradient].map((row) => row.trace()));
  return gradient.entries.length === 1 ? gradient.reshaped() : gradient.trace();
}

/** On an inner face: the value in the element behind it. A term by itself is the value inside. */
export function outside(a: TermLike): Term {
  return entrywise(a, otherSide());
}

/** On an inner face: the value inside minus the value outside. */
export function jump(a: TermLike): Term {
  return term(a).minus(outside(a));
}

/** On an inner face: the mean of the values on both sides. */
export function average(a: TermLike): Term {
  return term(a).plus(outside(a)).times(0.5);
}

/**
 * Any TypeScript function of the values that terms have at a quadrature point. It gets a number for a scalar and a
 * flat array, which is reused, for anything else. It returns a number, or the entries of `shape` row after row.
 */
export function pointwise<Args extends (number | number[])[] = number[]>(
  f: (...args: Args) => number | ArrayLike<number>,
  args: readonly TermLike[],
  shape: readonly number[] = [],
): Term {
  if (typeof f !== "function" || !Array.isArray(args)) {
    throw new CurvedError("INVALID_ARGUMENT", "pointwise() needs a function and the list of its arguments");
  }
  for (const length of shape) requireInteger("A length in a shape", length, 1);
  const callback: Callback = {
    f: f as unknown as Callback["f"],
    args: args.map(term).map(({ shape, entries }) => (shape.length === 0 ? entries[0] : [...entries])),
    components: sizeOf(shape),
  };
  return callbackTerm(callback, shape);
}

export function callbackTerm(callback: Callback, shape: readonly number[]): Term {
  return new Term(
    shape,
    Array.from({ length: callback.components }, (_, component) => ({ op: "callback", callback, component })),
  );
}
