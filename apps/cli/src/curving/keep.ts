import type { Grid } from "@curved/grid";
import type { GridFile } from "@curved/io";
import { inheritGmshTags } from "@curved/io-gmsh4";
import type { KeepOptions } from "@curved/meshing";
import type { Snapshot } from "../files/series.js";

/** A cell field of whole numbers with no more values than this is taken for materials. */
const MAX_MATERIALS = 256;
/** Unless it has more than one value for this many cells, as a numbering of the cells has. */
const CELLS_PER_MATERIAL = 4;

function isMaterial(values: Float64Array, cells: number): boolean {
  if (values.length !== cells || !values.every(Number.isInteger)) return false;
  return new Set(values).size <= Math.min(MAX_MATERIALS, cells / CELLS_PER_MATERIAL);
}

/** The values of the cells of a grid on its refinement. */
function inherited(values: ArrayLike<number>, source: Grid, grid: Grid): ArrayLike<number> {
  const link = grid.referenceGrid.parentLink;
  if (grid.topology === source.topology || !link) return values;
  const coarse = inherited(values, source, link.grid);
  return Float64Array.from(link.elements, (e) => coarse[e]);
}

/** What a file says has to be kept in `grid`, which is its own or a refinement: interfaces and periodic sides. */
export function keptIn(
  grid: Grid,
  { grid: source, cellData }: Snapshot,
  tags: GridFile["tags"],
): Pick<KeepOptions, "regions" | "periodic"> {
  const fields = Object.values(cellData)
    .map(({ coefficients }) => coefficients)
    .filter((values) => isMaterial(values, source.size()));
  const hasTags = tags.entityTags?.length === source.size();
  const labels = [...(hasTags ? [tags.entityTags as Int32Array] : []), ...fields];
  const numbers = new Map<string, number>();
  const regions = Int32Array.from({ length: source.size() }, (_, e) => {
    const key = labels.map((values) => values[e]).join();
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
  const { periodicLinks = [] } = hasTags ? inheritGmshTags({ periodicLinks: tags.periodicLinks }, source, grid) : {};
  // Links with the same transform are one direction.
  const directions = new Map<string, number[][]>();
  for (const [i, { transform, pairs }] of periodicLinks.entries()) {
    const key = transform?.map((c) => Number(c.toPrecision(9))).join() ?? `${i}`;
    directions.set(key, [...(directions.get(key) ?? []), [...pairs]]);
  }
  return {
    regions: inherited(regions, source, grid),
    periodic: Array.from(directions.values(), (lists) => lists.flat()),
  };
}
