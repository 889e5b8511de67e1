import { dot, type Point } from "@curved/geometry";

/** A rational function of an element's local coordinates, with its partial derivatives. */
export interface Scalar {
  at(x: Point): number;
  slope(x: Point, axis: number): number;
}

class Affine implements Scalar {
  readonly offset: number;
  readonly gradient: number[];

  constructor(offset: number, gradient: number[]) {
    this.offset = offset;
    this.gradient = gradient;
  }

  at(x: Point): number {
    return this.offset + dot(x, this.gradient);
  }

  slope(_: Point, axis: number): number {
    return this.gradient[axis];
  }
}

export function coordinate(axis: number): Scalar {
  const gradient = [0, 1, 2].map((i) => Number(i === axis));
  return new Affine(0, gradient);
}

/** offset + Σ factor · term. */
export function combine(offset: number, terms: [factor: number, term: Scalar][]): Scalar {
  const sum: Scalar = {
    at: (x) => terms.reduce((total, [factor, term]) => total + factor * term.at(x), offset),
    slope: (x, axis) => terms.reduce((total, [factor, term]) => total + factor * term.slope(x, axis), 0),
  };
  if (!terms.every(([, term]) => term instanceof Affine)) return sum;
  const origin = [0, 0, 0];
  const gradient = origin.map((_, axis) => sum.slope(origin, axis));
  return new Affine(sum.at(origin), gradient);
}

/** 1 - Σ terms. */
export function remainder(terms: Scalar[]): Scalar {
  return combine(
    1,
    terms.map((term) => [-1, term]),
  );
}

/** Π above / Π below. */
export function fraction(above: Scalar[], below: Scalar[]): Scalar {
  const product = (factors: Scalar[], x: Point, skipped?: number): number => {
    let result = 1;
    for (let j = 0; j < factors.length; j++) if (j !== skipped) result *= factors[j].at(x);
    return result;
  };
  const slope = (factors: Scalar[], x: Point, axis: number): number =>
    factors.reduce((sum, factor, j) => sum + factor.slope(x, axis) * product(factors, x, j), 0);
  const at = (x: Point): number => product(above, x) / product(below, x);
  return { at, slope: (x, axis) => (slope(above, x, axis) - at(x) * slope(below, x, axis)) / product(below, x) };
}
