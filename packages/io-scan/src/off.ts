import type { ByteReader } from "@curved/bytes";
import { lineIsDone, type Polygons, skipComments } from "./polygons.js";

/** Object File Format, as text or binary, with any of its prefixes. Normals, colours and textures are skipped. */
export function readOff(reader: ByteReader, polygons: Polygons): void {
  skipComments(reader);
  const start = reader.position;
  const [keyword = "", st, colour, normal, homogeneous, anyDimension] =
    /^(ST)?(C)?(N)?(4)?(n)?OFF/.exec(reader.word()) ?? [];
  // The counts may follow the keyword without a space, as in ModelNet.
  reader.position = start + keyword.length;
  const binary = reader.accept("BINARY");
  if (binary) reader.skipLine();
  reader.littleEndian = false;
  const integer = (what: string): number => {
    if (binary) return reader.scalar("Int32", what);
    skipComments(reader);
    return reader.integer(what);
  };
  const dimension = anyDimension ? integer("the dimension") : 3;
  if (dimension !== 2 && dimension !== 3)
    throw reader.error(`the dimension is ${dimension}, not 2 or 3.`, "UNSUPPORTED");
  const vertices = integer("the number of vertices");
  const faces = integer("the number of faces");
  if (binary || !lineIsDone(reader)) integer("the number of edges");
  reader.requireRoom(vertices, 4, "vertices");
  reader.requireRoom(faces, 2, "faces");

  const size = dimension + (homogeneous ? 1 : 0);
  const extra = (normal ? 3 : 0) + (colour ? 4 : 0) + (st ? 2 : 0);
  const values = new Float64Array(16);
  for (let v = 0; v < vertices; v++) {
    if (binary) reader.scalars("Float32", values, "a vertex", 0, size + extra);
    else {
      skipComments(reader);
      reader.numbers(values, "a coordinate", 0, size);
    }
    const weight = homogeneous ? values[dimension] : 1;
    for (let c = 0; c < 3; c++) values[c] = c < dimension ? values[c] / weight : 0;
    polygons.addVertex(reader, values);
    if (!binary) reader.skipLine();
  }
  for (let face = 0; face < faces; face++) {
    const corners = integer("the number of a face's corners");
    reader.requireRoom(corners, 2, "corners");
    for (let j = 0; j < corners; j++) polygons.addCorner(reader, integer("a vertex number"), vertices);
    polygons.endFace();
    if (!binary) reader.skipLine();
    for (let left = binary ? integer("a colour") : 0; left > 0; left--) reader.scalar("Float32", "a colour");
  }
  if (binary) return;
  if (!skipComments(reader)) polygons.warnings.push(`More follows the ${faces} faces that the file announces`);
  polygons.noteOpenEnd(reader);
}
