import { checkOrientation, type ReferenceGrid, unstructuredGrid } from "@curved/grid";
import type { TriangleMesh } from "./triangle-mesh.js";

/** The grid of some triangles, by default all, in that order. */
export function toGrid(mesh: TriangleMesh, triangles: readonly number[] = mesh.triangles()): ReferenceGrid {
  const numbers = new Map<number, number>();
  const points: number[] = [];
  const corners = new Int32Array(3 * triangles.length).map((_, i) => {
    const v = mesh.corners[3 * triangles[Math.floor(i / 3)] + (i % 3)];
    if (!numbers.has(v)) numbers.set(v, points.push(...mesh.point(v)) / 3 - 1);
    return numbers.get(v) as number;
  });
  return unstructuredGrid({
    worldDimension: 3,
    points,
    elements: [{ type: "triangle", corners }],
    allowDegenerate: true,
  });
}

/** Turns triangles over so that neighbours agree and closed parts face outwards. Returns how many. */
export function orient(mesh: TriangleMesh): number {
  const triangles = mesh.triangles();
  const { reversed } = checkOrientation(toGrid(mesh, triangles));
  for (const e of reversed) mesh.reverse(triangles[e]);
  return reversed.length;
}
