import { type ByteReader, quote, type ScalarType, scalarSize } from "@curved/bytes";

export interface PlyProperty {
  name: string;
  type: ScalarType;
  /** The type of the length, if it is a list. */
  lengthType?: ScalarType;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

const types = new Map<string, ScalarType>([
  ...(Object.keys(scalarSize) as ScalarType[]).map((type) => [type.toLowerCase(), type] as const),
  ["char", "Int8"],
  ["uchar", "UInt8"],
  ["short", "Int16"],
  ["ushort", "UInt16"],
  ["int", "Int32"],
  ["uint", "UInt32"],
  ["float", "Float32"],
  ["double", "Float64"],
]);

/** Reads the header, and sets the reader's byte order. */
export function readPlyHeader(reader: ByteReader): { binary: boolean; elements: PlyElement[] } {
  const readType = (): ScalarType => {
    const name = reader.word();
    const type = types.get(name.toLowerCase());
    if (!type) throw reader.error(`${quote(name)} is no PLY type.`);
    return type;
  };
  const elements: PlyElement[] = [];
  let format = "";
  for (reader.expect("ply"); !reader.accept("end_header"); reader.skipLine()) {
    if (reader.atEnd()) throw reader.expected("end_header");
    if (reader.accept("format")) format = reader.word().toLowerCase();
    else if (reader.accept("element")) {
      elements.push({ name: reader.word(), count: reader.integer("a number of elements"), properties: [] });
    } else if (reader.accept("property")) {
      const lengthType = reader.accept("list") ? readType() : undefined;
      const type = readType();
      if (elements.length === 0) throw reader.error("a property comes before any element.");
      elements[elements.length - 1].properties.push({ name: reader.word(), type, lengthType });
    }
  }
  if (!/^(?:ascii|binary_(?:little|big)_endian)$/.test(format))
    throw reader.error(`${quote(format)} is no PLY format.`);
  reader.littleEndian = format !== "binary_big_endian";
  // A header whose lines end in CR alone may be followed by data that starts like an LF.
  if (reader.bytes[3] === 13 && reader.bytes[4] !== 10) reader.position = Math.min(reader.position + 1, reader.end);
  else reader.skipLine();
  return { binary: format !== "ascii", elements };
}
