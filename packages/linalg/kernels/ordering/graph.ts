import { Dissection, Ints } from "../records";

/** A stack of memory, and a source of random numbers. It lies at the start of the memory that it hands out. */
@unmanaged
export class Scratch {
  top: usize;
  end: usize;
  seed: u32;

  /** Room for some words, which are not cleared. */
  ints(count: i32): Ints {
    const start = this.top;
    this.top += (usize(count + 2) & ~1) << 2;
    return changetype<Ints>(start);
  }

  /** A number from 0 up to `count`, by a linear congruential generator. */
  random(count: i32): i32 {
    this.seed = this.seed * 1664525 + 1013904223;
    return i32((u64(this.seed) * u64(count)) >> 32);
  }
}

@unmanaged
export class Graph {
  size: i32;
  totalWeight: i32;
  weights: Ints;
  /** The edges of vertex v are from `offsets[v]` to `offsets[v + 1]` in `edges`: pairs of a neighbour and a weight. */
  offsets: Ints;
  edges: Ints;
}

/** A graph whose edges come last in the scratch memory. `close` gives them their room. */
function open(size: i32, scratch: Scratch): Graph {
  const graph = changetype<Graph>(scratch.ints(i32(offsetof<Graph>() >> 2)));
  graph.size = size;
  graph.totalWeight = 0;
  graph.weights = scratch.ints(size);
  graph.offsets = scratch.ints(size + 1);
  graph.offsets[0] = 0;
  graph.edges = changetype<Ints>(scratch.top);
  return graph;
}

function close(graph: Graph, scratch: Scratch): Graph {
  scratch.ints(graph.offsets[graph.size]);
  return graph;
}

/** The graph of the vertices at a range of positions. */
export function subgraph(whole: Dissection, from: i32, to: i32, scratch: Scratch): Graph {
  const graph = open(to - from, scratch);
  const edges = graph.edges;
  const positions = whole.positions;
  const neighbours = whole.neighbours;
  for (let v = 0, at = 0; v < graph.size; v++) {
    const vertex = whole.order[from + v];
    for (let k = whole.offsets[vertex], end = whole.offsets[vertex + 1]; k < end; k++) {
      const u = positions[neighbours[k]] - from;
      edges[at] = u;
      edges[at + 1] = 1;
      at += i32(u32(u) < u32(to - from)) << 1;
    }
    graph.offsets[v + 1] = at;
    graph.weights[v] = whole.weights[vertex];
    graph.totalWeight += whole.weights[vertex];
  }
  return close(graph, scratch);
}

/** Pairs each vertex with a free neighbour along its heaviest edge, or with itself. No pair is heavier than `limit`. */
function matchHeavyEdges(graph: Graph, limit: i32, partners: Ints, scratch: Scratch): void {
  const edges = graph.edges;
  const weights = graph.weights;
  partners.fill(-1, graph.size);
  for (let count = 0, v = scratch.random(graph.size); count < graph.size; count++, v = v + 1 < graph.size ? v + 1 : 0) {
    if (partners[v] >= 0) continue;
    let best = v;
    let heaviest = 0;
    for (let k = graph.offsets[v], end = graph.offsets[v + 1]; k < end; k += 2) {
      const u = edges[k];
      if (edges[k + 1] <= heaviest || partners[u] >= 0 || weights[u] + weights[v] > limit) continue;
      best = u;
      heaviest = edges[k + 1];
    }
    partners[v] = best;
    partners[best] = v;
  }
}

/** Contracts a heavy-edge matching. `coarseOf` gets the coarse vertex of each vertex. */
export function coarsen(graph: Graph, limit: i32, coarseOf: Ints, scratch: Scratch): Graph {
  const partners = scratch.ints(graph.size);
  matchHeavyEdges(graph, limit, partners, scratch);
  let size = 0;
  for (let v = 0; v < graph.size; v++) coarseOf[v] = partners[v] < v ? coarseOf[partners[v]] : size++;
  const places = scratch.ints(size).fill(-1, size);
  const coarse = open(size, scratch);
  const fineEdges = graph.edges;
  const edges = coarse.edges;
  coarse.totalWeight = graph.totalWeight;
  for (let v = 0, at = 0; v < graph.size; v++) {
    if (partners[v] < v) continue;
    const own = coarseOf[v];
    const start = at;
    for (let member = v; ; member = partners[v]) {
      for (let k = graph.offsets[member], end = graph.offsets[member + 1]; k < end; k += 2) {
        const u = coarseOf[fineEdges[k]];
        // A branch here would often be mispredicted.
        const isNew = places[u] < start;
        const place = select(at, places[u], isNew);
        edges[at + 1] = 0;
        edges[place] = u;
        edges[place + 1] += fineEdges[k + 1];
        places[u] = select(-1, place, u === own);
        at += (i32(isNew) & i32(u !== own)) << 1;
      }
      if (member === partners[v]) break;
    }
    coarse.offsets[own + 1] = at;
    coarse.weights[own] = graph.weights[v] + (partners[v] === v ? 0 : graph.weights[partners[v]]);
  }
  return close(coarse, scratch);
}
