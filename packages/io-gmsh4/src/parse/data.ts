import { NumberList } from "@curved/bytes";
import { unpadded } from "../padding.js";
import type { Content, DataSection } from "./content.js";
import type { MshReader } from "./msh-reader.js";

/** Gmsh numbers its shapes up to 13. */
const MOST_TOPOLOGIES = 32;

function readTags<Tag>(reader: MshReader, what: string, read: () => Tag): Tag[] {
  const count = reader.integer(`the number of ${what}`);
  reader.requireRoom(count, 2, what);
  return Array.from({ length: count }, read);
}

/** `$NodeData`, `$ElementData` or `$ElementNodeData`. The header is text, and tags are `int` in every version. */
export function readData(reader: MshReader, { data, schemes }: Content, location: DataSection["location"]): void {
  const { position } = reader;
  const [name = "", scheme, note = ""] = readTags(reader, "string tags", () => reader.name());
  const [time = 0] = readTags(reader, "real tags", () => reader.number("a time"));
  const [step, components, count, partition = 0] = readTags(reader, "integer tags", () =>
    reader.integer("an integer tag"),
  );
  if (count === undefined) throw reader.error("data needs three integer tags: step, components and entries.");
  if (components < 1) throw reader.error(`data cannot have ${components} components.`);
  if (components > reader.bytes.length) {
    throw reader.error(`${components} components are too many for a file of this size.`, "LIMIT_EXCEEDED");
  }
  reader.startData();
  const valueBytes = components * reader.width("real");
  reader.requireRoom(count, reader.width("int") + valueBytes, "entries of data");
  const tags = new Float64Array(count);
  const sizes = new Int32Array(location === "cellNode" ? count : 0);
  const values = new NumberList(Float64Array);
  values.reserve(count * components);
  for (let i = 0; i < count; i++) {
    reader.fill("int", tags, "a tag", i, i + 1);
    if (location === "cellNode") sizes[i] = reader.count("nodes of an element", valueBytes, "int");
    const at = values.extend(location === "cellNode" ? sizes[i] * components : components);
    reader.fill("real", values.data, "a value", at, values.length);
  }
  if (scheme !== undefined && !schemes.has(scheme)) schemes.set(scheme, new Map());
  data.push({
    location,
    name,
    schemes: scheme === undefined ? undefined : schemes.get(scheme),
    partition,
    time,
    step,
    tags,
    sizes,
    position,
    ...unpadded(values.values(), components, note),
  });
}

function readMatrix(reader: MshReader): Float64Array[] {
  const rows = reader.integer("a number of rows");
  const columns = reader.integer("a number of columns");
  reader.requireRoom(columns, 2, "columns");
  reader.requireRoom(rows, 2 * Math.max(columns, 1), "rows");
  const entries = new Float64Array(rows * columns);
  reader.numbers(entries, "an entry of a matrix");
  return Array.from({ length: rows }, (_, i) => entries.subarray(i * columns, (i + 1) * columns));
}

/** `$InterpolationScheme`, which is always text: the functions that `$ElementNodeData` has coefficients for. */
export function readScheme(reader: MshReader, { schemes }: Content): void {
  const name = reader.name();
  const earlier = schemes.get(name);
  const byTopology = earlier?.size === 0 ? earlier : new Map(earlier);
  schemes.set(name, byTopology);
  readTags(reader, "element topologies", () => {
    const topology = reader.integer("an element topology");
    if (topology < 0 || topology > MOST_TOPOLOGIES) throw reader.error(`there is no element topology ${topology}.`);
    const [coefficients, exponents] = readTags(reader, "matrices", () => readMatrix(reader));
    if (exponents && coefficients[0]?.length === exponents.length) {
      byTopology.set(topology, { coefficients, exponents });
    }
  });
}
