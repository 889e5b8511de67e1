import { between, edgeLength } from "../mesh/shape.js";
import type { Field, Lattice } from "./lattice.js";

/** ∇ψ(a)·(b - a): what the tangent plane at `a` expects ψ to gain up to `b`. */
export function slope({ points, gradients }: Lattice, a: number, b: number): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) sum += gradients[3 * a + c] * (points[3 * b + c] - points[3 * a + c]);
  return sum;
}

function steepness({ gradients: g }: Lattice, a: number): number {
  return Math.sqrt(g[3 * a] ** 2 + g[3 * a + 1] ** 2 + g[3 * a + 2] ** 2);
}

/** Whether the level sets along an edge are nearly parallel: the gradient turns by under 45 degrees and explains ψ. */
export function isFlat(lattice: Lattice, a: number, b: number): boolean {
  const { gradients: g, values } = lattice;
  const [p, q] = [steepness(lattice, a), steepness(lattice, b)];
  if (!(g[3 * a] * g[3 * b] + g[3 * a + 1] * g[3 * b + 1] + g[3 * a + 2] * g[3 * b + 2] > 0.7 * p * q)) return false;
  const cubic = values[b] - values[a] - (slope(lattice, a, b) - slope(lattice, b, a)) / 2;
  return Math.abs(cubic) < 0.1 * (p + q) * edgeLength(lattice, a, b);
}

/** The share of the way from a negative to a positive sample at which ψ is zero; NaN at a pole, jump or gap. */
export function crossing(lattice: Lattice, field: Field, a: number, b: number): number {
  let [low, high, below, above] = [0, 1, lattice.values[a], lattice.values[b]];
  if (lattice.zeros.has(a) !== lattice.zeros.has(b) && isFlat(lattice, a, b)) return lattice.zeros.has(a) ? 0 : 1;
  const small = 1e-4 * Math.min(-below, above);
  const range = above - below;
  // Secants alternate with bisection, which also closes in on a pole.
  const gradient = [0, 0, 0];
  for (let step = 0; step < 60; step++) {
    const t = low + (high - low) * (step % 2 ? 0.5 : below / (below - above));
    const value = field(between(lattice, a, b, t), gradient);
    if (Math.abs(value) <= small) return t;
    if (!Number.isFinite(value)) return Number.NaN;
    if (value < 0) [low, below] = [t, value];
    else [high, above] = [t, value];
  }
  return above - below <= 2e-3 * range || lattice.zeros.has(a) || lattice.zeros.has(b) ? low : Number.NaN;
}

/** Whether |ψ| falls from both ends of an edge whose ends have one sign. */
export function hasValley(lattice: Lattice, a: number, b: number): boolean {
  const sign = lattice.values[a] < 0 ? -1 : 1;
  return sign * slope(lattice, a, b) < 0 && sign * slope(lattice, b, a) < 0;
}

/** The share of the way at which the floor of a valley is a double root; NaN if it is above or below zero. */
export function touching(lattice: Lattice, field: Field, a: number, b: number): number {
  const { points, values } = lattice;
  const sign = values[a] < 0 ? -1 : 1;
  let [low, high, down, up] = [0, 1, sign * slope(lattice, a, b), -sign * slope(lattice, b, a)];
  const range = up - down;
  const gradient = [0, 0, 0];
  for (let step = 0; step < 40; step++) {
    const t = low + (high - low) * (step % 2 ? 0.5 : down / (down - up));
    const value = sign * field(between(lattice, a, b, t), gradient);
    const rise = sign * gradient.reduce((sum, g, c) => sum + g * (points[3 * b + c] - points[3 * a + c]), 0);
    if (Math.abs(value) <= 1e-10 * range && Math.abs(rise) <= 1e-4 * range) return t;
    // The tangent bounds a convex floor from below.
    if (!(value > 0) || value > 2 * Math.abs(rise) * (high - low)) break;
    if (rise < 0) [low, down] = [t, rise];
    else [high, up] = [t, rise];
  }
  return Number.NaN;
}
