import type { ElementKind } from "../element-kinds.js";
import type { Content } from "../parse/content.js";

/** The file's elements without repeats. */
export interface Cells {
  /** Cells of one kind that follow each other, with the number of the first. */
  runs: { kind: ElementKind; nodes: Int32Array; first: number; count: number }[];
  count: number;
  /** For each of the file's elements, its cell. */
  cellOf: Int32Array;
  dimension: number;
}

function sameSet(nodes: Int32Array, a: number, b: number, size: number): boolean {
  let j = 0;
  while (j < size && nodes[a + j] === nodes[b + j]) j++;
  if (j === size) return true;
  const sorted = nodes.slice(a, a + size).sort();
  return nodes
    .slice(b, b + size)
    .sort()
    .every((node, i) => node === sorted[i]);
}

/** Writes a hash of each element that does not depend on the order of its nodes. */
function hashElements(nodes: Int32Array, size: number, hashes: Int32Array): void {
  for (let e = 0, at = 0; e < hashes.length; e++) {
    let hash = 0;
    for (const end = at + size; at < end; at++) {
      const mixed = Math.imul(nodes[at] + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed, mixed >>> 13)) | 0;
    }
    hashes[e] = hash ^ (hash >>> 16);
  }
}

/** For each element, the first one that is the `same`. */
function firstCopies(hashes: Int32Array, same: (a: number, b: number) => boolean): Int32Array {
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * hashes.length)));
  const mask = slots.length - 1;
  const first = new Int32Array(hashes.length);
  for (let e = 0; e < hashes.length; e++) {
    let slot = hashes[e] & mask;
    while (slots[slot] > 0 && !(hashes[slots[slot] - 1] === hashes[e] && same(slots[slot] - 1, e)))
      slot = (slot + 1) & mask;
    slots[slot] ||= e + 1;
    first[e] = slots[slot] - 1;
  }
  return first;
}

/** Turns the first copies of a run's elements into cell numbers, moves its new cells to the front, and counts them. */
function compact(nodes: Int32Array, size: number, cellOf: Int32Array, element: number, firstCell: number): number {
  let count = 0;
  for (let e = element, at = 0; at < nodes.length; e++, at += size) {
    if (cellOf[e] === e) {
      if (count * size < at) nodes.copyWithin(count * size, at, at + size);
      cellOf[e] = firstCell + count++;
    } else cellOf[e] = cellOf[cellOf[e]];
  }
  return count;
}

/** How many of these elements have the nodes of an earlier one, so that a reader takes them for repeats. */
export function countRepeats(nodes: Int32Array, size: number): number {
  const hashes = new Int32Array(nodes.length / size);
  hashElements(nodes, size, hashes);
  const first = firstCopies(hashes, (a, b) => sameSet(nodes, a * size, b * size, size));
  return first.reduce((count, own, e) => count + Number(own !== e), 0);
}

/**
 * Keeps each element once, in place. Version 2 repeats an element for each of its groups, reversed if the group
 * holds its entity with a minus sign, so the order of the nodes does not count. From version 4 on, a repeat of the
 * highest dimension also has the same tag: with another it is an element that overlays the first.
 */
export function uniqueCells({ runs, elementNodes, elementTags, version }: Content): Cells {
  const all = elementNodes.data;
  const hashes = new Int32Array(elementTags.length);
  const runOf = new Int32Array(elementTags.length);
  let [elements, taken] = [0, 0];
  const placed = runs.map(({ kind, count }, r) => {
    const size = kind.positions.length;
    const run = { kind, size, element: elements, start: taken, nodes: all.subarray(taken, taken + count * size) };
    hashElements(run.nodes, size, hashes.subarray(elements, elements + count));
    runOf.fill(r, elements, elements + count);
    elements += count;
    taken += count * size;
    return run;
  });
  const highest = runs.reduce((most, { kind }) => Math.max(most, kind.dimension), 0);
  const goesByTag = ({ dimension }: ElementKind): boolean => version >= 4 && dimension === highest;
  for (const { kind, element, nodes, size } of placed) {
    for (let e = element; goesByTag(kind) && e < element + nodes.length / size; e++) hashes[e] ^= elementTags.data[e];
  }
  const cellOf = firstCopies(hashes, (a, b) => {
    const [p, q] = [placed[runOf[a]], placed[runOf[b]]];
    const { size } = p;
    if (goesByTag(p.kind) && elementTags.data[a] !== elementTags.data[b]) return false;
    return p.kind === q.kind && sameSet(all, p.start + (a - p.element) * size, q.start + (b - q.element) * size, size);
  });
  const cells: Cells = { runs: [], count: 0, cellOf, dimension: 0 };
  for (const { kind, size, element, nodes } of placed) {
    const count = compact(nodes, size, cellOf, element, cells.count);
    if (count > 0) cells.runs.push({ kind, nodes: nodes.subarray(0, count * size), first: cells.count, count });
    cells.count += count;
    cells.dimension = Math.max(cells.dimension, kind.dimension);
  }
  return cells;
}
