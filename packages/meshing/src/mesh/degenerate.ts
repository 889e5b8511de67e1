import { norm } from "@curved/geometry";
import { edgeLength, longestFirst, normalOf } from "./shape.js";
import type { TriangleMesh } from "./triangle-mesh.js";

/** A triangle is degenerate below this ratio of height to length: single precision gives it no reliable normal. */
const THIN = 1e-5;

export function isDegenerate(mesh: TriangleMesh, t: number): boolean {
  const [a, b] = longestFirst(mesh, t);
  return norm(normalOf(mesh, t)) <= THIN * edgeLength(mesh, a, b) ** 2;
}

function onBoundary(mesh: TriangleMesh, v: number): boolean {
  return mesh.neighbours(v).some((w) => mesh.trianglesOn(v, w).length === 1);
}

/** Merges the ends of an edge without length, unless that pinches the surface. The one of higher rank stays. */
function merge(mesh: TriangleMesh, a: number, b: number, rank: (v: number) => number): boolean {
  if (mesh.trianglesOn(a, b).length > 1 && onBoundary(mesh, a) && onBoundary(mesh, b)) return false;
  const [from, to] = rank(a) <= rank(b) ? [a, b] : [b, a];
  if (!mesh.canCollapse(from, to)) return false;
  mesh.collapse(from, to);
  return true;
}

function mend(mesh: TriangleMesh, t: number, rank: (v: number) => number): boolean {
  const [a, b, c] = longestFirst(mesh, t);
  const near = edgeLength(mesh, a, c) < edgeLength(mesh, b, c) ? a : b;
  const short = mesh
    .cornersOf(t)
    .filter((v) => edgeLength(mesh, v, mesh.after(t, v)) <= 2 * THIN * edgeLength(mesh, a, b));
  if (short.length > 0) return short.some((v) => merge(mesh, v, mesh.after(t, v), rank));
  // The third corner lies on the long edge: the triangle across is split there, which changes no shape.
  const apexes = mesh.flipped(a, b);
  if (apexes) mesh.flip(a, b, ...apexes);
  else if (mesh.trianglesOn(a, b).length !== 2) mesh.removeTriangle(t);
  else return mesh.fans[c].length === 3 && merge(mesh, c, near, (v) => Number(v === near));
  return true;
}

/** Removes the triangles without area from a mesh that has no curves yet, and leaves no holes. Returns how many. */
export function removeDegenerate(mesh: TriangleMesh, rank: (v: number) => number = () => 0): number {
  const find = (): number[] => mesh.triangles().filter((t) => isDegenerate(mesh, t));
  let found = find();
  const count = found.length;
  for (let round = 0; round < 20; round++) {
    const mended = found.filter((t) => mesh.corners[3 * t] >= 0 && isDegenerate(mesh, t) && mend(mesh, t, rank));
    if (mended.length === 0) break;
    found = find();
  }
  return count - found.length;
}
