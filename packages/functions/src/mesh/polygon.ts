import { CurvedError } from "@curved/core";

/** Ear clipping takes a step for each pair of a corner and a reflex corner. */
const MOST_STEPS = 5e7;

/** The corners in the coordinate plane that the polygon faces most, counterclockwise. */
function project(points: ArrayLike<number>, corners: ArrayLike<number>): [u: Float64Array, v: Float64Array] {
  const axes = [0, 1, 2].map((c) => Float64Array.from(corners, (p) => points[3 * p + c] - points[3 * corners[0] + c]));
  const normal = axes.map((_, c) => {
    const [u, v] = [axes[(c + 1) % 3], axes[(c + 2) % 3]];
    return u.reduce((sum, x, i) => (i === 0 ? 0 : sum + u[i - 1] * v[i] - x * v[i - 1]), 0);
  });
  const c = normal.reduce((best, x, i) => (Math.abs(x) > Math.abs(normal[best]) ? i : best), 0);
  const [u, v] = [axes[(c + 1) % 3], axes[(c + 2) % 3]];
  return normal[c] < 0 ? [v, u] : [u, v];
}

/**
 * Splits a polygon of n corners, convex or not, into n - 2 triangles with its orientation, by ear clipping.
 * `points` has three coordinates each. The result has three of the `corners` for each triangle.
 */
export function triangulatePolygon(points: ArrayLike<number>, corners: ArrayLike<number>): number[] {
  const n = corners.length;
  if (n <= 3) return n === 3 ? Array.from(corners) : [];
  const [u, v] = project(points, corners);
  const next = Array.from(u, (_, i) => (i + 1) % n);
  const previous = Array.from(u, (_, i) => (i + n - 1) % n);
  /** Twice the area of a triangle, or 0 if that is rounding. */
  const area = (a: number, b: number, c: number): number => {
    const p = (u[b] - u[a]) * (v[c] - v[a]);
    const q = (v[b] - v[a]) * (u[c] - u[a]);
    return Math.abs(p - q) > 1e-12 * (Math.abs(p) + Math.abs(q)) ? p - q : 0;
  };
  const coincide = (a: number, b: number): boolean => u[a] === u[b] && v[a] === v[b];
  const reflex = new Set(next.map((_, i) => i).filter((i) => area(previous[i], i, next[i]) <= 0));
  let steps = 0;
  const isEar = (a: number, b: number, c: number): boolean => {
    if (++steps > MOST_STEPS) {
      throw new CurvedError("LIMIT_EXCEEDED", `A polygon of ${n} corners is too intricate to triangulate: split it`);
    }
    if (!(area(a, b, c) > 0)) return false;
    for (const r of reflex) {
      steps++;
      if (coincide(r, a) || coincide(r, b) || coincide(r, c)) continue;
      if (area(a, b, r) >= 0 && area(b, c, r) >= 0 && area(c, a, r) >= 0) return false;
    }
    return true;
  };
  const triangles: number[] = [];
  for (let b = 1, left = n, tried = 0; left > 2; ) {
    const [a, c] = [previous[b], next[b]];
    // A polygon that crosses itself or has no area may have no ear: after a full round, any corner will do.
    if (left === 3 || tried++ >= left || isEar(a, b, c)) {
      triangles.push(corners[a], corners[b], corners[c]);
      [next[a], previous[c]] = [c, a];
      reflex.delete(b);
      for (const i of [a, c]) if (area(previous[i], i, next[i]) > 0) reflex.delete(i);
      left--;
      tried = 0;
    }
    b = c;
  }
  return triangles;
}
