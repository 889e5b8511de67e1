import type { MeshGrid } from "@curved/functions";
import type { Grid, ReferenceGrid, Topology } from "@curved/grid";
import type { GmshTags } from "@curved/io-gmsh4";

/** The cell fields in which a VTK file holds Gmsh's tags. */
export const TAG_FIELDS: Readonly<Record<"entityTags" | "partitions", string>> = {
  entityTags: "gmsh:entity",
  partitions: "gmsh:partition",
};

/** A grid as it was read, with its file's tags. */
export interface Tagged {
  grid: Grid;
  tags: Partial<GmshTags>;
}

/** Topology is immutable, so tags that fit it once do so for good. */
const tagged = new WeakMap<Topology, Tagged>();

/** Takes the tags out of the fields of what was just read, and keeps them for {@link taggedAncestor}. */
export function takeTags(content: MeshGrid, given: Partial<GmshTags>): MeshGrid & Pick<Tagged, "tags"> {
  const { grid } = content;
  const cellData: MeshGrid["cellData"] = Object.assign(Object.create(null), content.cellData);
  const tags = { ...given };
  for (const key of ["entityTags", "partitions"] as const) {
    const field = cellData[TAG_FIELDS[key]];
    if (field?.components !== 1 || !field.coefficients.every((tag) => tag > 0 && tag === (tag | 0))) continue;
    tags[key] = Int32Array.from(field.coefficients);
    delete cellData[TAG_FIELDS[key]];
  }
  if (Object.keys(tags).length > 0) tagged.set(grid.topology, { grid, tags });
  return { ...content, cellData, tags };
}

/** The grid with tags that this one is, or was derived from. */
export function taggedAncestor({ referenceGrid, dimension }: Grid): Tagged | undefined {
  let grid: ReferenceGrid | undefined = referenceGrid;
  while (grid?.dimension === dimension && !tagged.has(grid.topology)) grid = grid.parentLink?.grid;
  return grid?.dimension === dimension ? tagged.get(grid.topology) : undefined;
}
