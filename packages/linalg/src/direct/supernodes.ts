import { groupBy } from "../sparse/lists.js";
import type { EliminationTree } from "./elimination-tree.js";

/** Columns that are eliminated in one front, in postorder. Sizes count nodes. */
export interface Supernodes {
  /** The supernode of each column of the elimination tree. */
  ofColumn: Int32Array;
  parents: Int32Array;
  widths: Int32Array;
  heights: Int32Array;
}

/** The share of zeros that a front with so many pivots may store. Small fronts cost more to assemble than to factorize. */
function allowedZeros(pivots: number): number {
  return pivots <= 8 ? 0.3 : pivots <= 32 ? 0.12 : 0.03;
}

/** Relaxed amalgamation (Ashcraft and Grimes): a child joins its parent if that stores few zeros. */
export function amalgamate({ parents, counts }: EliminationTree, blockSize: number): Supernodes {
  const count = parents.length;
  const { offsets, items: children } = groupBy(
    parents.map((parent) => (parent < 0 ? count : parent)),
    count + 1,
  );
  const [widths, heights, zeros] = [new Int32Array(count).fill(1), counts.slice(), new Float64Array(count)];
  const joins = new Uint8Array(count);
  const tryJoining = (child: number, j: number): void => {
    const [width, height] = [widths[child] + widths[j], widths[child] + heights[j]];
    const added = widths[child] * (height - heights[child]);
    const all = zeros[child] + zeros[j] + added;
    if (added > 0 && all > allowedZeros(width * blockSize) * width * (height - (width - 1) / 2)) return;
    widths[j] = width;
    heights[j] = height;
    zeros[j] = all;
    joins[child] = 1;
  };
  for (let j = 0; j < count; j++) {
    if (offsets[j] === offsets[j + 1]) continue;
    let best = children[offsets[j]];
    for (let k = offsets[j]; k < offsets[j + 1]; k++) if (counts[children[k]] > counts[best]) best = children[k];
    tryJoining(best, j);
    for (let k = offsets[j]; k < offsets[j + 1]; k++) if (children[k] !== best) tryJoining(children[k], j);
  }
  const tops = new Int32Array(count).map((_, j) => j).filter((j) => !joins[j]);
  const ofColumn = new Int32Array(count);
  for (let j = count - 1, next = tops.length; j >= 0; j--) ofColumn[j] = joins[j] ? ofColumn[parents[j]] : --next;
  return {
    ofColumn,
    parents: tops.map((j) => (parents[j] < 0 ? -1 : ofColumn[parents[j]])),
    widths: tops.map((j) => widths[j]),
    heights: tops.map((j) => heights[j]),
  };
}

/** The multiplications and additions of L D Lᵀ in a front. */
export function frontFlops(width: number, height: number): number {
  return (height ** 3 - (height - width) ** 3) / 3;
}

/** What assembling an entry of a front costs, in flops. */
export const ASSEMBLY_FLOPS = 20;
/** Threads share a front near the root less well than they share subtrees. */
const SHARED_EFFICIENCY = 0.6;
const MAX_SPLITS = 64;

/**
 * Gives each thread whole subtrees, and leaves the supernodes above them to all threads together (Geist and Ng).
 * Returns the thread of each supernode, or `threads` for those above.
 */
export function assignSubtrees(
  { parents, widths, heights }: Supernodes,
  blockSize: number,
  threads: number,
): Int32Array {
  const count = parents.length;
  const owners = new Int32Array(count);
  if (threads === 1) return owners;
  const own = Float64Array.from(
    widths,
    (width, s) => frontFlops(width, heights[s]) * blockSize + ASSEMBLY_FLOPS * heights[s] ** 2,
  );
  const work = own.slice();
  for (let s = 0; s < count; s++) if (parents[s] >= 0) work[parents[s]] += work[s];
  const { offsets, items } = groupBy(
    parents.map((parent) => (parent < 0 ? count : parent)),
    count + 1,
  );
  const childrenOf = (s: number): number[] => Array.from(items.subarray(offsets[s], offsets[s + 1]));
  let best = { time: Infinity, roots: [] as number[], threadOf: [] as number[] };
  for (let split = 0, roots = childrenOf(count), above = 0; split < MAX_SPLITS * threads && roots.length > 0; split++) {
    roots.sort((a, b) => work[b] - work[a]);
    const loads = new Array<number>(threads).fill(0);
    const threadOf = roots.map((root) => {
      const thread = loads.indexOf(Math.min(...loads));
      loads[thread] += work[root];
      return thread;
    });
    const time = Math.max(...loads) + above / (SHARED_EFFICIENCY * threads);
    if (time < best.time) best = { time, roots, threadOf };
    if (Math.max(...loads) < 1.02 * Math.min(...loads)) break;
    above += own[roots[0]];
    roots = roots.slice(1).concat(childrenOf(roots[0]));
  }
  owners.fill(-1);
  for (const [k, root] of best.roots.entries()) owners[root] = best.threadOf[k];
  for (let s = count - 1; s >= 0; s--) if (owners[s] < 0) owners[s] = parents[s] < 0 ? threads : owners[parents[s]];
  return owners;
}
