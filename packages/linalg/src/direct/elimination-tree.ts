import { inverted, type Lists } from "../sparse/lists.js";

/** The structure of a Cholesky factor, with its columns in postorder. */
export interface EliminationTree {
  /** The node of each column. */
  order: Int32Array;
  /** The first row below the diagonal of each column; -1 for a root. */
  parents: Int32Array;
  /** The entries of each column, with its diagonal. */
  counts: Int32Array;
}

/** Liu's algorithm, with path compression. */
function findParents({ offsets, items }: Lists, order: Int32Array): Int32Array {
  const positions = inverted(order);
  const [parents, ancestors] = [0, 1].map(() => new Int32Array(order.length).fill(-1));
  for (let j = 0; j < order.length; j++) {
    for (let k = offsets[order[j]]; k < offsets[order[j] + 1]; k++) {
      for (let i = positions[items[k]]; i >= 0 && i < j; ) {
        const next = ancestors[i];
        ancestors[i] = j;
        if (next < 0) parents[i] = j;
        i = next;
      }
    }
  }
  return parents;
}

/** The place of each column in a postorder, and the first place in its subtree. Parents come after their children. */
function postorder(parents: Int32Array): { places: Int32Array; firsts: Int32Array } {
  const sizes = new Int32Array(parents.length).fill(1);
  for (let j = 0; j < parents.length; j++) if (parents[j] >= 0) sizes[parents[j]] += sizes[j];
  const [places, firsts, ends] = [0, 1, 2].map(() => new Int32Array(parents.length));
  for (let j = parents.length - 1, end = parents.length; j >= 0; j--) {
    const parent = parents[j];
    places[j] = (parent < 0 ? end : ends[parent]) - 1;
    ends[j] = places[j];
    firsts[places[j]] = places[j] + 1 - sizes[j];
    if (parent < 0) end -= sizes[j];
    else ends[parent] -= sizes[j];
  }
  return { places, firsts };
}

/**
 * The method of Gilbert, Ng and Peyton, in time that hardly depends on the fill. A row of the factor is a subtree. It
 * counts 1 at each of its leaves, and -1 where two successive leaves meet and above its root; sums over subtrees remain.
 */
function columnCounts(
  { offsets, items }: Lists,
  order: Int32Array,
  parents: Int32Array,
  firsts: Int32Array,
): Int32Array {
  const positions = inverted(order);
  const counts = new Int32Array(order.length);
  const [lastSeen, lastLeaves, links] = [0, 1, 2].map(() => new Int32Array(order.length).fill(-1));
  for (let j = 0; j < order.length; j++) {
    for (let k = offsets[order[j]]; k < offsets[order[j] + 1]; k++) {
      const i = positions[items[k]];
      if (i < j) continue;
      if (lastSeen[i] < firsts[j]) {
        counts[j]++;
        let meeting = lastLeaves[i];
        for (; meeting >= 0 && links[meeting] >= 0; meeting = links[meeting]) {
          if (links[links[meeting]] >= 0) links[meeting] = links[links[meeting]];
        }
        if (meeting >= 0) counts[meeting]--;
        lastLeaves[i] = j;
      }
      lastSeen[i] = j;
    }
    links[j] = parents[j];
    if (parents[j] >= 0) counts[parents[j]] += counts[j] - 1;
  }
  return counts;
}

/** For a graph whose rows each have themselves among their items, and the node at each position. */
export function eliminationTree(graph: Lists, given: Int32Array): EliminationTree {
  const givenParents = findParents(graph, given);
  const { places, firsts } = postorder(givenParents);
  const [order, parents] = [0, 1].map(() => new Int32Array(given.length));
  for (let j = 0; j < given.length; j++) {
    order[places[j]] = given[j];
    parents[places[j]] = givenParents[j] < 0 ? -1 : places[givenParents[j]];
  }
  return { order, parents, counts: columnCounts(graph, order, parents, firsts) };
}
