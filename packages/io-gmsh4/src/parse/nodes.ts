import { TagMap } from "@curved/bytes";
import type { Content } from "./content.js";
import type { MshReader } from "./msh-reader.js";

const skipped = new Float64Array(3);
const CHUNK = 1024;

function firstNotFinite(values: Float64Array, from: number, to: number): number {
  for (let i = from; i < to; i++) if (values[i] * 0 !== 0) return i;
  return -1;
}

/** Reads the coordinates of nodes `from..to`, which follow each other. */
function readCoordinates(reader: MshReader, { points, nodeTags }: Content, from: number, to: number): void {
  const { data } = points;
  for (let first = 3 * from; first < 3 * to; first += 3 * CHUNK) {
    const start = reader.position;
    const last = Math.min(first + 3 * CHUNK, 3 * to);
    reader.fill("real", data, "a coordinate", first, last);
    const i = firstNotFinite(data, first, last);
    if (i < 0) continue;
    reader.position = start;
    reader.fill("real", data, "a coordinate", first, i + 1);
    throw reader.error(`node ${nodeTags.data[Math.floor(i / 3)]} has the coordinate ${data[i]}.`);
  }
}

/** Appends `count` nodes to be filled, and returns the index of the first. */
function addNodes({ points, nodeTags }: Content, count: number): number {
  points.extend(3 * count);
  return nodeTags.extend(count);
}

/** Nodes with their tags in front, each followed by `parameters()` numbers that are of no use here. */
function readTaggedNodes(reader: MshReader, content: Content, count: number, parameters: () => number): void {
  for (let n = addNodes(content, count); n < content.nodeTags.length; n++) {
    reader.fill("tag", content.nodeTags.data, "a node tag", n, n + 1);
    readCoordinates(reader, content, n, n + 1);
    const extra = parameters();
    if (extra > 0) reader.fill("real", skipped, "a parametric coordinate", 0, extra);
  }
}

function nodeBytes(reader: MshReader): number {
  return reader.width("tag") + 3 * reader.width("real");
}

/** `$Nodes` or `$ParametricNodes` of versions 1 and 2. */
export function readNodeList(reader: MshReader, content: Content, parametric: boolean): void {
  readTaggedNodes(reader, content, reader.textCount("nodes", nodeBytes(reader)), () => {
    if (!parametric) return 0;
    const dimension = reader.dimension();
    reader.next("int", "an entity tag");
    return dimension % 3;
  });
}

/** The header of `$Nodes` or `$Elements` in version 4. */
export function readBlockCounts(reader: MshReader, what: string, bytesEach: number): [blocks: number, total: number] {
  reader.startData();
  const blocks = reader.count("blocks", 4 * reader.width("int"));
  const total = reader.count(what, bytesEach);
  if (reader.version > 4) reader.fill("size", skipped, "the lowest and the highest tag", 0, 2);
  return [blocks, total];
}

/** The entity that heads a block. Version 4.0 has the tag first. */
export function readBlockEntity(reader: MshReader): [dimension: number, tag: number] {
  if (reader.version > 4) return [reader.dimension(), reader.next("int", "an entity tag")];
  const tag = reader.next("int", "an entity tag");
  return [reader.dimension(), tag];
}

/** `$Nodes` of version 4. */
export function readNodeBlocks(reader: MshReader, content: Content): void {
  const [blocks, total] = readBlockCounts(reader, "nodes", nodeBytes(reader));
  const before = content.nodeTags.length;
  content.points.reserve(3 * total);
  content.nodeTags.reserve(total);
  for (let block = 0; block < blocks; block++) {
    const [dimension] = readBlockEntity(reader);
    const parameters = reader.next("int", "the parametric flag") === 0 ? 0 : dimension;
    const count = reader.count("nodes", nodeBytes(reader));
    if (reader.version === 4) {
      readTaggedNodes(reader, content, count, () => parameters);
      continue;
    }
    const first = addNodes(content, count);
    reader.fill("tag", content.nodeTags.data, "a node tag", first, first + count);
    if (parameters === 0) readCoordinates(reader, content, first, first + count);
    for (let n = first; parameters > 0 && n < first + count; n++) {
      readCoordinates(reader, content, n, n + 1);
      reader.fill("real", skipped, "a parametric coordinate", 0, parameters);
    }
  }
  const found = content.nodeTags.length - before;
  if (found !== total) throw reader.error(`$Nodes announces ${total} nodes, but its blocks hold ${found}.`);
}

/** The map from tags to points. A node may be listed again, as partitions do, but only at the same place. */
export function mapNodes(reader: MshReader, { nodeTags, points }: Content): TagMap {
  const tags = nodeTags.values();
  const map = new TagMap(tags);
  if (map.highest > Number.MAX_SAFE_INTEGER) throw reader.error("a node tag exceeds 2^53.", "LIMIT_EXCEEDED");
  for (let n = 0; map.repeats && n < tags.length; n++) {
    const first = map.indexOf(tags[n]);
    for (let c = 0; c < 3; c++) {
      if (points.data[3 * n + c] === points.data[3 * first + c]) continue;
      throw reader.file.error(`two nodes at different places have the tag ${tags[n]}.`);
    }
  }
  return map;
}

/** Removes the nodes from `start` on that are `known` already, and counts those that remain. */
export function dropKnownNodes(reader: MshReader, { nodeTags, points }: Content, known: TagMap, start: number): number {
  let end = start;
  for (let n = start; n < nodeTags.length; n++) {
    const first = known.indexOf(nodeTags.data[n]);
    if (first < 0) {
      nodeTags.data[end] = nodeTags.data[n];
      points.data.copyWithin(3 * end++, 3 * n, 3 * n + 3);
    } else if ([0, 1, 2].some((c) => points.data[3 * n + c] !== points.data[3 * first + c])) {
      const advice = "Is this several files in one? Save each mesh to its own";
      throw reader.error(`nodes follow the elements, and node ${nodeTags.data[n]} is now at another place. ${advice}.`);
    }
  }
  [nodeTags.length, points.length] = [end, 3 * end];
  return end - start;
}
