import { CurvedGrid, type Grid, type ParentLink } from "@curved/grid";
import { mend } from "../optimize/mend.js";
import { type Bending, bendWalls } from "./bend-walls.js";
import { isMisfit } from "./misfit.js";
import { tried } from "./model.js";
import { fillsSpace, type Part } from "./parts.js";
import { modelOf } from "./walls.js";

/** The parts on the coarser grid; undefined if a group was made for the finer one alone. */
function coarserParts(coarser: Grid, parts: readonly Part[]): Part[] | undefined {
  const found = parts.map(({ surface, group }) => ({ surface, group: group && tried(() => coarser.group(group)) }));
  return found.every(({ group }, i) => group?.name === parts[i].group?.name && !group === !parts[i].group)
    ? found
    : undefined;
}

/** How many times as wide the cells were before any refinement. */
function coarseningOf(grid: Grid): number {
  const { coarser } = grid.referenceGrid;
  return coarser ? (grid.size() / coarser.size()) ** (1 / grid.dimension) * coarseningOf(coarser) : 1;
}

/** The coarser grid of a refined flat one, curved; undefined if that does not help. */
function curvedCoarser(grid: Grid, bending: Omit<Bending, "coarsening">): CurvedGrid | undefined {
  const { coarser, parentLink } = grid.referenceGrid;
  const parts = coarser && grid === grid.referenceGrid && coarserParts(coarser, bending.parts);
  if (!parts || !(fillsSpace(grid) || modelOf(parts[0].surface, grid.worldDimension).hasEdges)) return undefined;
  const fine = bending.regions;
  const regions = fine && new Float64Array(coarser.size());
  if (regions) for (const [e, parent] of (parentLink as ParentLink).elements.entries()) regions[parent] = fine[e];
  const isOld = (point: number): boolean => point < coarser.topology.pointCount;
  const periodic = bending.periodic?.map((pairs) =>
    Array.from(pairs).filter((point, i) => isOld(point) && isOld(pairs[i ^ 1])),
  );
  const own = { ...bending, parts, order: Math.max(bending.order, 2), regions, periodic };
  const { source, coarsening } = followCoarser(coarser, own);
  const start = bendWalls(source, { ...own, coarsening });
  // An interface that gives way has to be reported, which the finer grid does.
  if (start.yielded > 0 || isMisfit(coarser, start.mesh, [])) return undefined;
  return bending.carries ? mend(source, start, () => start, { split: false }).grid : start.mesh.toGrid();
}

/**
 * A refined flat grid, laid over the curved grid that it was refined from. Its faces are many of their own widths from
 * the surface, and only the coarse cells tell which edges they belong to, and how to spread their move smoothly. Any
 * other grid is given back as it is. `coarsening` is that for `bendWalls`.
 */
export function followCoarser(grid: Grid, bending: Omit<Bending, "coarsening">): { source: Grid; coarsening: number } {
  const curved = tried(() => curvedCoarser(grid, bending));
  if (!curved) return { source: grid, coarsening: coarseningOf(grid) };
  return { source: new CurvedGrid(grid, curved.parametrization, { order: bending.order }), coarsening: 1 };
}
