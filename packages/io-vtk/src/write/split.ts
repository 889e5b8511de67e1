import { pickRows } from "@curved/functions";
import { names } from "../conventions.js";
import type { OutputArray } from "./encode-array.js";
import { integers, type Piece } from "./piece.js";

function rowsOf(array: OutputArray, rows: number[]): OutputArray {
  return { ...array, values: pickRows(array.values, array.components, rows) };
}

/**
 * Splits a piece into runs of equally many elements; any other cell joins an element at its first point.
 * `isElement` marks the cells of the highest dimension. Each part is made when it is asked for.
 */
export function splitPiece(whole: Piece, isElement: Uint8Array, parts: number): (part: number) => Piece {
  const [connectivity, offsets] = whole.cells.map(({ values }) => values);
  const pointsOf = (cell: number): ArrayLike<number> & Iterable<number> =>
    connectivity.subarray(cell === 0 ? 0 : offsets[cell - 1], offsets[cell]);
  const elements = isElement.reduce((sum, flag) => sum + flag, 0);
  const members = Array.from({ length: parts }, (): number[] => []);
  const partAt = new Int32Array(whole.points.values.length / 3);
  for (let cell = 0, element = 0; cell < offsets.length; cell++) {
    if (!isElement[cell]) continue;
    const part = Math.floor((element++ * parts) / elements);
    members[part].push(cell);
    for (const point of pointsOf(cell)) partAt[point] = part;
  }
  for (let cell = 0; cell < offsets.length; cell++) if (!isElement[cell]) members[partAt[pointsOf(cell)[0]]].push(cell);
  const numbers = new Int32Array(partAt.length).fill(-1);
  return (part) => {
    const cells = members[part];
    const points: number[] = [];
    const nodes: number[] = [];
    const ends = Int32Array.from(cells, (cell) => {
      for (const point of pointsOf(cell)) {
        if (numbers[point] < 0) numbers[point] = points.push(point) - 1;
        nodes.push(numbers[point]);
      }
      return nodes.length;
    });
    for (const point of points) numbers[point] = -1;
    const fieldData = whole.fieldData.map((array) => {
      if (array.name === names.connected) return integers(names.pointIds, Int32Array.from(points));
      return array.name === names.pointIds ? rowsOf(array, points) : array;
    });
    return {
      fieldData: fieldData.filter(({ values }) => values.length > 0),
      pointData: whole.pointData.map((array) => rowsOf(array, points)),
      cellData: whole.cellData.map((array) => rowsOf(array, cells)),
      points: rowsOf(whole.points, points),
      cells: [
        integers("connectivity", Int32Array.from(nodes)),
        integers("offsets", ends),
        rowsOf(whole.cells[2], cells),
      ],
    };
  };
}
