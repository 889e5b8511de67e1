import { CurvedError } from "@curved/core";
import { LagrangeSpace } from "@curved/functions";
import type { LagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** What assembly needs of a space. Component c at node n is the unknown `n * components + c`. */
export interface Space {
  readonly grid: Grid;
  readonly order: number;
  readonly components: number;
  readonly nodeCount: number;
  /** The nodes of element e are `nodes[offsets[e]]` up to `nodes[offsets[e + 1]]`, in the order of its basis. */
  readonly offsets: Int32Array;
  readonly nodes: Int32Array;
  basis(element: number): LagrangeBasis;
}

export function requireSpace(space: Space): void {
  if (space instanceof LagrangeSpace) return;
  throw new CurvedError("INVALID_ARGUMENT", "Assembly needs a new LagrangeSpace(grid, { order })");
}

/** The geometry to work on: the space's own, or another of the same elements. */
export function geometryFor(space: Space, grid: Grid | undefined): Grid {
  if (!grid || grid.topology === space.grid.topology) return grid ?? space.grid;
  throw new CurvedError("INVALID_ARGUMENT", "The option grid must have the elements of the space's grid");
}

/** The position of each node on a geometry of the space's elements. */
export function nodePositions(space: Space, grid: Grid): Float64Array {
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
