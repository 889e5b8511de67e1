import { type CellMesh, pickRows } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { fitsQuadraticPyramid } from "../cells/pyramids.js";

export function pyramidWarnings({ points, blocks }: CellMesh): string[] {
  let count = 0;
  for (const { type, order, nodes } of blocks) {
    for (let at = 0; type === "pyramid" && order === 2 && at < nodes.length; at += 14) {
      if (!fitsQuadraticPyramid(pickRows(points, 3, nodes.subarray(at, at + 14)), 2)) count++;
    }
  }
  if (count === 0) return [];
  return [
    `${count} quadratic pyramids have a curved base: their nodes and edges are kept, and their sides approximated`,
  ];
}

/**
 * VTK's two node orders swap the nodes inside two upright edges of a hexahedron. This counts the cells in which these
 * nodes are nearer to the foot of the other edge, or -1 if that is not most of them.
 */
export function swappedHexahedra({ points, blocks }: CellMesh): number {
  const gap = (a: number, b: number): number =>
    Math.hypot(...[0, 1, 2].map((c) => points[3 * a + c] - points[3 * b + c]));
  let [swapped, total] = [0, 0];
  for (const { type, order, nodes } of blocks) {
    if (type !== "hexahedron" || order === 1) continue;
    const basis = lagrangeBasis(type, order);
    const [[footA, a], [footB, b]] = [0, order].map((x) => [0, 1].map((z) => basis.indexOf([x, order, z])));
    for (let at = 0; at < nodes.length; at += basis.size, total++) {
      const apart = (i: number, j: number): number => gap(nodes[at + i], nodes[at + j]);
      if (apart(a, footB) + apart(b, footA) < apart(a, footA) + apart(b, footB)) swapped++;
    }
  }
  return 2 * swapped > total ? swapped : -1;
}
