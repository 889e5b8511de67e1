import { CurvedError } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { Field } from "./layout.js";

/** The geometry to work on: the space's own, or another of the same elements. */
export function geometryFor(space: { grid: Grid }, grid: Grid | undefined): Grid {
  if (!grid || grid.topology === space.grid.topology) return grid ?? space.grid;
  throw new CurvedError("INVALID_ARGUMENT", "The option grid must have the elements of the space's grid");
}

/** The geometry of a field, if the space's is `grid`. One on faces keeps its own. */
export function geometryOf({ space, faces }: Field, grid: Grid): Grid {
  return faces ? space.grid : grid;
}

/** The position of each node on a geometry of the space's elements. */
export function nodePositions(space: LagrangeSpace, grid: Grid): Float64Array {
  const { nodes, offsets } = space;
  const { worldDimension } = grid;
  const positions = new Float64Array(space.nodeCount * worldDimension);
  let local = new Float64Array(0);
  for (let e = 0; e < grid.size(); e++) {
    const basis = space.basis(e);
    if (local.length < basis.size * worldDimension) local = new Float64Array(basis.size * worldDimension);
    grid.nodePositions(e, basis, local);
    for (let k = offsets[e], at = 0; k < offsets[e + 1]; k++) {
      for (let c = 0; c < worldDimension; c++) positions[nodes[k] * worldDimension + c] = local[at++];
    }
  }
  return positions;
}
