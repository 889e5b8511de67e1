import { CurvedError, requireInteger } from "@curved/core";
import { coefficientOf, contractEntries } from "./entry.js";
import type { Callback } from "./scalar.js";
import { mismatch, outer, scalarTerm, sizeOf, Term, type TermLike, term } from "./term.js";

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
    return contractEntries(left.entries.slice(first, first + length), column);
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

/** The gradient, tangential on a surface. That of a vector has the gradient of component c as row c. */
export function grad(f: Term): Term {
  const { derive } = term(f);
  if (derive) return derive();
  const message =
    "grad() takes a trial or test function, at.value(f), at.position, at.normal, or their sums, components " +
    "and products by times(); write out the chain or product rule for anything else";
  throw new CurvedError("NOT_DIFFERENTIABLE", message);
}

/** The divergence of a vector, tangential on a surface. */
export function div(f: Term): Term {
  const gradient = grad(f);
  return gradient.entries.length === 1 ? gradient.reshaped() : gradient.trace();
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
    args: args.map(term).map(({ shape, entries }) => {
      const values = entries.map((entry) => coefficientOf(entry, "pointwise()"));
      return shape.length === 0 ? values[0] : values;
    }),
    components: sizeOf(shape),
  };
  return scalarTerm(
    shape,
    Array.from({ length: callback.components }, (_, component) => ({ op: "callback", callback, component })),
  );
}
