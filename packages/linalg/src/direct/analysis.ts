import type { Workspace } from "../runtime/workspace.js";
import { type BlockLists, wholeRows } from "../sparse/entries.js";
import { accumulate, groupBy, inverted, type Lists } from "../sparse/lists.js";
import { eliminationTree } from "./elimination-tree.js";
import { fillReducingOrder } from "./ordering.js";
import { amalgamate, assignSubtrees } from "./supernodes.js";

/** The assembly tree of a pattern. Nodes and supernodes are numbered as they are eliminated. */
export interface AssemblyTree {
  /** The matrix's row for each node. */
  order: Int32Array;
  /** Supernode s eliminates the nodes from `firstNodes[s]` to `firstNodes[s + 1]`. */
  firstNodes: Int32Array;
  /** The nodes in each front. */
  heights: Int32Array;
  children: Lists;
  /** Each thread has the supernodes between two of these. The last range is for all threads together. */
  partBounds: Int32Array;
}

/** The symbolic factorization, in time and memory that are in proportion to the matrix, not to its factors. */
export function analyse(workspace: Workspace, pattern: Lists, blockSize: number): AssemblyTree {
  const graph = wholeRows(pattern);
  const tree = eliminationTree(graph, fillReducingOrder(workspace, graph));
  const supernodes = amalgamate(tree, blockSize);
  const count = supernodes.parents.length;
  const parts = groupBy(assignSubtrees(supernodes, blockSize, workspace.threads), workspace.threads + 1);
  const numbers = inverted(parts.items);
  const columns = groupBy(
    supernodes.ofColumn.map((s) => numbers[s]),
    count,
  );
  const parents = parts.items.map((s) => (supernodes.parents[s] < 0 ? count : numbers[supernodes.parents[s]]));
  return {
    order: columns.items.map((j) => tree.order[j]),
    firstNodes: columns.offsets,
    heights: parts.items.map((s) => supernodes.heights[s]),
    children: groupBy(parents, count + 1),
    partBounds: parts.offsets,
  };
}

/** For each node, the blocks of its column on and below the diagonal. */
export function columnBlocks({ offsets, items }: Lists, { order }: AssemblyTree): BlockLists {
  const positions = inverted(order);
  const columnOf = new Int32Array(items.length);
  const rowOf = new Int32Array(items.length);
  for (let i = 0; i < order.length; i++) {
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      const j = positions[items[k]];
      columnOf[k] = Math.min(positions[i], j);
      rowOf[k] = 2 * Math.max(positions[i], j) + Number(positions[i] < j);
    }
  }
  const { offsets: starts, items: sources } = groupBy(columnOf, order.length);
  for (let at = 0; at < sources.length; at++) {
    columnOf[at] = rowOf[sources[at]] >> 1;
    sources[at] = 2 * sources[at] + (rowOf[sources[at]] & 1);
  }
  return { offsets: starts, items: columnOf, sources };
}

/** For each supernode, the later nodes in its front, ascending: those of its columns and of its children's fronts. */
export function frontBorders(columns: Lists, { firstNodes, heights, children }: AssemblyTree): Lists {
  const offsets = new Int32Array(heights.length + 1);
  for (let s = 0; s < heights.length; s++) offsets[s + 1] = heights[s] - (firstNodes[s + 1] - firstNodes[s]);
  accumulate(offsets);
  const items = new Int32Array(offsets[heights.length]);
  const lastFronts = new Int32Array(firstNodes[heights.length]).fill(-1);
  // An insertion sort, since the nodes come in long ascending runs.
  const insert = (s: number, source: Int32Array, from: number, to: number, filled: number): number => {
    let end = filled;
    for (let k = from; k < to; k++) {
      const node = source[k];
      if (node < firstNodes[s + 1] || lastFronts[node] === s) continue;
      lastFronts[node] = s;
      let at = end++;
      for (; at > offsets[s] && items[at - 1] > node; at--) items[at] = items[at - 1];
      items[at] = node;
    }
    return end;
  };
  for (let s = 0; s < heights.length; s++) {
    let end = offsets[s];
    for (let k = children.offsets[s]; k < children.offsets[s + 1]; k++) {
      end = insert(s, items, offsets[children.items[k]], offsets[children.items[k] + 1], end);
    }
    insert(s, columns.items, columns.offsets[firstNodes[s]], columns.offsets[firstNodes[s + 1]], end);
  }
  return { offsets, items };
}
