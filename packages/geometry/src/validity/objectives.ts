import type { Objective } from "./minimise.js";

export function length(values: number[], size: number, n: number): number {
  let sum = 0;
  for (let at = n; at < values.length; at += size) sum += values[at] * values[at];
  return Math.sqrt(sum);
}

/** The unit vector along the mean of a polynomial, which is that of its coefficients; 0 if that is 0. */
export function meanDirection(values: number[], size: number): number[] {
  const mean: number[] = [];
  for (let start = 0; start < values.length; start += size) {
    let sum = 0;
    for (let n = 0; n < size; n++) sum += values[start + n];
    mean.push(sum);
  }
  const scale = length(mean, 1, 0) || 1;
  for (let c = 0; c < mean.length; c++) mean[c] /= scale;
  return mean;
}

function project(values: number[], size: number, n: number, direction: number[]): number {
  let sum = 0;
  for (let c = 0; c < direction.length; c++) sum += direction[c] * values[c * size + n];
  return sum;
}

function leastAlong(values: number[], size: number, direction: number[]): number {
  let least = Infinity;
  for (let n = 0; n < size; n++) {
    const value = project(values, size, n, direction);
    if (value < least) least = value;
  }
  return least;
}

/** N·direction. */
export function along(direction: number[]): Objective {
  return {
    bound: (values, size) => leastAlong(values, size, direction),
    at: (values, size, n) => project(values, size, n, direction),
  };
}

class Signed implements Objective {
  readonly sign: number;

  constructor(sign: number) {
    this.sign = sign;
  }

  bound(values: number[], size: number, part: { lowest: number }): number {
    const { sign } = this;
    let least = sign * values[0];
    let lowest = 0;
    for (let n = 1; n < size; n++) {
      if (sign * values[n] >= least) continue;
      least = sign * values[n];
      lowest = n;
    }
    part.lowest = lowest;
    return least;
  }

  at(values: number[], _: number, n: number): number {
    return this.sign * values[n];
  }
}

/** A scalar, and its negative. */
export const VALUE: Objective = new Signed(1);
export const NEGATIVE: Objective = new Signed(-1);

function leastLength(values: number[], size: number): number {
  return leastAlong(values, size, meanDirection(values, size));
}

export function greatestLength(values: number[], size: number): number {
  let longest = 0;
  for (let n = 0; n < size; n++) longest = Math.max(longest, length(values, size, n));
  return longest;
}

/** |N|, which is at least N·d for any unit vector d. */
export const LENGTH: Objective = { bound: leastLength, at: length };

/** -|N|. A length is convex, so it is greatest at a coefficient. */
export const NEGATIVE_LENGTH: Objective = {
  bound: (values, size) => -greatestLength(values, size),
  at: (values, size, n) => -length(values, size, n),
};

/** max(N·direction, |N| - short), which is not positive where N points backwards and is short. */
export function unfolded(direction: number[], short: number): Objective {
  return {
    bound: (values, size) => Math.max(leastAlong(values, size, direction), leastLength(values, size) - short),
    at: (values, size, n) => Math.max(project(values, size, n, direction), length(values, size, n) - short),
  };
}
