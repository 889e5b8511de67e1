import type { CellGroup, IncompleteBlock, MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";

interface TagArray {
  name: string;
  /** Lower values mean that a cell has no tag. */
  least: number;
  /** It counts only for the cells below the highest dimension, if there are any. */
  onBoundary?: boolean;
}

/** The cell arrays in which other programs keep groups. For each dimension, the first that gives any counts. */
const TAG_ARRAYS: TagArray[] = [
  { name: "gmsh:physical", least: 1 }, // meshio
  { name: "Boundary ID", least: 0, onBoundary: true }, // deal.II
  { name: "MaterialID", least: 0 }, // deal.II
  { name: "attribute", least: 1 }, // MFEM
  { name: "material", least: 1 }, // MFEM's legacy files
  { name: "CellEntityIds", least: 1 }, // Gmsh
];

/** Tags of Gmsh's model, which `readGrid` and `writeGrid` carry for cells of any dimension. */
const LABEL_ARRAYS = ["gmsh:entity", "gmsh:partition", "gmsh:geometrical"];

/** An array with more distinct values numbers the cells, and does not group them. */
const MOST_GROUPS = 2 ** 16;

function groupsIn(values: Float64Array, blocks: IncompleteBlock[], dimension: number, least: number): CellGroup[] {
  const members = new Map<number, number[]>();
  let cell = 0;
  for (const { type, order, nodes, space } of blocks) {
    const basis = lagrangeBasis(type, order);
    const end = cell + nodes.length / (space?.nodes.length ?? basis.size);
    for (; basis.dimension === dimension && cell < end; cell++) {
      // deal.II marks what has no id with the largest unsigned integer.
      if (!(values[cell] >= least && values[cell] < 2 ** 31)) continue;
      if (!members.has(values[cell])) members.set(values[cell], []);
      members.get(values[cell])?.push(cell);
      if (members.size > MOST_GROUPS) return [];
    }
    cell = end;
  }
  return [...members]
    .sort(([a], [b]) => a - b)
    .map(([tag, cells]) => ({ dimension, tag, cells: Int32Array.from(cells) }));
}

function tagField(fields: MeshField[], wanted: string): MeshField | undefined {
  const field = fields.find(
    ({ name, location, components }) => name === wanted && location === "cell" && components === 1,
  );
  return field?.values.every((x) => Number.isInteger(x) || Number.isNaN(x)) ? field : undefined;
}

/** Marks the fields that hold tags. With `wantsGroups`, returns the groups that they give. They stay fields too. */
export function groupsFromTags(blocks: IncompleteBlock[], fields: MeshField[], wantsGroups: boolean): CellGroup[] {
  for (const name of [...LABEL_ARRAYS, ...TAG_ARRAYS.map((array) => array.name)]) {
    const field = tagField(fields, name);
    if (field) field.isTags = true;
  }
  const arrays = TAG_ARRAYS.flatMap((array) => {
    const field = wantsGroups ? tagField(fields, array.name) : undefined;
    return field ? [{ ...array, values: field.values }] : [];
  });
  const dimensions = [...new Set(blocks.map(({ type, order }) => lagrangeBasis(type, order).dimension))].sort();
  return dimensions.flatMap((dimension) => {
    for (const { values, least, onBoundary } of arrays) {
      if (onBoundary && dimensions.length > 1 && dimension === dimensions.at(-1)) continue;
      const groups = groupsIn(values, blocks, dimension, least);
      if (groups.length > 0) return groups;
    }
    return [];
  });
}
