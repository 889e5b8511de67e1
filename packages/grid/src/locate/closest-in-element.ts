import {
  distance,
  dot,
  type Geometry,
  lagrangeBasis,
  type Matrix,
  norm,
  type Point,
  referenceElement,
} from "@curved/geometry";
import { quadraticMinimum } from "./quadratic-step.js";

export interface Foot {
  local: number[];
  point: number[];
  distance: number;
}

const MAX_ITERATIONS = 100;

/** What the rounding of coordinates near x can add to a distance, in an element of some size. */
export function noiseAt(x: Point, size: number): number {
  return 32 * Number.EPSILON * (norm(x) + size);
}

function footAt(geometry: Geometry, x: Point, local: number[]): Foot {
  const point = geometry.global(local);
  return { local, point, distance: distance(x, point) };
}

/** The second derivatives, by differences a little further inside if the geometry has none. They only steer. */
function hessianAt(geometry: Geometry, local: number[]): Matrix[] {
  if (geometry.hasHessian) return geometry.hessian(local);
  const inner = referenceElement(geometry.type).center.map((c, i) => local[i] + 1e-3 * (c - local[i]));
  const moved = inner.map((c, j) => geometry.jacobian(inner.with(j, c + 1e-4)));
  return geometry
    .jacobian(inner)
    .map((row, c) => row.map((_, i) => row.map((_, j) => (moved[j][c][i] - row[i] + moved[i][c][j] - row[j]) / 2e-4)));
}

/** Where a model of the squared distance is least: Gauss-Newton's, or with `bending` Newton's. */
function target(geometry: Geometry, x: Point, { local, point }: Foot, bending: boolean): number[] {
  const tangents = geometry.jacobianTransposed(local);
  const residual = point.map((c, i) => x[i] - c);
  const h = tangents.map((a) => tangents.map((b) => dot(a, b)));
  if (bending) {
    hessianAt(geometry, local).forEach((second, c) => {
      for (let i = 0; i < h.length; i++) for (let j = 0; j < h.length; j++) h[i][j] -= residual[c] * second[i][j];
    });
  }
  const g = tangents.map((t) => dot(t, residual));
  return quadraticMinimum(geometry.type, local, h, g);
}

/** A local minimum of the distance to x. Every iterate is in the element, so its mapping is not used outside. */
export function descend(geometry: Geometry, x: Point, start: readonly number[], size: number): Foot {
  const noise = noiseAt(x, size);
  let foot = footAt(geometry, x, [...start]);
  let bending = false;
  let failures = 0;
  let last = Infinity;
  for (let iteration = 0; iteration < MAX_ITERATIONS && failures < 2 && foot.distance > noise / 16; iteration++) {
    const from = foot;
    const goal = target(geometry, x, from, bending);
    foot = footAt(geometry, x, goal);
    if (geometry.affine && foot.distance > 1e-3 * from.distance) break;
    // Too short a step for the distance to judge it.
    if (distance(foot.point, from.point) <= noise + 1e-14 * from.distance) break;
    for (let share = 0.5; foot.distance > from.distance + noise / 8 && share > 1e-4; share /= 2) {
      const local = from.local.map((c, i) => c + share * (goal[i] - c));
      foot = footAt(geometry, x, local);
    }
    const failed = foot.distance > from.distance + noise / 8;
    if (failed) foot = from;
    failures = failed ? failures + 1 : 0;
    // A short step that is no shorter than the last one is the noise of the derivatives.
    const step = distance(goal, from.local);
    if (!failed && step < 1e-8 && step > last / 2) break;
    last = step;
    // Gauss-Newton is fast only while the distance falls towards 0.
    bending = failed ? !bending : foot.distance > 0.2 * from.distance;
  }
  return foot;
}

/** The point of an element that is closest to x among those around `start`, which is in local coordinates. */
export function closestInElement(
  geometry: Geometry,
  x: Point,
  start: readonly number[],
): { local: number[]; point: number[]; distance: number } {
  return descend(geometry, x, start, norm(geometry.jacobianTransposed(start).flat()));
}

/** Whether the distance may have several minima in an element that is `bend` from an affine one. */
export function mayHaveSeveralMinima(size: number, bend: number, distance: number): boolean {
  return 8 * bend * (distance + size / 2) > size * size;
}

/** The lowest of the minima that are reached from the nodes of a lattice. */
export function descendFromNodes(geometry: Geometry, x: Point, size: number): Foot {
  const { nodes } = lagrangeBasis(geometry.type, [1, 8, 3, 2][geometry.dimension]);
  return nodes.map((node) => descend(geometry, x, node, size)).reduce((a, b) => (b.distance < a.distance ? b : a));
}
