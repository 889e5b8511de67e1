import { type ByteReader, quote, type ScalarType, scalarSize } from "@curved/bytes";
import { type PlyElement, readPlyHeader } from "./ply-header.js";
import type { Attribute, Polygons } from "./polygons.js";

const vectors = { normal: ["nx", "ny", "nz"], color: ["red", "green", "blue"] };

/** The columns of a table as fields. Normals and colours become vectors. */
function attributes(table: Float64Array, { count, properties }: PlyElement, used: string[]): Attribute[] {
  const columns = new Map(properties.flatMap(({ name, lengthType }, i) => (lengthType ? [] : [[name, i] as const])));
  for (const name of used) columns.delete(name);
  const take = (name: string, parts: string[]): Attribute => {
    const values = new Float64Array(count * parts.length);
    parts.forEach((part, c) => {
      const column = columns.get(part) as number;
      for (let row = 0; row < count; row++) values[row * parts.length + c] = table[row * properties.length + column];
      columns.delete(part);
    });
    return { name, components: parts.length, values };
  };
  const joined = Object.entries(vectors).filter(([, parts]) => parts.every((part) => columns.has(part)));
  return [
    ...joined.map(([name, parts]) => take(name, parts)),
    ...[...columns.keys()].map((name) => take(name, [name])),
  ];
}

/** Adds the triangles of strips, which -1 separates. Every second one is turned over. */
function addStrips(reader: ByteReader, polygons: Polygons, strips: number[], vertices: number): void {
  for (let i = 0, run = 0; i < strips.length; i++) {
    run = strips[i] === -1 ? 0 : run + 1;
    if (run < 3) continue;
    for (const back of run % 2 ? [2, 1, 0] : [1, 2, 0]) polygons.addCorner(reader, strips[i - back], vertices);
    polygons.endFace();
  }
}

/** The Polygon File Format, as text or binary. Scalar properties of vertices and faces become fields. */
export function readPly(reader: ByteReader, polygons: Polygons): void {
  const { binary, elements } = readPlyHeader(reader);
  const next = (type: ScalarType, what: string): number => (binary ? reader.scalar(type, what) : reader.number(what));
  const vertices = elements.find(({ name }) => name === "vertex")?.count ?? 0;
  if (["vertex", "face"].some((kind) => elements.filter(({ name }) => name === kind).length > 1)) {
    throw reader.error("the header lists the vertices or the faces twice.");
  }
  const vertex = new Float64Array(3);
  for (const element of elements) {
    const { name, count, properties } = element;
    const what = `a property of ${quote(name)}`;
    const least = properties.reduce(
      (sum, { type, lengthType }) => sum + (binary ? scalarSize[lengthType ?? type] : 1),
      0,
    );
    reader.requireRoom(count, least, `elements ${quote(name)}`);
    const axes = ["x", "y", "z"].map((axis) => properties.findIndex((p) => p.name === axis && !p.lengthType));
    const indices = properties.find((p) => p.lengthType && /^vertex_ind(?:ex|ices)$/.test(p.name));
    if (name === "vertex" && (axes[0] < 0 || axes[1] < 0)) throw reader.error("the vertices have no x and y.");
    if (name === "face" && count > 0 && !indices) {
      const found = properties
        .slice(0, 5)
        .map((p) => quote(p.name))
        .join(", ");
      throw reader.error(`the faces have no list "vertex_indices", only ${found || "a count"}.`);
    }
    const table = new Float64Array(count * properties.length);
    for (let row = 0; row < table.length; row += properties.length) {
      for (let column = 0; column < properties.length; column++) {
        const property = properties[column];
        const value = next(property.lengthType ?? property.type, what);
        table[row + column] = value;
        if (!property.lengthType) continue;
        reader.requireRoom(value, 1, "entries of a list");
        if (property === indices && name === "face") {
          for (let j = 0; j < value; j++) polygons.addCorner(reader, next(property.type, "a vertex number"), vertices);
          polygons.endFace();
        } else if (property === indices && name === "tristrips") {
          addStrips(
            reader,
            polygons,
            Array.from({ length: value }, () => next(property.type, what)),
            vertices,
          );
        } else for (let j = 0; j < value; j++) next(property.type, what);
      }
      if (name !== "vertex") continue;
      for (let c = 0; c < 3; c++) vertex[c] = axes[c] < 0 ? 0 : table[row + axes[c]];
      polygons.addVertex(reader, vertex);
    }
    if (name === "vertex") for (const a of attributes(table, element, ["x", "y", "z"])) polygons.vertexData.push(a);
    else if (name === "face") for (const a of attributes(table, element, [])) polygons.faceData.push(a);
  }
  if (polygons.faceData.some(({ components, values }) => values.length !== components * polygons.ends.length)) {
    polygons.faceData.length = 0;
    polygons.warnings.push("The faces' properties are left out, since the triangle strips have none");
  }
  if (!reader.atEnd()) polygons.warnings.push("More follows the elements that the header announces");
  else if (!binary) polygons.noteOpenEnd(reader);
}
