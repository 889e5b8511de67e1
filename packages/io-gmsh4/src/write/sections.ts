import { kindOf } from "../element-kinds.js";
import type { Model, OutputEntity, OutputMesh } from "./model.js";
import type { MshWriter } from "./msh-writer.js";
import { quotedName } from "./names.js";

export function writePhysicalNames(out: MshWriter, { groups }: Model, warnings: string[]): void {
  const named = groups.filter(({ name }) => name);
  if (named.length === 0) return;
  const taken = new Set(named.map(({ name }) => name as string));
  out.lines("$PhysicalNames", named.length);
  for (const { dimension, tag, name = "" } of named)
    out.lines(`${dimension} ${tag} ${quotedName("Group", name, taken, warnings)}`);
  out.lines("$EndPhysicalNames");
}

async function writeEntityList(out: MshWriter, entities: OutputEntity[], untagged: Set<OutputEntity>): Promise<void> {
  for (const d of [0, 1, 2, 3]) out.size(entities.filter(({ dimension }) => dimension === d).length);
  const sorted = entities.toSorted((a, b) => a.dimension - b.dimension || a.tag - b.tag);
  await out.rows(0, sorted.length, (i) => {
    const { dimension, tag, parent, partition, box, physicals } = sorted[i];
    out.int(tag);
    if (parent) {
      out.int(dimension);
      out.int(parent.tag);
      out.list([partition]);
    }
    for (const x of box.slice(0, dimension === 0 ? 3 : 6)) out.real(Number.isFinite(x) ? x : 0);
    out.list(untagged.has(sorted[i]) ? [0] : physicals);
    if (dimension > 0) out.list([]);
  });
}

export async function writeEntities(out: MshWriter, { entities, runs }: Model): Promise<void> {
  // meshio refuses a file in which only some elements have physical tags. The others get 0, as in version 2.
  const used = runs.map(({ entity }) => entity);
  const untagged = new Set(
    used.some(({ physicals }) => physicals.length > 0) ? used.filter(({ physicals }) => physicals.length === 0) : [],
  );
  out.lines("$Entities");
  await writeEntityList(
    out,
    entities.filter(({ parent }) => !parent),
    untagged,
  );
  out.endSection("Entities");
  const pieces = entities.filter(({ parent }) => parent);
  if (pieces.length === 0) return;
  out.lines("$PartitionedEntities");
  out.size(pieces.reduce((most, { partition }) => Math.max(most, partition), 0));
  out.endRow();
  out.list([]);
  out.endRow();
  await writeEntityList(out, pieces, untagged);
  out.endSection("PartitionedEntities");
}

/** The numbers that head `$Nodes` and `$Elements`, for tags from 1 to `count`. */
function writeCounts(out: MshWriter, blocks: number, count: number): void {
  for (const value of [blocks, count, 1, count]) out.size(value);
  out.endRow();
}

function writeBlockHeader(out: MshWriter, { dimension, tag }: OutputEntity, kind: number, count: number): void {
  for (const value of [dimension, tag, kind]) out.int(value);
  out.size(count);
}

/** All nodes form one block, so that they keep their order. */
export async function writeNodes(out: MshWriter, { points }: OutputMesh, { runs }: Model): Promise<void> {
  const count = points.length / 3;
  const home = runs.reduce((best, run) => (run.entity.dimension > best.entity.dimension ? run : best));
  out.lines("$Nodes");
  writeCounts(out, 1, count);
  writeBlockHeader(out, home.entity, 0, count);
  await out.rows(0, count, (p) => out.size(p + 1));
  await out.points(points instanceof Float64Array ? points : new Float64Array(points));
  out.endSection("Nodes");
}

export async function writeElements(out: MshWriter, { blocks }: OutputMesh, { runs }: Model): Promise<void> {
  const last = runs[runs.length - 1];
  out.lines("$Elements");
  writeCounts(out, runs.length, last.firstCell + last.to);
  for (const { entity, block, firstCell, from, to } of runs) {
    const { type, order, nodes } = blocks[block];
    const { number, positions } = kindOf(type, order);
    writeBlockHeader(out, entity, number, to - from);
    await out.rows(from, to, (cell) => {
      out.size(firstCell + cell + 1);
      out.nodeTags(nodes, cell * positions.length, positions);
    });
  }
  out.endSection("Elements");
}

export async function writePeriodic(out: MshWriter, { links }: Model): Promise<void> {
  if (links.length === 0) return;
  out.lines("$Periodic");
  out.size(links.length);
  for (const { dimension, entity, master, transform = [], pairs } of links) {
    out.endRow();
    for (const value of [dimension, entity, master]) out.int(value);
    out.endRow();
    out.size(transform.length);
    for (const x of transform) out.real(x);
    out.endRow();
    out.size(pairs.length / 2);
    await out.rows(0, pairs.length / 2, (i) => {
      out.size(pairs[2 * i] + 1);
      out.size(pairs[2 * i + 1] + 1);
    });
  }
  out.endSection("Periodic");
}
