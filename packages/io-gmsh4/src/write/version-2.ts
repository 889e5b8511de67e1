import { NumberList } from "@curved/bytes";
import { countRepeats } from "../assemble/cells.js";
import { type ElementKind, kindOf } from "../element-kinds.js";
import type { ListedRun } from "./data.js";
import type { Model, OutputMesh } from "./model.js";
import type { MshWriter } from "./msh-writer.js";

/** A run of elements with one physical tag, or with 0. */
export interface Listing extends ListedRun {
  physical: number;
}

/** An element of version 2 has one physical tag, so it is listed once for each of its groups, as Gmsh does. */
export function listingsOf({ runs }: Model): Listing[] {
  let next = 1;
  return runs.flatMap((run) =>
    (run.entity.physicals.length > 0 ? run.entity.physicals : [0]).map((physical) => {
      const firstTag = next;
      next += run.to - run.from;
      return { ...run, physical, firstTag };
    }),
  );
}

/** Elements on the same nodes cannot be told from one element that is listed for several groups. */
export function overlayWarnings({ blocks }: OutputMesh): string[] {
  const dimension = blocks.reduce((most, { type, order }) => Math.max(most, kindOf(type, order).dimension), 0);
  const byKind = new Map<ElementKind, NumberList<Int32Array>>();
  for (const { type, order, nodes } of blocks) {
    const kind = kindOf(type, order);
    if (kind.dimension < dimension || nodes.length === 0) continue;
    const list = byKind.get(kind) ?? new NumberList(Int32Array);
    const at = list.extend(nodes.length);
    list.data.set(nodes, at);
    byKind.set(kind, list);
  }
  const count = [...byKind].reduce((sum, [kind, list]) => sum + countRepeats(list.values(), kind.positions.length), 0);
  if (count === 0) return [];
  return [
    `Elements on the nodes of another are read back from version 2.2 as one with it: ${count}. Version 4.1 keeps them apart`,
  ];
}

export async function writeNodeList(out: MshWriter, { points }: OutputMesh): Promise<void> {
  out.lines("$Nodes", points.length / 3);
  await out.rows(0, points.length / 3, (p) => {
    out.int(p + 1);
    for (let c = 0; c < 3; c++) out.real(points[3 * p + c]);
  });
  out.endSection("Nodes");
}

export async function writeElementList(out: MshWriter, { blocks }: OutputMesh, listings: Listing[]): Promise<void> {
  out.lines(
    "$Elements",
    listings.reduce((sum, { from, to }) => sum + to - from, 0),
  );
  for (const { entity, physical, block, from, to, firstTag } of listings) {
    const { type, order, nodes } = blocks[block];
    const { number, positions } = kindOf(type, order);
    const tags = entity.parent ? [physical, entity.parent.tag, 1, entity.partition] : [physical, entity.tag];
    if (out.binary) for (const value of [number, to - from, tags.length]) out.int(value);
    const head = out.binary ? tags : [number, tags.length, ...tags];
    await out.rows(from, to, (cell) => {
      out.int(firstTag + cell - from);
      for (const value of head) out.int(value);
      for (let j = 0; j < positions.length; j++) out.int(nodes[cell * positions.length + positions[j]] + 1);
    });
  }
  out.endSection("Elements");
}

/** `$Periodic` is text in both encodings. */
export function writePeriodicList(out: MshWriter, { links, runs }: Model, warnings: string[]): void {
  if (links.length === 0) return;
  const listed = new Set(runs.map(({ entity }) => `${entity.dimension} ${(entity.parent ?? entity).tag}`));
  if (links.some(({ dimension, entity }) => dimension > 0 && !listed.has(`${dimension} ${entity}`))) {
    warnings.push(
      "The periodic pairs are written, but in version 2.2 Gmsh ignores those of sides that have no elements",
    );
  }
  out.lines("$Periodic", links.length);
  for (const { dimension, entity, master, transform, pairs } of links) {
    out.lines(
      `${dimension} ${entity} ${master}`,
      ...(transform ? [`Affine ${transform.join(" ")}`] : []),
      pairs.length / 2,
    );
    for (let i = 0; i < pairs.length; i += 2) out.lines(`${pairs[i] + 1} ${pairs[i + 1] + 1}`);
  }
  out.lines("$EndPeriodic");
}
