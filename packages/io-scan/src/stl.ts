import type { ByteReader } from "@curved/bytes";
import type { Polygons } from "./polygons.js";

function readBinary(reader: ByteReader, polygons: Polygons): void {
  reader.position = 80;
  const stated = reader.scalar("UInt32", "the number of triangles");
  const room = (reader.end - reader.position) / 50;
  // A writer that streams may leave the count at 0.
  const count = stated === 0 && Number.isInteger(room) ? room : stated;
  reader.requireRoom(count, 50, "triangles");
  polygons.points.reserve(9 * count);
  const values = new Float64Array(12);
  for (let face = 0; face < count; face++) {
    reader.scalars("Float32", values, "a triangle");
    for (let corner = 1; corner <= 3; corner++) {
      polygons.corners.push(polygons.vertexCount);
      polygons.addVertex(reader, values, 3 * corner);
    }
    polygons.endFace();
    reader.position += 2;
  }
  if (reader.bytes.subarray(reader.position).some((byte) => byte > 32)) {
    polygons.warnings.push(
      `${reader.end - reader.position} bytes follow the ${count} triangles that the file announces`,
    );
  }
}

/** Moves past up to three words and the "outer" that follows. */
function skipNormal(reader: ByteReader): void {
  for (let c = 0; c < 3; c++) {
    if (reader.accept("outer")) return;
    while (reader.position < reader.end && reader.bytes[reader.position] > 32) reader.position++;
  }
  reader.expect("outer");
}

function readFacet(reader: ByteReader, polygons: Polygons, vertex: Float64Array): void {
  // The corners give the orientation, so the normal may be anything.
  if (reader.accept("normal")) skipNormal(reader);
  else reader.expect("outer");
  reader.expect("loop");
  for (let corner = 0; corner < 3 || !reader.accept("endloop"); corner++) {
    if (!reader.accept("vertex")) throw reader.expected(corner < 3 ? "vertex" : "endloop");
    reader.numbers(vertex, "a coordinate");
    polygons.corners.push(polygons.vertexCount);
    polygons.addVertex(reader, vertex);
  }
  reader.expect("endfacet");
  polygons.endFace();
}

function readText(reader: ByteReader, polygons: Polygons): void {
  const vertex = new Float64Array(3);
  let solids = 0;
  // Old tools end a file with Ctrl-Z or zeros.
  while (!reader.atEnd() && reader.bytes[reader.position] !== 0) {
    const start = reader.position;
    if (!/^solid/i.test(reader.line())) throw reader.file.error('expected "solid" or the end of the file.', start);
    reader.position = start + "solid".length;
    solids++;
    polygons.enterGroups([reader.line() || `solid ${solids}`]);
    while (reader.accept("facet")) readFacet(reader, polygons, vertex);
    const end = reader.position;
    if (/^end\s*solid/i.test(reader.line())) continue;
    reader.position = end;
    throw reader.expected("facet or endsolid");
  }
  if (solids === 1) polygons.groups.clear();
}

/** STL of either kind. Several solids in one text file become groups. */
export function readStl(reader: ByteReader, polygons: Polygons): void {
  (reader.file.isBinaryStl ? readBinary : readText)(reader, polygons);
}
