import type { CellGroup, CellMesh } from "@curved/functions";
import { cellCount, cellDimensions, type GmshMesh, type PeriodicLink } from "../gmsh-mesh.js";
import { linkOf } from "../periodic.js";

/** A mesh to write, with as much of what Gmsh adds as is known. */
export type OutputMesh = CellMesh & Partial<GmshMesh>;

export interface OutputEntity {
  dimension: number;
  tag: number;
  physicals: number[];
  /** The lowest x, y, z, then the highest. */
  box: number[];
  /** For a piece of a partitioned entity. */
  parent?: OutputEntity;
  partition: number;
}

/** Cells `from..to` of one block and one entity. `firstCell` is the number of the block's first. */
export interface OutputRun {
  entity: OutputEntity;
  block: number;
  firstCell: number;
  from: number;
  to: number;
}

/** Gmsh puts entities into groups, not elements: so cells with the same tags form an entity. */
export interface Model {
  groups: CellGroup[];
  entities: OutputEntity[];
  runs: OutputRun[];
  links: PeriodicLink[];
}

function isTag(tag: number | undefined): tag is number {
  return Number.isInteger(tag) && (tag as number) > 0 && (tag as number) < 2 ** 31;
}

/** Hands out tags for each dimension: the one that is wanted if it is free, else one that nobody wants. */
function tagSource(reserved: Set<number>): (dimension: number, wanted?: number) => number {
  const taken = [0, 1, 2, 3].map(() => new Set<number>());
  const next = [1, 1, 1, 1];
  return (dimension, wanted) => {
    while (reserved.has(next[dimension])) next[dimension]++;
    const tag = isTag(wanted) && !taken[dimension].has(wanted) ? wanted : next[dimension]++;
    taken[dimension].add(tag);
    return tag;
  };
}

function validGroups(groups: CellGroup[], warnings: string[]): CellGroup[] {
  const claim = tagSource(new Set(groups.map(({ tag }) => tag)));
  return groups.map((group) => {
    const tag = claim(group.dimension, group.tag);
    if (tag !== group.tag)
      warnings.push(`Group ${group.tag} is written with the tag ${tag}: Gmsh's are positive and distinct`);
    return { ...group, tag };
  });
}

/** For each cell, the number of its set of physical tags. Each group splits the sets that it meets. */
function tagSets(groups: CellGroup[], dimensions: Uint8Array): { setOf: Int32Array; sets: number[][] } {
  const setOf = new Int32Array(dimensions.length);
  const sets: number[][] = [[]];
  for (const { dimension, tag, cells } of groups) {
    const split = new Map<number, number>();
    const known = sets.length;
    for (const cell of cells) {
      const set = setOf[cell];
      if (set >= known || dimensions[cell] !== dimension) continue;
      if (!split.has(set)) split.set(set, sets.push([...sets[set], tag]) - 1);
      setOf[cell] = split.get(set) as number;
    }
  }
  return { setOf, sets };
}

/** The distinct ones of some nodes, ascending: in that order the points are read several times as fast. */
function distinct(nodes: Int32Array, pointCount: number): Int32Array {
  const marks = new Int32Array(pointCount);
  for (let i = 0; i < nodes.length; i++) marks[nodes[i]] = 1;
  let count = 0;
  for (let p = 0; p < pointCount; p++) if (marks[p] === 1) marks[count++] = p;
  return marks.subarray(0, count);
}

function growBox(box: number[], points: Float64Array, nodes: Int32Array): void {
  const used = 12 * nodes.length > points.length ? distinct(nodes, points.length / 3) : nodes;
  // In parts that stay in the cache for the three coordinates.
  for (let at = 0; at < used.length; at += 4096) {
    for (let c = 0; c < 3; c++) growSide(box, c, points, used.subarray(at, at + 4096));
  }
}

function growSide(box: number[], c: number, points: Float64Array, nodes: Int32Array): void {
  let low = box[c];
  let high = box[3 + c];
  for (let i = 0; i < nodes.length; i++) {
    const x = points[3 * nodes[i] + c];
    if (x < low) low = x;
    if (x > high) high = x;
  }
  box[c] = low;
  box[3 + c] = high;
}

/** The entities, element blocks and periodic links of a mesh. Cells keep their order. */
export function modelOf(mesh: OutputMesh, warnings: string[]): Model {
  const { entityTags, partitions, points } = mesh;
  const dimensions = cellDimensions(mesh.blocks);
  const groups = validGroups(mesh.groups, warnings);
  const { setOf, sets } = tagSets(groups, dimensions);
  const seam = Math.max(0, dimensions.reduce((most, d) => Math.max(most, d), 0) - 1);
  const directions = (mesh.periodic ?? []).filter((pairs) => pairs.length > 0);
  const given = mesh.periodicLinks?.length
    ? mesh.periodicLinks
    : directions.map((pairs) => linkOf(pairs, points, seam));
  const reserved = new Set(given.flatMap(({ entity, master }) => [entity, master]));
  entityTags?.forEach((tag, cell) => void ((cell === 0 || tag !== entityTags[cell - 1]) && reserved.add(tag)));
  const claim = tagSource(reserved);
  const entities = new Map<string, OutputEntity>();
  const entityFor = (key: string, dimension: number, wanted: number, rest: Partial<OutputEntity>): OutputEntity => {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    const entity = entities.get(key) ?? {
      dimension,
      tag: claim(dimension, wanted),
      physicals: [],
      partition: 0,
      box,
      ...rest,
    };
    entities.set(key, entity);
    return entity;
  };

  const runs: OutputRun[] = [];
  let firstCell = 0;
  mesh.blocks.forEach((cells, block) => {
    const count = cellCount(cells);
    const size = cells.nodes.length / count;
    for (let from = 0, to = 1; from < count; from = to++) {
      const cell = firstCell + from;
      const [dimension, set, tag, partition] = [dimensions[cell], setOf[cell], entityTags?.[cell], partitions?.[cell]];
      // A point of the model is one node.
      for (; to < count && dimension > 0; to++) {
        const next = firstCell + to;
        if (setOf[next] !== set || entityTags?.[next] !== tag || partitions?.[next] !== partition) break;
      }
      const key = `${dimension} ${dimension === 0 ? cell : set} ${tag}`;
      const physicals = sets[set];
      const parent = entityFor(key, dimension, tag ?? 0, { physicals });
      const entity = isTag(partition)
        ? entityFor(`${key} ${partition}`, dimension, 0, { physicals, parent, partition })
        : parent;
      for (const { box } of new Set([parent, entity]))
        growBox(box, points, cells.nodes.subarray(from * size, to * size));
      runs.push({ entity, block, firstCell, from, to });
    }
    firstCell += count;
  });

  const existing = new Set([...entities.values()].map(({ dimension, tag }) => `${dimension} ${tag}`));
  const linked = (dimension: number, tag: number): number =>
    existing.has(`${dimension} ${tag}`)
      ? tag
      : entityFor(`link ${dimension} ${isTag(tag) ? tag : -entities.size}`, dimension, tag, {}).tag;
  const links = given.map((link) => ({
    ...link,
    entity: linked(link.dimension, link.entity),
    master: linked(link.dimension, link.master),
  }));
  return { groups, entities: [...entities.values()], runs, links };
}
