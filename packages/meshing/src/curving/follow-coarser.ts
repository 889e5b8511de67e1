import { CurvedGrid, type Grid, type ParentLink } from "@curved/grid";
import { mend } from "../optimize/mend.js";
import { type Bending, bendWalls } from "./bend-walls.js";
import { isMisfit } from "./misfit.js";
import { tried } from "./model.js";
import type { Part } from "./parts.js";

/** The parts on the coarser grid; undefined if a group was made for the finer one alone. */
function coarserParts(coarser: Grid, parts: readonly Part[]): Part[] | undefined {
  const found = parts.map(({ surface, group }) => ({ surface, group: group && tried(() => coarser.group(group)) }));
  return found.every(({ group }, i) => group?.name === parts[i].group?.name && !group === !parts[i].group)
    ? found
    : undefined;
}

/**
 * A refined flat grid, laid over the curved grid that it was refined from. Its faces are many of their own widths from
 * the surface, and only the coarse cells tell how to spread that smoothly. Any other grid is given back as it is.
 */
export function followCoarser(grid: Grid, bending: Bending): Grid {
  const { coarser, parentLink } = grid.referenceGrid;
  const parts =
    coarser &&
    grid === grid.referenceGrid &&
    grid.dimension === grid.worldDimension &&
    coarserParts(coarser, bending.parts);
  if (!parts) return grid;
  const fine = bending.regions;
  const regions = fine && new Float64Array(coarser.size());
  if (regions) for (const [e, parent] of (parentLink as ParentLink).elements.entries()) regions[parent] = fine[e];
  const isOld = (point: number): boolean => point < coarser.topology.pointCount;
  const periodic = bending.periodic?.map((pairs) =>
    Array.from(pairs).filter((point, i) => isOld(point) && isOld(pairs[i ^ 1])),
  );
  const coarsening = bending.coarsening / (grid.size() / coarser.size()) ** (1 / grid.dimension);
  const own = {
    ...bending,
    parts,
    order: Math.max(bending.order, 2),
    coarsening,
    regions,
    periodic,
    onProgress: undefined,
  };
  const curved = tried(() => {
    const source = followCoarser(coarser, own);
    const start = bendWalls(source, own);
    // An interface that gives way has to be reported, which the finer grid does.
    if (start.yielded > 0 || isMisfit(coarser, start.mesh, [])) return undefined;
    return bending.carries ? mend(source, start, () => start, { split: false }).grid : start.mesh.toGrid();
  });
  return curved ? new CurvedGrid(grid, curved.parametrization, { order: bending.order }) : grid;
}
