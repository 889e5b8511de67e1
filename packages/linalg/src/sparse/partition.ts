import { accumulate, type Lists, tally } from "./lists.js";

/**
 * The rows of a matrix: parts that are not coupled to each other, so that threads can work on them at once, and then
 * the separator between them. It does not depend on the number of threads, and so neither does a solver's result.
 */
export interface Partition {
  /** The row of each node. */
  readonly permutation: Int32Array;
  /** Part p has the rows from `bounds[p]` to `bounds[p + 1]`. The separator has the rest. */
  readonly bounds: readonly number[];
}

/** The nodes in the order of their first use, and the part of each: -1 until it is used. */
interface Sweep {
  readonly nodes: Int32Array;
  readonly parts: Int32Array;
  readonly separator: number;
  count: number;
}

/** Gives the nodes of some cliques to a part, or to the separator if another part has them too. */
function assignNodes({ offsets, items }: Lists, cliques: Int32Array, part: number, sweep: Sweep): number {
  const { nodes, parts, separator } = sweep;
  let { count } = sweep;
  for (let s = 0; s < cliques.length; s++) {
    for (let k = offsets[cliques[s]], end = offsets[cliques[s] + 1]; k < end; k++) {
      const node = items[k];
      if (parts[node] < 0) nodes[count++] = node;
      parts[node] = parts[node] < 0 || parts[node] === part ? part : separator;
    }
  }
  return count;
}

/** A counting sort by part. */
function sortByPart({ nodes, parts }: Sweep, next: Int32Array): Int32Array {
  const permutation = new Int32Array(nodes.length);
  for (let k = 0; k < nodes.length; k++) permutation[nodes[k]] = next[parts[nodes[k]]]++;
  return permutation;
}

/**
 * Numbers nodes as a sequence of cliques, such as elements, first uses them. `cuts` divides the sequence into parts
 * and a separator. A node belongs to a part if all its cliques do.
 */
export function partitionNodes(
  cliques: Lists,
  nodeCount: number,
  sequence: Int32Array,
  cuts: readonly number[],
): Partition {
  const separator = cuts.length - 1;
  const sweep = { nodes: new Int32Array(nodeCount), parts: new Int32Array(nodeCount).fill(-1), separator, count: 0 };
  for (const [part, start] of cuts.entries()) {
    sweep.count = assignNodes(cliques, sequence.subarray(start, cuts[part + 1]), part, sweep);
  }
  for (let node = 0; sweep.count < nodeCount; node++) {
    if (sweep.parts[node] >= 0) continue;
    sweep.nodes[sweep.count++] = node;
    sweep.parts[node] = separator;
  }
  const next = new Int32Array(separator + 2);
  tally(sweep.parts, next, 1);
  accumulate(next);
  return { bounds: Array.from(next.subarray(0, separator + 1)), permutation: sortByPart(sweep, next) };
}

/** Copies the numbers of each node to the place of its row, or back. */
export function permute(permutation: Int32Array, byNode: Float64Array, byRow: Float64Array, back: boolean): void {
  const width = byNode.length / permutation.length;
  for (let node = 0, k = 0; node < permutation.length; node++) {
    for (let c = 0, row = permutation[node] * width; c < width; c++, k++) {
      if (back) byNode[k] = byRow[row + c];
      else byRow[row + c] = byNode[k];
    }
  }
}
