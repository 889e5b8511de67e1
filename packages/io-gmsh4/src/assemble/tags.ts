import { type InputFile, NumberList, TagMap } from "@curved/bytes";
import type { CellGroup } from "@curved/functions";
import type { GmshTags, PeriodicLink } from "../gmsh-mesh.js";
import type { Content, ModelEntity } from "../parse/content.js";
import type { Cells } from "./cells.js";

function endOfRun(values: Int32Array, start: number, end: number): number {
  let i = start + 1;
  while (i < end && values[i] === values[start]) i++;
  return i;
}

/** The physical groups, by dimension and tag. A named group without elements is kept. */
export function physicalGroups({ runs, owners, entities, names }: Content, { cellOf }: Cells): CellGroup[] {
  const lists = new Map<string, NumberList<Int32Array>>();
  const listOf = (key: string): NumberList<Int32Array> => {
    if (!lists.has(key)) lists.set(key, new NumberList(Int32Array));
    return lists.get(key) as NumberList<Int32Array>;
  };
  for (const key of names.keys()) if (/^[0-3] /.test(key)) listOf(key);
  const listsOf = ({ physicals, seam }: ModelEntity, dimension: number): NumberList<Int32Array>[] =>
    [...new Set(physicals.map((tag) => `${dimension} ${Math.abs(tag)}`))]
      .filter((key) => !key.endsWith(" 0") || names.has(key))
      .filter((key) => !seam || names.get(key)?.startsWith("_part"))
      .map(listOf);
  const known: NumberList<Int32Array>[][][] = [[], [], [], []];
  let element = 0;
  for (const { kind, count } of runs) {
    const byEntity = known[kind.dimension];
    for (const end = element + count; element < end; ) {
      const owner = owners.data[element];
      const next = endOfRun(owners.data, element, end);
      byEntity[owner] ??= listsOf(entities[owner], kind.dimension);
      for (const list of byEntity[owner]) {
        const at = list.extend(next - element);
        list.data.set(cellOf.subarray(element, next), at);
      }
      element = next;
    }
  }
  const groups = [...lists].map(([key, list]) => {
    const [dimension, tag] = key.split(" ").map(Number);
    const name = names.get(key) || names.get(`* ${tag}`);
    return { dimension, tag, ...(name && { name }), cells: ascending(list.values()) };
  });
  return groups.sort((a, b) => a.dimension - b.dimension || a.tag - b.tag);
}

function ascending(cells: Int32Array): Int32Array {
  let i = 1;
  while (i < cells.length && cells[i - 1] < cells[i]) i++;
  return i >= cells.length ? cells : cells.sort().filter((cell, j) => cell !== cells[j - 1]);
}

/** Each cell's entity and partition. Of repeated elements the first counts, and an owned one before a ghost. */
export function cellTags(content: Content, { cellOf, count, dimension }: Cells): Omit<GmshTags, "periodicLinks"> {
  const { entities, owners, ghostEntities, ghostOwners, elementTags } = content;
  const isGhost = entities.map(
    (e) => e.ghost || (e.dimension === dimension && !e.partition && ghostEntities.has(e.tag)),
  );
  const [entityTags, partitions] = [new Int32Array(count), new Int32Array(count)];
  const owned = new Uint8Array(count);
  for (let element = 0; element < cellOf.length; element++) {
    const cell = cellOf[element];
    if (owned[cell]) continue;
    const owner = owners.data[element];
    entityTags[cell] = entities[owner].tag;
    partitions[cell] = entities[owner].partition;
    owned[cell] = isGhost[owner] ? 0 : 1;
  }
  // In a file of all partitions, each overlap's elements are there for their owner too.
  const present = new Set(content.overlaps.map(({ partition }) => partition));
  const byTag = present.size > 0 ? new TagMap(elementTags.values()) : undefined;
  for (const { tags } of content.overlaps) {
    for (const tag of tags) {
      const cell = cellOf[byTag?.indexOf(tag) ?? -1];
      if (cell !== undefined && !present.has(partitions[cell])) owned[cell] = 0;
    }
  }
  if (!owned.includes(0))
    return entities.some(({ partition }) => partition > 0) ? { entityTags, partitions } : { entityTags };
  const elements = new TagMap(elementTags.values());
  for (let i = 0; i < ghostOwners.length; i += 2) {
    const element = elements.indexOf(ghostOwners.data[i]);
    if (element >= 0) partitions[cellOf[element]] = ghostOwners.data[i + 1];
  }
  return { entityTags, partitions, ghosts: entityTags.map((_, cell) => cell).filter((cell) => !owned[cell]) };
}

/** The periodic links by points. A partition, or a file of only some groups, may name nodes that it lacks. */
export function periodicLinks(file: InputFile, { links }: Content, nodes: TagMap, warnings: string[]): PeriodicLink[] {
  let lost = 0;
  // A mesh that is repeated for each view repeats its links.
  const distinct = new Map(
    links.map((link) => [`${link.dimension} ${link.entity} ${link.master} ${link.pairs}`, link]),
  );
  const result = [...distinct.values()].map(({ position, pairs: tags, ...link }) => {
    if (link.transform?.some((x) => !Number.isFinite(x)))
      throw file.error("a periodic transform is not finite.", position);
    const all = Int32Array.from(tags, (tag) => nodes.indexOf(tag));
    const pairs = all.filter((p, i) => p >= 0 && all[i ^ 1] >= 0);
    lost += (all.length - pairs.length) / 2;
    return { ...link, pairs };
  });
  if (lost > 0) warnings.push(`Periodic pairs with a node that the file does not have are left out: ${lost}`);
  return result;
}
