import { CellFunction } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { inheritGmshTags } from "@curved/io-gmsh4";
import { printWarning } from "@curved/terminal";
import type { Snapshot } from "./series.js";

/** The cell fields in which a VTK file holds Gmsh's tags. */
const FIELDS = [
  ["entityTags", "gmsh:entity"],
  ["partitions", "gmsh:partition"],
] as const;

/** The snapshot on a grid that was derived from its own. */
export function withGrid(snapshot: Snapshot, grid: Grid): Snapshot {
  if (!snapshot.tags || Object.keys(snapshot.tags).length === 0) return { ...snapshot, grid };
  const { warnings, ...tags } = inheritGmshTags(snapshot.tags, snapshot.grid, grid);
  warnings.forEach(printWarning);
  return { ...snapshot, grid, tags };
}

/** For a VTK file: tags that tell elements apart become cell fields. */
export function tagsAsFields({ grid, tags = {}, cellData }: Snapshot): Snapshot["cellData"] {
  if (tags.periodicLinks?.length) printWarning("VTK files hold no periodic pairs, so they are left out");
  if (tags.ghosts?.length) printWarning(`${tags.ghosts.length} ghost elements are written as ordinary ones`);
  const fields = { ...cellData };
  for (const [key, name] of FIELDS) {
    const values = tags[key];
    if (values?.some((tag) => tag !== values[0])) fields[name] ??= new CellFunction(grid, Float64Array.from(values));
  }
  return fields;
}

/** The reverse, for a file that was just read. */
export function fieldsAsTags(snapshot: Snapshot): Snapshot {
  const [cellData, tags] = [{ ...snapshot.cellData }, { ...snapshot.tags }];
  for (const [key, name] of FIELDS) {
    const field = cellData[name];
    if (field?.components !== 1 || !field.coefficients.every((tag) => tag > 0 && tag === (tag | 0))) continue;
    tags[key] = Int32Array.from(field.coefficients);
    delete cellData[name];
  }
  return { ...snapshot, cellData, tags };
}
