import { CurvedError, formatPoint } from "@curved/core";
import { dot, type Geometry } from "@curved/geometry";
import { certifyGrid, type Grid } from "@curved/grid";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { fillsSpace, type Part } from "./parts.js";

/**
 * Whether the vertices alone fold a good part of a grid, as when a shell's two sides go to one sphere. Relaxing could
 * make that valid, but only as a mesh of something else.
 */
export function isMisfit(before: Grid, after: NodeMesh, warnings: string[]): boolean {
  const faults = (grid: Grid): number => certifyGrid(grid, { tolerance: 0.5 }).invalid.length;
  const limit = Math.max(8, after.size / 10);
  let count = faults(after.toGrid().withOrder(1));
  if (count >= limit) count -= faults(before.referenceGrid);
  if (count < limit) return false;
  const advice = fillsSpace(before) ? "Check it, or choose its faces by a group" : "Check its size and place";
  warnings.push(
    `The surface does not fit the grid: moving the vertices to it folds ${count} elements, so none is repaired. ${advice}`,
  );
  return true;
}

/** Whether the surface closest to the middle of a face is turned against that at all its corners. */
function jumps(face: Geometry, { surface }: Part): boolean {
  try {
    const middle = surface.normal(face.center());
    return face.corners().every((x) => dot(surface.normal(x), middle) < -0.5);
  } catch (error) {
    if (error instanceof CurvedError) return false;
    throw error;
  }
}

/** Warns of flat faces that cut so deep into a thin part that their middles go to its other side. */
export function warnOfJumps(grid: Grid, parts: readonly Part[], warnings: string[]): void {
  const places = parts.flatMap((part) => {
    const faces = !fillsSpace(grid) ? grid : part.group ? grid.subGrid(part.group) : grid.boundary();
    return Array.from({ length: faces.size() }, (_, e) => faces.elementGeometry(e))
      .filter((face) => jumps(face, part))
      .map((face) => face.center());
  });
  if (places.length === 0) return;
  warnings.push(
    `The grid is too coarse for a thin part: in ${places.length} place${places.length > 1 ? "s" : ""}, such as ${formatPoint(places[0])}, ` +
      "nodes go to its other side. Use a finer mesh, or a group and a surface for each side",
  );
}
