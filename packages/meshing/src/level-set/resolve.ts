import { between, edgeLength } from "../mesh/shape.js";
import { type Field, halves, type Lattice } from "./lattice.js";

/** Refinement stops at this many samples. */
const MAX_SAMPLES = 250_000;
/** Below the smallest size it goes on only for this few tetrahedra: around points, not along curves or sheets. */
const FEW = 4000;

/** ∇ψ(a)·(b - a): what the tangent plane at `a` expects ψ to gain up to `b`. */
function slope({ points, gradients }: Lattice, a: number, b: number): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) sum += gradients[3 * a + c] * (points[3 * b + c] - points[3 * a + c]);
  return sum;
}

function steepness({ gradients: g }: Lattice, a: number): number {
  return Math.sqrt(g[3 * a] ** 2 + g[3 * a + 1] ** 2 + g[3 * a + 2] ** 2);
}

/** Whether the level sets along an edge are nearly parallel: the gradient turns by under 45 degrees and explains ψ. */
function isFlat(lattice: Lattice, a: number, b: number): boolean {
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
  for (let step = 0; step < 60; step++) {
    const t = low + (high - low) * (step % 2 ? 0.5 : below / (below - above));
    const value = field(between(lattice, a, b, t), [0, 0, 0]);
    if (Math.abs(value) <= small) return t;
    if (!Number.isFinite(value)) return Number.NaN;
    if (value < 0) [low, below] = [t, value];
    else [high, above] = [t, value];
  }
  return above - below <= 2e-3 * range || lattice.zeros.has(a) || lattice.zeros.has(b) ? low : Number.NaN;
}

/** For corners of one sign: whether a tangent plane leads to zero from the lowest one, or down into a valley. */
function mayHideZero(lattice: Lattice, corners: number[]): boolean {
  const { values } = lattice;
  let lowest = Infinity;
  for (const a of corners) if (Math.abs(values[a]) < lowest) lowest = Math.abs(values[a]);
  for (const a of corners) {
    const sign = values[a] < 0 ? -1 : 1;
    for (const b of corners) {
      if (!(sign * (values[a] + slope(lattice, a, b)) < 0)) continue;
      if (sign * values[a] === lowest || sign * slope(lattice, b, a) < 0) return true;
    }
  }
  return false;
}

/** Whether a tetrahedron has no zero, or a nearly flat piece of the surface. */
function isResolved(lattice: Lattice, field: Field, corners: number[]): boolean {
  const { values } = lattice;
  let [negative, positive] = [-1, -1];
  for (const v of corners) {
    if (values[v] < 0) negative = v;
    else if (values[v] >= 0) positive = v;
  }
  const crossed = negative >= 0 && positive >= 0;
  if (!crossed && !mayHideZero(lattice, corners)) return true;
  if (corners.every((a, i) => corners.every((b, j) => j <= i || isFlat(lattice, a, b)))) return true;
  // Across a pole ψ changes its sign against its slope.
  const against = (a: number, b: number): boolean => !(values[a] < 0 && values[b] >= 0) || slope(lattice, a, b) <= 0;
  return (
    crossed &&
    corners.every((a) => corners.every((b) => against(a, b))) &&
    Number.isNaN(crossing(lattice, field, negative, positive))
  );
}

/**
 * Bisects tetrahedra until each is resolved, so that thin parts and small components show up as changes of sign.
 * Returns a point in each one that was given up.
 */
export function resolve(
  lattice: Lattice,
  field: Field,
  minSize: number,
  onProgress: (share: number) => void,
): number[][] {
  const unresolved: number[][] = [];
  let open: number[][] = [];
  const examine = (corners: number[]): void => {
    if (!isResolved(lattice, field, corners)) open.push(corners);
  };
  lattice.forRoots(examine);
  for (let depth = 0; open.length > 0; depth++) {
    onProgress(depth / (depth + 6));
    const level = open;
    open = [];
    for (const corners of level) {
      const [a, end] = [corners[0], corners[3 - (depth % 3)]];
      const worthIt = level.length < FEW || edgeLength(lattice, a, end) > minSize;
      const m = worthIt && lattice.values.length < MAX_SAMPLES ? lattice.middle(a, end, true) : -1;
      if (m < 0) unresolved.push(between(lattice, a, end, 0.5));
      else halves(corners, depth, m, examine);
    }
  }
  return unresolved;
}
