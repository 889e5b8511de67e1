// A vertex separator by the multilevel method of Karypis and Kumar: coarsen, cut, and refine on the way back.
import { Ints } from "../records";
import { coarsen, Graph, Scratch } from "./graph";
import { Heap } from "./heap";

/** The sides are 0 and 1. */
export const SEPARATOR: i32 = 2;
/** A graph of this size is cut directly, from this many random starts. */
const COARSEST = 48;
const STARTS = 4;
/** The share of the weight that a side may have. A small separator saves more than equal sides do. */
const LARGEST_SIDE = 0.6;
/** The moves that a pass makes past its best state, to leave a local minimum. */
const PATIENCE = 100;
const MAX_PASSES = 10;
/** Once a graph has shrunk by this factor, cuts are cheap, and the best of several is taken. */
const CHEAP_FACTOR = 24;
const ATTEMPTS = 4;

/** What the refinement needs, for graphs up to some size. */
@unmanaged
class Search {
  scratch: Scratch;
  heap: Heap;
  /** The vertices that have left the separator, and the complements of those that have entered it. */
  log: Ints;
  /** The weights of both sides and of the separator. */
  weights: Ints;
}

/** What moving a vertex out of the separator saves: its neighbours on the `other` side must enter it. */
function gainOf(graph: Graph, sides: Ints, v: i32, other: i32): i32 {
  let gain = graph.weights[v];
  for (let k = graph.offsets[v], end = graph.offsets[v + 1]; k < end; k += 2) {
    gain -= select(graph.weights[graph.edges[k]], 0, sides[graph.edges[k]] === other);
  }
  return gain;
}

function move(graph: Graph, sides: Ints, weights: Ints, v: i32, side: i32): void {
  weights[sides[v]] -= graph.weights[v];
  weights[side] += graph.weights[v];
  sides[v] = side;
}

/** A pass of Fiduccia and Mattheyses that moves the separator away from side `to`. Returns whether it got lighter. */
function improve(graph: Graph, sides: Ints, to: i32, search: Search): bool {
  const heap = search.heap;
  const log = search.log;
  const weights = search.weights;
  const other = 1 - to;
  const limit = i32(LARGEST_SIDE * f64(graph.totalWeight));
  for (let v = 0; v < graph.size; v++) if (sides[v] === SEPARATOR) heap.push(v, gainOf(graph, sides, v, other));
  const patience = min(PATIENCE, 2 * heap.size);
  const before = weights[SEPARATOR];
  let lightest = before;
  let imbalance = abs(weights[0] - weights[1]);
  let kept = 0;
  let logged = 0;
  for (let idle = 0; heap.size > 0 && idle <= patience; idle++) {
    const v = heap.pop();
    if (weights[to] + graph.weights[v] > limit) break;
    move(graph, sides, weights, v, to);
    log[logged++] = v;
    for (let k = graph.offsets[v]; k < graph.offsets[v + 1]; k += 2) {
      const u = graph.edges[k];
      if (sides[u] !== other) continue;
      move(graph, sides, weights, u, SEPARATOR);
      log[logged++] = ~u;
      for (let m = graph.offsets[u], end = graph.offsets[u + 1]; m < end; m += 2) {
        const w = graph.edges[m];
        if (heap.places[w] >= 0) heap.raise(w, heap.gains[w] + graph.weights[u]);
      }
      heap.push(u, gainOf(graph, sides, u, other));
    }
    if (
      weights[SEPARATOR] < lightest ||
      (weights[SEPARATOR] === lightest && abs(weights[0] - weights[1]) < imbalance)
    ) {
      lightest = weights[SEPARATOR];
      imbalance = abs(weights[0] - weights[1]);
      kept = logged;
      idle = 0;
    }
  }
  heap.clear();
  while (logged > kept) {
    const entry = log[--logged];
    move(graph, sides, weights, entry < 0 ? ~entry : entry, entry < 0 ? other : SEPARATOR);
  }
  return lightest < before;
}

function refine(graph: Graph, sides: Ints, search: Search): void {
  const weights = search.weights.fill(0, 3);
  for (let v = 0; v < graph.size; v++) weights[sides[v]] += graph.weights[v];
  const lighter = i32(weights[1] < weights[0]);
  for (let pass = 0, failures = 0; pass < MAX_PASSES && failures < 2; pass++) {
    failures = improve(graph, sides, (lighter + pass) & 1, search) ? 0 : failures + 1;
  }
}

/** Grows side 0 breadth first from a random vertex, to about half the weight. Its frontier is the separator. */
function grow(graph: Graph, sides: Ints, search: Search): void {
  const queue = search.log;
  sides.fill(1, graph.size);
  let start = search.scratch.random(graph.size);
  for (let head = 0, tail = 0, inside = 0, reached = 0; inside < graph.totalWeight - reached; head++) {
    if (head === tail) {
      while (sides[start] !== 1) start = (start + 1) % graph.size;
      queue[tail++] = start;
      reached += graph.weights[start];
    }
    const v = queue[head];
    sides[v] = 0;
    inside += graph.weights[v];
    for (let k = graph.offsets[v]; k < graph.offsets[v + 1]; k += 2) {
      const u = graph.edges[k];
      if (sides[u] !== 1) continue;
      sides[u] = SEPARATOR;
      queue[tail++] = u;
      reached += graph.weights[u];
    }
  }
}

/** Cuts a coarser graph and carries that over. False if the graph does not shrink, or the memory is used up. */
function cutCoarser(graph: Graph, sides: Ints, cheapSize: i32, search: Search): bool {
  const scratch = search.scratch;
  const top = scratch.top;
  const needed = usize(8 * graph.size + graph.offsets[graph.size] + 64) << 2;
  if (graph.size <= COARSEST || scratch.end - top < needed) return false;
  const coarseOf = scratch.ints(graph.size);
  const coarse = coarsen(graph, 2 * (graph.totalWeight / COARSEST) + 2, coarseOf, scratch);
  const shrinks = coarse.size < graph.size - graph.size / 16;
  if (shrinks) {
    const coarseSides = scratch.ints(coarse.size);
    cut(coarse, coarseSides, cheapSize, search);
    for (let v = 0; v < graph.size; v++) sides[v] = coarseSides[coarseOf[v]];
  }
  scratch.top = top;
  return shrinks;
}

function cut(graph: Graph, sides: Ints, cheapSize: i32, search: Search): void {
  const isCheap = graph.size <= cheapSize;
  const trial = search.scratch.ints(graph.size);
  let attempts = isCheap ? ATTEMPTS : 1;
  for (let attempt = 0, lightest = i32.MAX_VALUE; attempt < attempts; attempt++) {
    if (!cutCoarser(graph, trial, isCheap ? 0 : cheapSize, search)) {
      grow(graph, trial, search);
      attempts = STARTS;
    }
    refine(graph, trial, search);
    if (search.weights[SEPARATOR] >= lightest) continue;
    lightest = search.weights[SEPARATOR];
    sides.copy(trial, graph.size);
  }
}

/** The side of each vertex. No edge joins side 0 to side 1. */
export function separate(graph: Graph, scratch: Scratch): Ints {
  const search = changetype<Search>(scratch.ints(i32(offsetof<Search>() >> 2)));
  search.scratch = scratch;
  search.heap = Heap.create(graph.size, scratch);
  search.log = scratch.ints(2 * graph.size);
  search.weights = scratch.ints(3);
  const sides = scratch.ints(graph.size);
  cut(graph, sides, graph.size / CHEAP_FACTOR, search);
  return sides;
}
