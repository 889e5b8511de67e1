import type { ByteReader } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { lineIsDone, Polygons, skipComments } from "./polygons.js";

interface Header {
  binary: boolean;
  dimension: number;
  homogeneous: boolean;
  /** The numbers that follow a vertex's coordinates: its normal, colour and texture coordinates. */
  extra: number;
  vertices: number;
  faces: number;
}

/**
 * The format is free, but writers leave out the number of edges, and end lines with colours that they do not announce.
 * So the line breaks mean something in some files and nothing in others.
 */
interface Layout {
  hasEdgeCount: boolean;
  vertexLines: boolean;
  faceLines: boolean;
}

function readInteger(reader: ByteReader, binary: boolean, what: string): number {
  if (binary) return reader.scalar("Int32", what);
  skipComments(reader);
  return reader.integer(what);
}

function readHeader(reader: ByteReader): Header {
  skipComments(reader);
  const start = reader.position;
  const [keyword = "", st, colour, normal, homogeneous, anyDimension] =
    /^(ST)?(C)?(N)?(4)?(n)?OFF/.exec(reader.word()) ?? [];
  // The counts may follow the keyword without a space, as in ModelNet.
  reader.position = start + keyword.length;
  const binary = reader.accept("BINARY");
  if (binary) reader.skipLine();
  reader.littleEndian = false;
  const dimension = anyDimension ? readInteger(reader, binary, "the dimension") : 3;
  if (dimension !== 2 && dimension !== 3)
    throw reader.error(`the dimension is ${dimension}, not 2 or 3.`, "UNSUPPORTED");
  const vertices = readInteger(reader, binary, "the number of vertices");
  const faces = readInteger(reader, binary, "the number of faces");
  reader.requireRoom(vertices, 4, "vertices");
  reader.requireRoom(faces, 2, "faces");
  const extra = (normal ? 3 : 0) + (colour ? 4 : 0) + (st ? 2 : 0);
  return { binary, dimension, homogeneous: Boolean(homogeneous), extra, vertices, faces };
}

function readBody(reader: ByteReader, header: Header, layout: Layout): Polygons {
  const { binary, dimension, homogeneous, extra, vertices, faces } = header;
  const polygons = new Polygons();
  const integer = (what: string): number => readInteger(reader, binary, what);
  if (layout.hasEdgeCount) integer("the number of edges");
  const size = dimension + (homogeneous ? 1 : 0) + (layout.vertexLines ? 0 : extra);
  const values = new Float64Array(16);
  for (let v = 0; v < vertices; v++) {
    if (binary) reader.scalars("Float32", values, "a vertex", 0, size);
    for (let c = 0; !binary && c < size; c++) {
      skipComments(reader);
      reader.numbers(values, "a coordinate", c, c + 1);
    }
    const weight = homogeneous ? values[dimension] : 1;
    for (let c = 0; c < 3; c++) values[c] = c < dimension ? values[c] / weight : 0;
    polygons.addVertex(reader, values);
    if (layout.vertexLines) reader.skipLine();
  }
  for (let face = 0; face < faces; face++) {
    const corners = integer("the number of a face's corners");
    reader.requireRoom(corners, 2, "corners");
    if (corners < 3 && !binary && !layout.faceLines) throw reader.error(`a face has ${corners} corners.`);
    for (let j = 0; j < corners; j++) polygons.addCorner(reader, integer("a vertex number"), vertices);
    polygons.endFace();
    if (layout.faceLines) reader.skipLine();
    for (let left = binary ? integer("a colour") : 0; left > 0; left--) reader.scalar("Float32", "a colour");
  }
  return polygons;
}

/** The layouts that a text may have from here on, the likeliest first. */
function layoutsOf(reader: ByteReader): Layout[] {
  const start = reader.position;
  let edgeCounts = [true];
  if (lineIsDone(reader)) {
    skipComments(reader);
    reader.word();
    edgeCounts = lineIsDone(reader) ? [true, false] : [false, true];
  }
  reader.position = start;
  return edgeCounts.flatMap((hasEdgeCount) =>
    [true, false].flatMap((vertexLines) =>
      [true, false].map((faceLines) => ({ hasEdgeCount, vertexLines, faceLines })),
    ),
  );
}

/** Object File Format, as text or binary, with any of its prefixes. Normals, colours and textures are skipped. */
export function readOff(reader: ByteReader): Polygons {
  const header = readHeader(reader);
  if (header.binary) return readBody(reader, header, { hasEdgeCount: true, vertexLines: false, faceLines: false });
  const start = reader.position;
  // The layout that ends with the file is the right one. If none does, the likeliest has the say.
  let likeliest: Polygons | CurvedError | undefined;
  for (const layout of layoutsOf(reader)) {
    reader.position = start;
    try {
      const polygons = readBody(reader, header, layout);
      polygons.noteOpenEnd(reader);
      if (skipComments(reader)) return polygons;
      polygons.warnings.push(`More follows the ${header.faces} faces that the file announces`);
      likeliest ??= polygons;
    } catch (error) {
      if (!(error instanceof CurvedError)) throw error;
      likeliest ??= error;
    }
  }
  if (likeliest instanceof Polygons) return likeliest;
  throw likeliest;
}
