import { limits } from "@curved/bytes";
import { type FileCells, firstFall } from "../read/cells.js";
import type { LegacyReader } from "./legacy-reader.js";

export type CellList = Omit<FileCells, "types">;

/** From version 5 on: where each cell starts, and then the points of all. */
function readOffsets(reader: LegacyReader, count: number, size: number, pointCount: number): CellList {
  const read = (length: number, what: string, end: number, range: string): Int32Array => {
    const type = reader.keyword();
    reader.startData();
    const indices = reader.indices(type, length, what, end, range);
    reader.skipMetadata(1);
    return indices;
  };
  const starts = read(count, "offsets", size + 1, `the cells have ${size} points in all`);
  const falls = firstFall(starts);
  if (falls >= 0) throw reader.error(`offset ${falls} is less than the one before.`);
  if ((starts[0] ?? 0) !== 0 || (starts.at(-1) ?? 0) !== size) {
    throw reader.error(`the offsets go from ${starts[0]} to ${starts.at(-1)}, and not from 0 to ${size}.`);
  }
  reader.expect("CONNECTIVITY");
  const connectivity = read(size, "points of the cells", pointCount, `there are ${pointCount} points`);
  return { connectivity, offsets: starts.subarray(1) };
}

/** Before version 5: each cell's number of points, and then these. */
function readCounted(reader: LegacyReader, count: number, size: number, pointCount: number): CellList {
  const start = reader.position;
  const fail = (message: string): never => {
    throw reader.file.error(message, start);
  };
  reader.startData();
  const list = reader.indices("int", size, "numbers of the cells", limits.arrayLength, "none is negative");
  if (count > size) fail(`${count} cells do not fit into ${size} numbers.`);
  const offsets = new Int32Array(count);
  let [from, to] = [0, 0];
  for (let cell = 0; cell < count; cell++) {
    const end = from < size ? from + 1 + list[from] : size + 1;
    if (end > size) fail(`cell ${cell} goes beyond the ${size} numbers that the header announces.`);
    for (from++; from < end; from++) {
      const point = list[from];
      if (point >= pointCount) fail(`cell ${cell} refers to point ${point}, but there are ${pointCount} points.`);
      list[to++] = point;
    }
    offsets[cell] = to;
  }
  if (from < size) fail(`the ${count} cells take ${from} numbers, but the header announces ${size}.`);
  return { connectivity: list.subarray(0, to), offsets };
}

/** The cells after a keyword such as CELLS or POLYGONS. The layout is told by what follows, not by the version. */
export function readCellList(reader: LegacyReader, pointCount: number): CellList {
  const [count, size] = [reader.count("cells"), reader.count("numbers of the cells")];
  if (reader.follows("OFFSETS")) return readOffsets(reader, count, size, pointCount);
  return readCounted(reader, size === 0 && count === 1 ? 0 : count, size, pointCount);
}
