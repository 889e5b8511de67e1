import { DissectionRecord, Kernels } from "../generated/kernels.js";
import type { Workspace } from "../runtime/workspace.js";
import { groupBy, type Lists, range } from "../sparse/lists.js";

/** A row with more than this times √n neighbours is dense, and comes last (Amestoy, Davis and Duff). */
const DENSE_FACTOR = 10;
/** A node follows no neighbour with more than this many times its degree: those that follow one are not dissected. */
const FOLLOWER_RATIO = 32;
/** A node's weight, which its leaders share. */
const NODE_WEIGHT = 6;
/** The pieces for each thread, once the graph is cut that far. */
const PIECES = 4;

/** The nodes that are ordered by dissection, and for every node the leaders that it follows. */
interface Compression {
  leaders: Int32Array;
  /** For each leader, the other nodes whose neighbours are all its neighbours too. */
  followers: Lists;
}

function degreesOf({ offsets }: Lists): Int32Array {
  return offsets.subarray(1).map((end, i) => end - offsets[i]);
}

/**
 * A node whose neighbours are all neighbours of v can go just before v, and adds no fill to v's. So the nodes inside the
 * edges, faces and cells of elements follow their corners, and the graph that is left is that of order 1.
 */
function compress({ offsets, items }: Lists, byDegree: Int32Array, degrees: Int32Array, dense: number): Compression {
  const marks = new Int32Array(degrees.length).fill(-1);
  const follows = new Uint8Array(degrees.length);
  const [leaders, starts, followers]: number[][] = [[], [0], []];
  for (let rank = degrees.length - 1; rank >= 0; rank--) {
    const v = byDegree[rank];
    if (follows[v] || degrees[v] > dense) continue;
    for (let k = offsets[v]; k < offsets[v + 1]; k++) marks[items[k]] = v;
    for (let k = offsets[v]; k < offsets[v + 1]; k++) {
      const u = items[k];
      if (u === v || degrees[u] > degrees[v] || FOLLOWER_RATIO * degrees[u] < degrees[v]) continue;
      let m = offsets[u];
      while (m < offsets[u + 1] && marks[items[m]] === v) m++;
      if (m < offsets[u + 1]) continue;
      follows[u] = 1;
      followers.push(u);
    }
    leaders.push(v);
    starts.push(followers.length);
  }
  return {
    leaders: Int32Array.from(leaders),
    followers: { offsets: Int32Array.from(starts), items: Int32Array.from(followers) },
  };
}

/** The graph of the leaders, numbered like their nodes, since those lie close together in memory. */
function leaderGraph(
  { offsets, items }: Lists,
  { leaders, followers }: Compression,
): Lists & { nodes: Int32Array; sizes: Int32Array } {
  const nodes = leaders.toSorted();
  const [numbers, leaderCounts] = [-1, 0].map((value) => new Int32Array(offsets.length - 1).fill(value));
  for (let v = 0; v < nodes.length; v++) numbers[nodes[v]] = v;
  for (let k = 0; k < followers.items.length; k++) leaderCounts[followers.items[k]]++;
  const sizes = new Int32Array(nodes.length);
  for (let l = 0; l < leaders.length; l++) {
    let share = 1;
    for (let k = followers.offsets[l]; k < followers.offsets[l + 1]; k++) share += 1 / leaderCounts[followers.items[k]];
    sizes[numbers[leaders[l]]] = Math.round(NODE_WEIGHT * share);
  }
  const [starts, neighbours] = [new Int32Array(nodes.length + 1), new Int32Array(items.length)];
  for (let v = 0, at = 0; v < nodes.length; starts[++v] = at) {
    for (let k = offsets[nodes[v]]; k < offsets[nodes[v] + 1]; k++) {
      if (numbers[items[k]] >= 0 && numbers[items[k]] !== v) neighbours[at++] = numbers[items[k]];
    }
  }
  return { offsets: starts, items: neighbours.subarray(0, starts[nodes.length]), nodes, sizes };
}

/** The position of each vertex by nested dissection. The first cuts are made one level at a time, to feed the threads. */
function dissect(workspace: Workspace, { offsets, items }: Lists, weights: Int32Array): Int32Array {
  const size = weights.length;
  // Room for the graph, its coarser ones and the search. With less, coarsening would stop early.
  const scratchBytes = 4 * (40 * size + 10 * items.length) + 2 ** 16;
  const positions = workspace.putWords(range(size));
  const whole = workspace.putRecord(DissectionRecord, {
    size,
    offsets: workspace.putWords(offsets),
    neighbours: workspace.putWords(items),
    weights: workspace.putWords(weights),
    order: workspace.putWords(range(size)),
    positions,
    scratchBytes,
  });
  const haloBits = workspace.perThread(4 * size);
  const memory = workspace.putWords(Array.from({ length: workspace.threads }, () => workspace.reserve(scratchBytes)));
  let ranges = [{ from: 0, to: size }];
  while (workspace.threads > 1 && ranges.length < PIECES * workspace.threads && ranges.length > 0) {
    const tasks = ranges.map((piece) => ({
      ...piece,
      args: { whole, halves: workspace.allocate(8), memory, haloBits },
    }));
    workspace.runTasks(Kernels.dissect, tasks);
    ranges = tasks.flatMap(({ from, args }) => {
      const [middle, end] = workspace.words(args.halves, 2);
      return [
        { from, to: middle },
        { from: middle, to: end },
      ].filter((piece) => piece.from < piece.to);
    });
  }
  ranges.sort((a, b) => b.to - b.from - (a.to - a.from));
  workspace.runTasks(
    Kernels.dissect,
    ranges.map((piece) => ({ ...piece, args: { whole, halves: 0, memory, haloBits } })),
  );
  return workspace.words(positions, size).slice();
}

/** An order of elimination with little fill: the node at each position. Each row of `graph` has itself among its items. */
export function fillReducingOrder(workspace: Workspace, graph: Lists): Int32Array {
  const degrees = degreesOf(graph);
  const count = degrees.length;
  const byDegree = groupBy(degrees, count + 1).items;
  const compression = compress(graph, byDegree, degrees, DENSE_FACTOR * Math.sqrt(count) + NODE_WEIGHT);
  const { leaders, followers } = compression;
  const { nodes, sizes, ...small } = leaderGraph(graph, compression);
  const positions = workspace.scoped(() => dissect(workspace, small, sizes));
  // Each node goes with its first leader, and among those the nodes with few neighbours go first.
  const keys = new Int32Array(count).fill(nodes.length);
  for (let v = 0; v < nodes.length; v++) keys[nodes[v]] = positions[v];
  for (let l = 0; l < leaders.length; l++) {
    for (let k = followers.offsets[l]; k < followers.offsets[l + 1]; k++) {
      keys[followers.items[k]] = Math.min(keys[followers.items[k]], keys[leaders[l]]);
    }
  }
  return groupBy(
    byDegree.map((node) => keys[node]),
    nodes.length + 1,
  ).items.map((rank) => byDegree[rank]);
}
