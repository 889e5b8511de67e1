import { CellFunction } from "@curved/functions";
import type { Grid, ReferenceGrid } from "@curved/grid";
import type { GmshTags } from "@curved/io-gmsh4";
import { printWarning } from "@curved/terminal";
import { refinedLinks } from "./periodic.js";
import type { Snapshot } from "./series.js";

/** The cell fields in which a VTK file holds Gmsh's tags. */
const FIELDS = [
  ["entityTags", "gmsh:entity"],
  ["partitions", "gmsh:partition"],
] as const;

/** The tags of a grid that was derived from `source`. Elements inherit theirs. */
function inherited(tags: Partial<GmshTags>, source: Grid, grid: ReferenceGrid): Partial<GmshTags> {
  const link = grid.parentLink;
  if (!link || grid.topology === source.topology) return tags;
  const { entityTags, partitions, ghosts, periodicLinks } = inherited(tags, source, link.grid);
  const copies = new Set(ghosts);
  return {
    entityTags: entityTags && link.elements.map((e) => entityTags[e]),
    partitions: partitions && link.elements.map((e) => partitions[e]),
    ghosts: ghosts && link.elements.map((_, e) => e).filter((e) => copies.has(link.elements[e])),
    periodicLinks: periodicLinks?.length && link.refinement ? refinedLinks(periodicLinks, grid, link) : periodicLinks,
  };
}

/** The snapshot on a grid that was derived from its own. */
export function withGrid(snapshot: Snapshot, grid: Grid): Snapshot {
  return { ...snapshot, grid, tags: snapshot.tags && inherited(snapshot.tags, snapshot.grid, grid.referenceGrid) };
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
