import type { ReferenceGrid } from "@curved/grid";
import type { CellMesh, MeshField, PlacedBlock } from "./cell-mesh.js";

/** For each point of the grid that is the first corner of one of the cells: the elements at it. */
function elementsAround(
  cells: PlacedBlock[],
  { topology }: ReferenceGrid,
  numbers: Int32Array,
): (number[] | undefined)[] {
  const around = new Array<number[] | undefined>(topology.pointCount).fill(undefined);
  for (const { nodes, size } of cells) {
    for (let at = 0; at < nodes.length; at += size) if (numbers[nodes[at]] >= 0) around[numbers[nodes[at]]] ??= [];
  }
  const { corners, cornerStride } = topology;
  for (let i = 0; i < corners.length; i++) if (corners[i] >= 0) around[corners[i]]?.push(Math.floor(i / cornerStride));
  return around;
}

/** What a grid loses of the cells below its dimension, apart from their groups: loose cells, and their own values. */
export function lowerCellWarnings(
  mesh: CellMesh,
  blocks: PlacedBlock[],
  grid: ReferenceGrid,
  numbers: Int32Array,
): string[] {
  const lower = blocks.filter(({ dimension }) => dimension < grid.dimension);
  if (lower.length === 0) return [];
  const { corners: points, cornerStride: stride } = grid.topology;
  const around = elementsAround(lower, grid, numbers);
  const grouped = new Uint8Array(blocks.reduce((sum, { count }) => sum + count, 0));
  for (const { cells } of mesh.groups) for (const cell of cells) grouped[cell] = 1;
  const cellOf = new Int32Array(grid.size());
  let element = 0;
  for (const { dimension, firstCell, count } of blocks) {
    for (let i = 0; dimension === grid.dimension && i < count; i++) cellOf[element++] = firstCell + i;
  }
  const whole = new Set(mesh.fields.filter(({ location, isTags }) => location === "cell" && !isTags));
  const lossy: MeshField[] = [];
  let loose = 0;
  for (const { dimension, nodes, size, corners, firstCell } of lower) {
    for (let at = 0, cell = firstCell; at < nodes.length; at += size, cell++) {
      if (grouped[cell] && whole.size === 0) continue;
      const own = corners.map((corner) => numbers[nodes[at + corner]]);
      const holds = (e: number): boolean =>
        own.every((p) => p >= 0 && points.subarray(e * stride, (e + 1) * stride).includes(p));
      const holders = around[own[0]]?.filter(holds) ?? [];
      if (holders.length === 0 && dimension > 0 && !grouped[cell]) loose++;
      for (const field of whole) {
        const { values, components } = field;
        const value = values.subarray(cell * components, (cell + 1) * components);
        const isCopy = (e: number): boolean => value.every((x, c) => Object.is(x, values[cellOf[e] * components + c]));
        if (value.every(Number.isNaN) || holders.some(isCopy)) continue;
        whole.delete(field);
        lossy.push(field);
      }
    }
  }
  const below = `of a dimension below ${grid.dimension}`;
  return [
    ...(loose > 0 ? [`Cells ${below} that lie on no element are left out: ${loose}`] : []),
    ...lossy.map(({ name }) => `The field ${JSON.stringify(name)} loses its values on cells ${below}`),
  ];
}
