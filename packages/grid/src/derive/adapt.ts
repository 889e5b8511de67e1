// Local refinement, and coarsening by doing the refinements again without some of their points.
import type { ParentLink, ReferenceGrid } from "../reference-grid.js";
import { bisect } from "./bisect.js";
import { bisectTetrahedra } from "./bisect-tetrahedra.js";

/** The grids that their parent and their new points determine. A copy with other groups is not among them. */
const repeatable = new WeakSet<ReferenceGrid>();

export function markRepeatable(grid: ReferenceGrid): ReferenceGrid {
  repeatable.add(grid);
  return grid;
}

/** Splits the `marked` elements, and the edges whose midpoints are `wanted`. */
export function refineLocally(
  grid: ReferenceGrid,
  marked: readonly number[],
  wanted?: (midpoint: number[]) => boolean,
): ReferenceGrid {
  return markRepeatable((grid.dimension === 3 ? bisectTetrahedra : bisect)(grid, marked, wanted));
}

/** The new points of a refinement that the children of `staying` parents have, by their coordinates. */
function pointsToKeep(grid: ReferenceGrid, staying: Uint8Array): Set<string> {
  const { grid: parent, elements } = grid.parentLink as ParentLink;
  const { points, worldDimension, topology } = grid;
  const kept = new Set<number>();
  topology.corners.forEach((point, k) => {
    if (point >= parent.topology.pointCount && staying[elements[Math.floor(k / topology.cornerStride)]])
      kept.add(point);
  });
  return new Set(
    Array.from(kept, (point) => points.subarray(point * worldDimension, (point + 1) * worldDimension).join()),
  );
}

/**
 * Takes back each refinement of an element whose children are all marked, and were not refined again. Points that other
 * elements have stay. It goes back through at most `depth` grids.
 */
export function coarsen(grid: ReferenceGrid, marked: readonly number[], depth: number): ReferenceGrid {
  const steps: { grid: ReferenceGrid; kept: Set<string> }[] = [];
  /** The elements of `base` that are marked elements of the grid. */
  let free = new Uint8Array(grid.size());
  for (const e of marked) free[e] = 1;
  let base = grid;
  while (steps.length < depth && repeatable.has(base) && free.includes(1)) {
    const { grid: parent, elements } = base.parentLink as ParentLink;
    const [staying, children] = [new Uint8Array(parent.size()), new Int32Array(parent.size())];
    elements.forEach((e, child) => {
      staying[e] |= 1 - free[child];
      children[e]++;
    });
    steps.unshift({ grid: base, kept: pointsToKeep(base, staying) });
    free = staying.map((stays, e) => Number(!stays && children[e] === 1));
    base = parent;
  }
  for (const { grid: old, kept } of steps) {
    const next = kept.size === 0 ? base : refineLocally(base, [], (midpoint) => kept.has(midpoint.join()));
    base = base === old.parentLink?.grid && next.size() === old.size() ? old : next;
  }
  return base;
}
