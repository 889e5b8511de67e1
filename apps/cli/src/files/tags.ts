import { CellFunction } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { printWarning } from "@curved/terminal";
import type { Snapshot } from "./series.js";

/** The cell fields in which a VTK file holds Gmsh's tags. */
const FIELDS = [
  ["entityTags", "gmsh:entity"],
  ["partitions", "gmsh:partition"],
] as const;

/** For each element of a grid, the element of `source` that it comes from. */
function originsIn(source: Grid, grid: Grid): Int32Array {
  let origins = new Int32Array(grid.size()).map((_, e) => e);
  let at = grid.referenceGrid;
  for (; at.topology !== source.topology && at.parentLink; at = at.parentLink.grid) {
    const { elements } = at.parentLink;
    origins = origins.map((e) => elements[e]);
  }
  return origins;
}

/** The snapshot on a grid that was derived from its own. Elements inherit their tags. */
export function withGrid(snapshot: Snapshot, grid: Grid): Snapshot {
  const { tags, grid: source } = snapshot;
  if (!tags || grid.size() === source.size()) return { ...snapshot, grid };
  if (tags.periodicLinks?.length) printWarning("The periodic pairs are left out, since the elements were split");
  const origins = originsIn(source, grid);
  const [entityTags, partitions] = FIELDS.map(([key]) => tags[key] && origins.map((e) => tags[key]?.[e] ?? 0));
  const copies = new Set(tags.ghosts);
  const ghosts = origins.map((_, e) => e).filter((e) => copies.has(origins[e]));
  return { ...snapshot, grid, tags: { entityTags, partitions, ghosts } };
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

/** The reverse, for a Gmsh file. */
export function fieldsAsTags(snapshot: Snapshot): Snapshot {
  const [cellData, tags] = [{ ...snapshot.cellData }, { ...snapshot.tags }];
  for (const [key, name] of FIELDS) {
    const field = cellData[name];
    if (field?.components !== 1 || !field.coefficients.every((tag) => tag > 0 && tag === (tag | 0))) continue;
    tags[key] = originsIn(field.grid, snapshot.grid).map((e) => field.coefficients[e]);
    delete cellData[name];
  }
  return { ...snapshot, cellData, tags };
}
