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

/**
 * Keeps each element once, in place. Version 2 repeats an element for each of its groups, reversed if the group
 * holds its entity with a minus sign, so the order of the nodes does not count.
 */
export function uniqueCells({ runs, elementNodes, elementTags }: Content): Cells {
  const nodes = elementNodes.data;
  const total = elementTags.length;
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * total)));
  const [hashes, starts, cellOf] = [new Int32Array(total), new Int32Array(total), new Int32Array(total)];
  const kinds = new Uint8Array(total);
  const cells: Cells = { runs: [], count: 0, cellOf, dimension: 0 };
  let [element, from, to] = [0, 0, 0];
  for (const { kind, count } of runs) {
    const size = kind.positions.length;
    const [first, start] = [cells.count, to];
    for (let i = 0; i < count; i++, element++, from += size) {
      let hash = 0;
      for (let j = 0; j < size; j++) {
        const mixed = Math.imul(nodes[from + j] + 1, 0x9e3779b1);
        hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
      }
      let slot = (hash ^ (hash >>> 16)) & (slots.length - 1);
      for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
        const cell = slots[slot] - 1;
        if (hashes[cell] === hash && kinds[cell] === kind.number && sameSet(nodes, starts[cell], from, size)) break;
      }
      if (slots[slot] === 0) {
        if (to < from) nodes.copyWithin(to, from, from + size);
        hashes[cells.count] = hash;
        kinds[cells.count] = kind.number;
        starts[cells.count] = to;
        slots[slot] = ++cells.count;
        to += size;
      }
      cellOf[element] = slots[slot] - 1;
    }
    if (to > start) cells.runs.push({ kind, nodes: nodes.subarray(start, to), first, count: cells.count - first });
    cells.dimension = Math.max(cells.dimension, kind.dimension);
  }
  return cells;
}
