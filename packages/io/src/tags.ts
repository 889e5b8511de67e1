import { type CellMesh, type GridCreator, LagrangeGridCreator, type MeshGrid, sourceOf } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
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

/** A mesh with a tag for each cell, where its file has such. */
export type TaggedMesh = CellMesh & Partial<Pick<GmshTags, "entityTags" | "partitions">>;

export const TAG_KEYS = ["entityTags", "partitions"] as const;

/** A creator that first takes the tags out of the fields of a VTK file. meshio's stay a field too. */
export function withTagsOfFields(creator: GridCreator = new LagrangeGridCreator()): GridCreator {
  if (typeof creator?.create !== "function") return creator;
  return {
    create(given, options) {
      const mesh: TaggedMesh = { ...given };
      for (const key of TAG_KEYS) {
        const named = (wanted: string) => mesh.fields.find(({ name, isTags }) => isTags && name === wanted);
        const own = named(TAG_FIELDS[key]);
        const field = own ?? (key === "entityTags" ? named("gmsh:geometrical") : undefined);
        if (!field?.values.every((tag) => tag >= 0 && tag < 2 ** 31)) continue;
        mesh[key] = Int32Array.from(field.values);
        mesh.fields = mesh.fields.filter((other) => other !== own);
      }
      return creator.create(mesh, options);
    },
  };
}

/** Those of a mesh's tags that are its elements'. */
function ofElements(tags: Int32Array, { blocks }: CellMesh, { dimension }: Grid): Int32Array {
  const isElement = new Uint8Array(tags.length);
  blocks.reduce((first, { type, order, nodes }) => {
    const basis = lagrangeBasis(type, order);
    isElement.fill(Number(basis.dimension === dimension), first, first + nodes.length / basis.size);
    return first + nodes.length / basis.size;
  }, 0);
  return tags.filter((_, cell) => isElement[cell]);
}

/** Adds the tags to what was just read, and keeps them for {@link taggedAncestor}. */
export function takeTags(content: MeshGrid, given: Partial<GmshTags>): MeshGrid & Pick<Tagged, "tags"> {
  const { grid } = content;
  const mesh: TaggedMesh | undefined = sourceOf(grid)?.mesh;
  const tags = { ...given };
  for (const key of TAG_KEYS) if (mesh?.[key]) tags[key] ??= ofElements(mesh[key], mesh, grid);
  if (Object.keys(tags).length > 0) tagged.set(grid.topology, { grid, tags });
  return { ...content, tags };
}

/** The grid with tags that this one is, or was derived from. */
export function taggedAncestor({ referenceGrid, dimension }: Grid): Tagged | undefined {
  let grid: ReferenceGrid | undefined = referenceGrid;
  while (grid?.dimension === dimension && !tagged.has(grid.topology)) grid = grid.parentLink?.grid;
  return grid?.dimension === dimension ? tagged.get(grid.topology) : undefined;
}
