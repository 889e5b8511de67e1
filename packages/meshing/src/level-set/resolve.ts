import { between, cosine, edgeLength } from "../mesh/shape.js";
import { crossing, hasValley, isFlat, slope, touching } from "./edges.js";
import { type Field, halves, type Lattice } from "./lattice.js";

/** Refinement stops at this many samples. */
const MAX_SAMPLES = 250_000;
/** Below the smallest size it goes on only for this few tetrahedra: around points, not along curves or sheets. */
const FEW = 4000;
/** The cosine of the angle within which normals belong to one flat sheet. */
const PARALLEL = 0.95;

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

/**
 * Whether one nearly flat sheet crosses a tetrahedron, whatever the gradient does off it: inside a thin slab it turns
 * round, and at a triple root it vanishes.
 */
function hasOneSheet(lattice: Lattice, field: Field, corners: number[]): boolean {
  const { values } = lattice;
  const crossed: number[][] = [];
  for (let i = 1; i < 4; i++) {
    for (let j = 0; j < i; j++) {
      const [a, b] = values[corners[i]] < 0 ? [corners[i], corners[j]] : [corners[j], corners[i]];
      if (Number.isNaN(values[a] + values[b])) return false;
      if (values[a] < 0 && values[b] >= 0) crossed.push([a, b]);
      // A valley between ends of one sign may reach zero.
      else if (hasValley(lattice, a, b) && !isFlat(lattice, a, b)) return false;
    }
  }
  const normals: number[][] = [];
  for (const [a, b] of crossed) {
    const normal = [0, 0, 0];
    const t = crossing(lattice, field, a, b);
    if (Number.isNaN(t)) return false;
    field(between(lattice, a, b, t), normal);
    if (!normals.every((other) => cosine(normal, other) > PARALLEL)) return false;
    normals.push(normal);
  }
  // A gradient that points sideways is the trace of another part.
  const along = (v: number): number => cosine(lattice.gradients.slice(3 * v, 3 * v + 3), normals[0]);
  if (!corners.every((v) => Math.abs(along(v)) > PARALLEL)) return false;
  return [0, 1].some((end) => crossed.every((edge) => along(edge[end]) > 0));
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
  if (crossed && hasOneSheet(lattice, field, corners)) return true;
  // Across a pole ψ changes its sign against its slope.
  const against = (a: number, b: number): boolean => !(values[a] < 0 && values[b] >= 0) || slope(lattice, a, b) <= 0;
  return (
    crossed &&
    corners.every((a) => corners.every((b) => against(a, b))) &&
    Number.isNaN(crossing(lattice, field, negative, positive))
  );
}

/** A point of a sheet of double roots that cuts a tetrahedron. No refinement would find a change of sign at it. */
function doubleRoot(lattice: Lattice, field: Field, corners: number[]): number[] | undefined {
  if (corners.some((v) => lattice.values[v] < 0 !== lattice.values[corners[0]] < 0)) return undefined;
  let count = 0;
  for (let i = 1; i < 4; i++) {
    for (let j = 0; j < i; j++) {
      if (!hasValley(lattice, corners[i], corners[j])) continue;
      const t = touching(lattice, field, corners[i], corners[j]);
      // A sheet cuts at least three edges, and a small component may touch one or two by chance.
      if (!Number.isNaN(t) && ++count === 3) return between(lattice, corners[i], corners[j], t);
    }
  }
  return undefined;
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
    if (isResolved(lattice, field, corners)) return;
    const root = doubleRoot(lattice, field, corners);
    if (root) unresolved.push(root);
    else open.push(corners);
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
