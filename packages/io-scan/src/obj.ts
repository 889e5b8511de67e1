import { ByteReader, NumberList, quote } from "@curved/bytes";
import { lineIsDone, type Polygons } from "./polygons.js";

/** Statements about looks, which have no bearing on the surface. */
const ignored = /^(?:v[tnp]|s|mg|usemtl|mtllib|usemap|maplib|lod|bevel|[cd]_interp|shadow_obj|trace_obj)$/;

/** Whether a statement has more, perhaps on the next line after a backslash. */
function hasMore(reader: ByteReader): boolean {
  while (!lineIsDone(reader)) {
    if (reader.bytes[reader.position] !== 92) return true;
    reader.skipLine();
  }
  return false;
}

/** Moves to the end of a statement's last line, and returns the ranges of bytes that its lines have left. */
function finishStatement(reader: ByteReader): [start: number, end: number][] {
  const { bytes, end } = reader;
  const lines: [number, number][] = [];
  for (;;) {
    const start = reader.position;
    let [p, last] = [start, start];
    for (; p < end && bytes[p] !== 10 && bytes[p] !== 13; p++) {
      if (bytes[p] === 35 && (p === start || bytes[p - 1] <= 32)) break;
      if (bytes[p] > 32) last = p + 1;
    }
    reader.position = p;
    const continues = last > start && bytes[last - 1] === 92;
    lines.push([start, continues ? last - 1 : last]);
    if (!continues) return lines;
    reader.skipLine();
  }
}

/** The vertex of `v`, `v/vt`, `v//vn` or `v/vt/vn`. */
function readIndex(reader: ByteReader): number {
  const { bytes, end } = reader;
  let stop = reader.position;
  while (stop < end && bytes[stop] > 32 && bytes[stop] !== 47 && bytes[stop] !== 92 && bytes[stop] !== 35) stop++;
  if (stop === reader.position) throw reader.expected("a vertex number");
  reader.end = stop;
  const index = reader.integer("a vertex number");
  reader.end = end;
  while (stop < end && bytes[stop] >= 45 && bytes[stop] <= 57) stop++;
  reader.position = stop;
  return index;
}

/** Wavefront OBJ. Groups (`g`, or else `o`) become groups, and vertex colours a field. */
export function readObj(reader: ByteReader, polygons: Polygons): void {
  const values = new Float64Array(7);
  const colours = new NumberList(Float64Array);
  const skipped = new Set<string>();
  let object: string[] = [];
  // A face may come before its vertices, so the highest index is checked last.
  let [highest, highestAt] = [0, 0];
  for (; !reader.atEnd(); reader.skipLine()) {
    if (reader.accept("v")) {
      let count = 0;
      for (; count < 7 && hasMore(reader); count++) reader.numbers(values, "a coordinate", count, count + 1);
      if (count < 3) throw reader.error(`a vertex has ${count} coordinates, and needs 3. The file may be cut short.`);
      polygons.addVertex(reader, values);
      for (let c = 3; c < 6 && count >= 6; c++) colours.push(values[c]);
    } else if (reader.accept("f")) {
      let count = 0;
      for (; hasMore(reader); count++) {
        const index = readIndex(reader);
        const vertex = index < 0 ? polygons.vertexCount + index : index - 1;
        if (vertex < 0)
          throw reader.error(`a face refers to vertex ${index}, which does not exist: they count from 1.`);
        if (index > highest) [highest, highestAt] = [index, reader.position];
        polygons.corners.push(vertex);
      }
      if (count < 3) throw reader.error(`a face has ${count} corners, and needs 3. The file may be cut short.`);
      polygons.endFace();
    } else if (reader.accept("vn") || reader.accept("vt")) finishStatement(reader);
    else if (reader.bytes[reader.position] !== 35) {
      const keyword = reader.word();
      const lines = finishStatement(reader);
      if (keyword === "g" || keyword === "o") {
        const parts = lines.map(([start, end]) => new ByteReader(reader.file, start, end).line());
        const name = parts.join(" ").trim();
        if (keyword === "o") object = name ? [name] : [];
        polygons.enterGroups(keyword === "g" && name ? name.split(/\s+/, 64) : object);
      } else if (!ignored.test(keyword) && skipped.size < 5) skipped.add(keyword);
    }
  }
  if (highest > polygons.vertexCount) {
    throw reader.file.error(`a face refers to vertex ${highest}, but there are ${polygons.vertexCount}.`, highestAt);
  }
  if (colours.length === polygons.points.length) {
    polygons.vertexData.push({ name: "color", components: 3, values: colours.values() });
  }
  if (skipped.size > 0) polygons.warnings.push(`Only faces are read; skipped ${[...skipped].map(quote).join(", ")}`);
  polygons.noteOpenEnd(reader);
}
