import { formatPoint } from "@curved/core";
import { distance, dot } from "@curved/geometry";
import { certifyGrid, type Grid, measure } from "@curved/grid";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { mean, type Vector } from "../nodes/vector.js";
import { type Piece, tried } from "./model.js";
import { fillsSpace } from "./parts.js";
import { type Wall, wallDimension } from "./walls.js";

/** A surface does not fit if it folds this share of the elements, or of their measure: in layers, a few cells have most. */
const FOLDED_SHARE = 0.1;
/** Fewer folds than these may be a local fault. */
const MIN_FOLDED = 8;

/** The longest way that a vertex has gone, and where it started. */
function longestMove(before: Grid, after: Grid): { length: number; from: number[] } {
  let longest = { length: 0, from: [0] };
  for (let e = 0; e < before.size(); e++) {
    const ends = after.elementGeometry(e).corners();
    for (const [j, from] of before.elementGeometry(e).corners().entries()) {
      const length = distance(from, ends[j]);
      if (length > longest.length) longest = { length, from };
    }
  }
  return longest;
}

/**
 * Whether the vertices alone fold a good part of a grid, as when a shell's two sides go to one sphere. Relaxing could
 * make that valid, but only as a mesh of something else.
 */
export function isMisfit(before: Grid, after: NodeMesh, warnings: string[]): boolean {
  const faults = (grid: Grid): number[] => certifyGrid(grid, { tolerance: 0.5 }).invalid.map(({ element }) => element);
  const [flat, moved] = [before.referenceGrid, after.toGrid().withOrder(1)];
  const found = faults(moved);
  if (found.length < MIN_FOLDED) return false;
  const old = new Set(faults(flat));
  const folded = found.filter((e) => !old.has(e));
  const size = folded.reduce((sum, e) => sum + flat.elementGeometry(e).volume(), 0);
  if (folded.length < MIN_FOLDED || Math.max(folded.length / after.size, size / measure(flat)) < FOLDED_SHARE)
    return false;
  const { length, from } = longestMove(before, moved);
  const advice = fillsSpace(before) ? "Check it, or choose its faces by a group (--group)" : "Check its size and place";
  warnings.push(
    `The surface does not fit the grid: moving the vertices to it, by as much as ${length.toPrecision(2)} from ${formatPoint(from)}, ` +
      `folds ${folded.length} elements, so none is repaired. ${advice}`,
  );
  return true;
}

/** Whether the surface closest to the middle of a face is turned against that at all its corners. */
function jumps(corners: Vector[], piece: Piece): boolean {
  const normalAt = (x: Vector): Vector => piece.normals(piece.project(x))[0];
  const middle = normalAt(mean(corners));
  return corners.every((x) => dot(normalAt(x), middle) < -0.5);
}

/** The faces that cut so deep into a thin part that their middles go to its other side. */
export function jumpingFaces(mesh: NodeMesh, walls: ReadonlyMap<number, Wall>): number[] {
  const top = wallDimension(mesh);
  if (top !== mesh.worldDimension - 1 || mesh.order === 1) return [];
  const found = [...walls].filter(([face, { piece }]) =>
    tried(() => jumps(mesh.corners(mesh.entity(top, face)), piece)),
  );
  return found.map(([face]) => face);
}

export function warnOfJumps(mesh: NodeMesh, faces: readonly number[], warnings: string[]): void {
  if (faces.length === 0) return;
  const place = mean(mesh.corners(mesh.entity(wallDimension(mesh), faces[0]))).slice(0, mesh.worldDimension);
  warnings.push(
    `The grid is too coarse for a thin part: in ${faces.length} place${faces.length > 1 ? "s" : ""}, such as ${formatPoint(place)}, ` +
      "nodes go to its other side. Use a finer mesh, or a group and a surface for each side, or join their formulas by min or max",
  );
}
