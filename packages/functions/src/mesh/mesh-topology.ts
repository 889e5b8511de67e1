import { type GroupDescription, type ReferenceGrid, unstructuredGrid } from "@curved/grid";
import type { CellMesh, PlacedBlock } from "./cell-mesh.js";

/** The flat grid on the corners of `cells`, and for each point of the mesh the grid's point, or -1. */
export function cornerGrid(
  mesh: CellMesh,
  cells: PlacedBlock[],
  same: Int32Array,
  worldDimension: number,
  warnings: string[],
): { grid: ReferenceGrid; numbers: Int32Array } {
  const isCorner = new Uint8Array(same.length);
  for (const { nodes, size, corners } of cells) {
    for (let at = 0; at < nodes.length; at += size)
      for (const corner of corners) isCorner[same[nodes[at + corner]]] = 1;
  }
  const numbers = new Int32Array(same.length).fill(-1);
  const origins: number[] = [];
  for (let p = 0; p < same.length; p++) {
    if (!isCorner[same[p]]) continue;
    if (numbers[same[p]] < 0) numbers[same[p]] = origins.push(p) - 1;
    numbers[p] = numbers[same[p]];
  }
  const collapsed = new Set<number>();
  const elements = cells.map(({ type, nodes, size, corners, count, firstCell }) => {
    const list = new Int32Array(count * corners.length);
    for (let cell = 0, to = 0; cell < count; cell++) {
      for (let j = 0; j < corners.length; j++, to++) {
        const p = nodes[cell * size + corners[j]];
        list[to] = numbers[p];
        for (let i = 1; i <= j; i++) {
          if (list[to - i] !== list[to]) continue;
          list[to] = origins.push(p) - 1;
          collapsed.add(firstCell + cell);
        }
      }
    }
    return { type, corners: list };
  });
  if (collapsed.size > 0) {
    const [first] = collapsed;
    warnings.push(
      `Cells with a point at several corners got a vertex for each: ${collapsed.size}, first cell ${first}`,
    );
  }
  const points = new Float64Array(origins.length * worldDimension);
  for (let v = 0; v < origins.length; v++) {
    for (let c = 0; c < worldDimension; c++) points[v * worldDimension + c] = mesh.points[3 * origins[v] + c];
  }
  const periodic = (mesh.periodic ?? [])
    .map((pairs) => pairs.filter((p, i) => numbers[p] >= 0 && numbers[pairs[i ^ 1]] >= 0).map((p) => numbers[p]))
    .filter((pairs) => pairs.length > 0);
  return { grid: unstructuredGrid({ worldDimension, points, elements, periodic, allowDegenerate: true }), numbers };
}

/** Marks the points of the cells of a dimension. */
export function nodeMarks({ points }: CellMesh, blocks: PlacedBlock[], dimension: number): Uint8Array {
  const marks = new Uint8Array(points.length / 3);
  for (const { nodes, dimension: own } of blocks) {
    for (let i = 0; own === dimension && i < nodes.length; i++) marks[nodes[i]] = 1;
  }
  return marks;
}

/** The groups of cells as groups of the grid's entities. */
export function entityGroups(
  mesh: CellMesh,
  blocks: PlacedBlock[],
  { grid, numbers }: { grid: ReferenceGrid; numbers: Int32Array },
  warnings: string[],
): GroupDescription[] {
  if (mesh.groups.length === 0) return [];
  const total = blocks.reduce((sum, { count }) => sum + count, 0);
  const dimensions = new Int8Array(total).fill(-1);
  for (const { cells } of mesh.groups) for (const cell of cells) dimensions[cell] = 0;
  const entityOf = new Int32Array(total).fill(-1);
  const finders: ((points: ArrayLike<number>) => number)[] = [];
  let element = 0;
  for (const { dimension, nodes, size, corners, count, firstCell } of blocks) {
    const codim = grid.dimension - dimension;
    for (let cell = 0; cell < count; cell++) {
      if (codim === 0) entityOf[firstCell + cell] = element++;
      else if (dimensions[firstCell + cell] === 0) {
        finders[codim] ??= grid.topology.entityFinder(codim);
        entityOf[firstCell + cell] = finders[codim](corners.map((corner) => numbers[nodes[cell * size + corner]]));
      }
      dimensions[firstCell + cell] = dimension;
    }
  }
  // A node set lists the nodes inside edges too, and its vertices stand for them.
  let isNode: Uint8Array | undefined;
  const pointOf = new Int32Array(total);
  for (const { dimension, nodes, firstCell } of blocks) if (dimension === 0) pointOf.set(nodes, firstCell);
  const areNodes = (cells: Int32Array): boolean => {
    isNode ??= nodeMarks(mesh, blocks, grid.dimension);
    return cells.every((cell) => isNode?.[pointOf[cell]]);
  };
  return mesh.groups.flatMap(({ cells, ...group }) => {
    const entities = cells.filter((c) => dimensions[c] === group.dimension && entityOf[c] >= 0).map((c) => entityOf[c]);
    if (entities.length < cells.length && !(group.dimension === 0 && entities.length > 0 && areNodes(cells))) {
      const name = group.name === undefined ? `${group.tag}` : JSON.stringify(group.name);
      const kind = ["vertex", "edge", "face", "element"][group.dimension];
      warnings.push(
        `Group ${name} loses ${cells.length - entities.length} of its ${cells.length} cells: they are no ${kind} of the grid`,
      );
    }
    return group.dimension > grid.dimension ? [] : [{ ...group, entities }];
  });
}
