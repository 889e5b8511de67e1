import { distance, dot, norm } from "@curved/geometry";
import type { TriangleMesh } from "./triangle-mesh.js";

export const DEGREE: number = Math.PI / 180;

export function edgeLength({ points }: { points: number[] }, a: number, b: number): number {
  const x = points[3 * a] - points[3 * b];
  const y = points[3 * a + 1] - points[3 * b + 1];
  const z = points[3 * a + 2] - points[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The point a share `t` of the way from one point to another. It keeps exactly the coordinates that they share. */
export function between({ points }: { points: number[] }, a: number, b: number, t: number = 0.5): number[] {
  const x = points[3 * a];
  const y = points[3 * a + 1];
  const z = points[3 * a + 2];
  return [x + t * (points[3 * b] - x), y + t * (points[3 * b + 1] - y), z + t * (points[3 * b + 2] - z)];
}

/** (b - a) × (c - a): the normal, with twice the area as its length. */
export function areaNormal({ points: p }: TriangleMesh, a: number, b: number, c: number): number[] {
  const ux = p[3 * b] - p[3 * a];
  const uy = p[3 * b + 1] - p[3 * a + 1];
  const uz = p[3 * b + 2] - p[3 * a + 2];
  const vx = p[3 * c] - p[3 * a];
  const vy = p[3 * c + 1] - p[3 * a + 1];
  const vz = p[3 * c + 2] - p[3 * a + 2];
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
}

export function normalOf(mesh: TriangleMesh, t: number): number[] {
  return areaNormal(mesh, mesh.corners[3 * t], mesh.corners[3 * t + 1], mesh.corners[3 * t + 2]);
}

/** The area-weighted normal of the triangles of one patch at a vertex. */
export function fanNormal(mesh: TriangleMesh, v: number, patch: number): number[] {
  const sum = [0.0, 0.0, 0.0];
  for (const t of mesh.fans[v]) {
    if (mesh.patches[t] !== patch) continue;
    const normal = normalOf(mesh, t);
    for (let c = 0; c < 3; c++) sum[c] += normal[c];
  }
  return sum;
}

/** The cosine of the angle between two vectors; -1 if one is zero. */
export function cosine(u: number[], v: number[]): number {
  const lengths = Math.sqrt(dot(u, u) * dot(v, v));
  return lengths > 0 ? dot(u, v) / lengths : -1;
}

/** The angle by which the path from `a` over `b` to `c` turns. */
export function turn(a: number[], b: number[], c: number[]): number {
  const along = cosine(
    b.map((x, i) => x - a[i]),
    c.map((x, i) => x - b[i]),
  );
  return Math.acos(Math.max(-1, Math.min(1, along)));
}

/** The sine of a triangle's smallest angle. */
export function quality(mesh: TriangleMesh, a: number, b: number, c: number): number {
  const u = edgeLength(mesh, a, b);
  const v = edgeLength(mesh, b, c);
  const w = edgeLength(mesh, c, a);
  return norm(areaNormal(mesh, a, b, c)) / Math.max(u * v, v * w, w * u) || 0;
}

export function worstQuality(mesh: TriangleMesh, triangles: readonly number[]): number {
  const { corners } = mesh;
  let worst = 1;
  for (const t of triangles)
    worst = Math.min(worst, quality(mesh, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]));
  return worst;
}

/** The corners in their cyclic order, with the longest edge first. */
export function longestFirst(mesh: TriangleMesh, t: number): [number, number, number] {
  const [a, b, c] = mesh.cornersOf(t);
  const [u, v, w] = [edgeLength(mesh, a, b), edgeLength(mesh, b, c), edgeLength(mesh, c, a)];
  return u >= v && u >= w ? [a, b, c] : v >= w ? [b, c, a] : [c, a, b];
}

/** The diagonal of the box around the triangles. */
export function extent(mesh: TriangleMesh, triangles: Iterable<number>): number {
  const [low, high] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (const t of triangles) {
    for (let i = 0; i < 9; i++) {
      const x = mesh.points[3 * mesh.corners[3 * t + Math.floor(i / 3)] + (i % 3)];
      low[i % 3] = Math.min(low[i % 3], x);
      high[i % 3] = Math.max(high[i % 3], x);
    }
  }
  return distance(low, high);
}
