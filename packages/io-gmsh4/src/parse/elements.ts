import type { TagMap } from "@curved/bytes";
import { type ElementKind, kindOfNumber } from "../element-kinds.js";
import type { Content } from "./content.js";
import type { MshReader } from "./msh-reader.js";
import { readBlockCounts, readBlockEntity } from "./nodes.js";

const foreignKinds: Record<number, string> = {
  34: "a polygon",
  35: "a polyhedron",
  69: "a polygon",
  140: "a trihedron",
};

/** Holds a chunk of element records; the largest element has 1000 nodes. */
const records = new Float64Array(8192);
/** The point that each number in `records` would stand for as a node tag. */
const points = new Int32Array(records.length);

function readKind(reader: MshReader): ElementKind {
  const number = reader.next("int", "an element type");
  const kind = kindOfNumber(number);
  if (kind) return kind;
  const what = foreignKinds[number] ?? "no Lagrange element of order 1 or more";
  throw reader.error(`element type ${number} is ${what}, which is not supported.`, "UNSUPPORTED");
}

/** Appends `count` elements to be filled, and returns the index of the first. */
function addElements(content: Content, kind: ElementKind, count: number): number {
  const last = content.runs[content.runs.length - 1];
  if (last?.kind === kind) last.count += count;
  else if (count > 0) content.runs.push({ kind, count });
  content.owners.extend(count);
  return content.elementTags.extend(count);
}

/**
 * Appends the points of the elements in `records[0..size)`, each of which has `skip` numbers before its nodes.
 * Returns the place of a node that does not exist, or -1.
 */
function addNodes({ elementNodes }: Content, nodes: TagMap, kind: ElementKind, skip: number, size: number): number {
  const { positions, complete } = kind;
  const count = positions.length;
  nodes.indicesOf(records, size, points);
  let to = elementNodes.extend((size / (skip + count)) * count);
  const { data } = elementNodes;
  for (let at = skip; at < size; at += skip + count, to += count) {
    for (let j = 0; j < count; j++) {
      const point = points[at + j];
      if (point < 0) return at + j;
      data[to + (complete ? positions[j] : j)] = point;
    }
  }
  return -1;
}

function missingNode(reader: MshReader, element: number, node: number): Error {
  return reader.error(`element ${element} refers to node ${node}, which the file does not have.`);
}

function readBlock(reader: MshReader, content: Content, nodes: TagMap): void {
  const [dimension, tag] = readBlockEntity(reader);
  const kind = readKind(reader);
  const width = 1 + kind.positions.length;
  const count = reader.count("elements", width * reader.width("tag"));
  const first = addElements(content, kind, count);
  const owner = content.modelEntity(dimension, tag);
  content.owners.data.fill(owner, first, first + count);
  content.elementNodes.reserve(count * (width - 1));
  const tags = content.elementTags.data;
  for (let e = first; e < first + count; ) {
    const start = reader.position;
    const size = Math.min(first + count - e, Math.floor(records.length / width)) * width;
    reader.fill("tag", records, "an element or node tag", 0, size);
    for (let at = 0; at < size; at += width) tags[e++] = records[at];
    const missing = addNodes(content, nodes, kind, 1, size);
    if (missing < 0) continue;
    reader.position = start;
    reader.fill("tag", records, "a node tag", 0, missing + 1);
    throw missingNode(reader, records[missing - (missing % width)], records[missing]);
  }
}

/** `$Elements` of version 4. */
export function readElementBlocks(reader: MshReader, content: Content, nodes: TagMap): void {
  const [blocks, total] = readBlockCounts(reader, "elements", 2 * reader.width("tag"));
  const before = content.elementTags.length;
  content.elementTags.reserve(total);
  content.owners.reserve(total);
  for (let block = 0; block < blocks; block++) readBlock(reader, content, nodes);
  const found = content.elementTags.length - before;
  if (found !== total) throw reader.error(`$Elements announces ${total} elements, but its blocks hold ${found}.`);
}

/** Finds the entity for the `count` tags in `records`: physical, elementary, then the partitions. */
function entityFinder(content: Content, version: number): (dimension: number, count: number) => number {
  let last = { dimension: -1, physical: 0, tag: 0, partition: 0, index: 0 };
  return (dimension, count) => {
    const physical = count > 0 ? records[0] : 0;
    const tag = count > 1 ? records[1] : 0;
    // From 2.2 on, the number of partitions comes first. A negative partition holds the element as a ghost.
    const slot = version < 2.2 ? 2 : 3;
    const partition = count > slot ? records[slot] : 0;
    if (
      dimension !== last.dimension ||
      physical !== last.physical ||
      tag !== last.tag ||
      partition !== last.partition
    ) {
      const index = content.entityIndex(`${dimension} ${tag} ${physical} ${partition}`, () => ({
        dimension,
        tag,
        physicals: physical === 0 ? [] : [physical],
        partition: Math.abs(partition),
        ghost: partition < 0,
      }));
      last = { dimension, physical, tag, partition, index };
    }
    return last.index;
  };
}

function readTagCount(reader: MshReader): number {
  const count = reader.count("tags of an element", 1, "int");
  if (count > 4096) throw reader.error(`an element has ${count} tags; the limit is 4096.`, "LIMIT_EXCEEDED");
  return count;
}

/** `$Elements` of version 2, or `$ELM` of version 1. */
export function readElementList(reader: MshReader, content: Content, nodes: TagMap): void {
  const total = reader.textCount("elements", 8);
  const findEntity = entityFinder(content, reader.version);
  const readRest = (tag: number, kind: ElementKind, tagCount: number): void => {
    // Version 1 has two tags, then the number of nodes.
    const skip = reader.version === 1 ? 3 : tagCount;
    reader.fill("int", records, "a tag of an element or node", 0, skip + kind.positions.length);
    const e = addElements(content, kind, 1);
    content.elementTags.data[e] = tag;
    content.owners.data[e] = findEntity(kind.dimension, tagCount);
    const missing = addNodes(content, nodes, kind, skip, skip + kind.positions.length);
    if (missing >= 0) throw missingNode(reader, tag, records[missing]);
  };
  for (let done = 0; done < total; ) {
    if (!reader.binary) {
      readRest(reader.integer("an element tag"), readKind(reader), reader.version === 1 ? 2 : readTagCount(reader));
      done++;
      continue;
    }
    const kind = readKind(reader);
    const count = reader.count("elements", 8, "int");
    const tagCount = readTagCount(reader);
    done += count;
    if (done > total) throw reader.error(`$Elements announces ${total} elements, but holds more.`);
    for (let i = 0; i < count; i++) readRest(reader.next("int", "an element tag"), kind, tagCount);
  }
}
