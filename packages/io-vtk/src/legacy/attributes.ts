import { quote } from "@curved/bytes";
import type { LegacyReader } from "./legacy-reader.js";

/** An array with its name. It has no values if they are no numbers. */
export interface LegacyArray {
  name: string;
  type: string;
  components: number;
  tuples: number;
  values?: Float64Array;
}

/** The attributes whose header is a name and a type, with their numbers of components. */
const FIXED = new Map(
  Object.entries({ vectors: 3, normals: 3, tensors: 9, tensors6: 6, global_ids: 1, pedigree_ids: 1, edge_flags: 1 }),
);

/** Reads an array's data, from the end of its header. */
function withData(reader: LegacyReader, array: LegacyArray): LegacyArray {
  const { name, type, components, tuples } = array;
  if (components < 1) throw reader.error(`the array ${quote(name)} has no components.`);
  let values: Float64Array | undefined;
  if (["string", "utf8_string", "variant"].includes(type)) reader.skipTexts(type, components * tuples);
  else {
    reader.startData();
    values = reader.values(type, components * tuples, `numbers of the array ${quote(name)}`);
  }
  reader.skipMetadata(components);
  return { ...array, values };
}

/** The arrays after the keyword FIELD. */
export function readField(reader: LegacyReader): LegacyArray[] {
  reader.name();
  const arrays: LegacyArray[] = [];
  for (let left = reader.count("arrays"); left > 0; left--) {
    const name = reader.name();
    if (name === "NULL_ARRAY") continue;
    const [components, tuples] = [reader.count("components"), reader.count("tuples")];
    arrays.push(withData(reader, { name, components, tuples, type: reader.keyword() }));
  }
  return arrays;
}

function readScalars(reader: LegacyReader, tuples: number): LegacyArray {
  const [name, type] = [reader.name(), reader.keyword()];
  const hasCount = !reader.atLineEnd() && reader.bytes[reader.position] <= 57;
  const components = hasCount ? reader.count("components") : 1;
  if (reader.follows("LOOKUP_TABLE")) reader.word();
  return withData(reader, { name, type, components, tuples });
}

/** Colours are bytes in binary data, and shares of 255 in text. Like VTK, this gives the bytes. */
function readColours(reader: LegacyReader, name: string, components: number, tuples: number): LegacyArray {
  const array = withData(reader, { name, components, tuples, type: reader.binary ? "unsigned_char" : "float" });
  return reader.binary ? array : { ...array, values: array.values?.map((share) => Math.round(255 * share)) };
}

/** The arrays of the attribute that a keyword starts, for so many points or cells; undefined if it starts none. */
export function readAttribute(reader: LegacyReader, keyword: string, tuples: number): LegacyArray[] | undefined {
  const components = FIXED.get(keyword);
  if (components) return [withData(reader, { name: reader.name(), type: reader.keyword(), components, tuples })];
  switch (keyword) {
    case "field":
      return readField(reader);
    case "scalars":
      return [readScalars(reader, tuples)];
    case "color_scalars":
      return [readColours(reader, reader.name(), reader.count("components"), tuples)];
    case "texture_coordinates":
      return [
        withData(reader, {
          name: reader.name(),
          components: reader.count("components"),
          type: reader.keyword(),
          tuples,
        }),
      ];
    case "lookup_table":
      readColours(reader, reader.name(), 4, reader.count("colours"));
      return [];
    default:
      return undefined;
  }
}
