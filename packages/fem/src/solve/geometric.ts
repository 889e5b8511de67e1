import { LagrangeSpace } from "@curved/functions";
import { elementTypes } from "@curved/geometry";
import type { ParentLink } from "@curved/grid";
import { ListBuilder, type Lists, pick, range } from "../sparse/lists.js";

/** A refinement that adds few elements is not worth a level. */
const LEAST_GROWTH = 1.8;

/** The next coarser space: a lower order on the same grid, and from order 1 the grid before refinement. */
export function coarserSpace({ grid, order, continuous }: LagrangeSpace): LagrangeSpace | undefined {
  const { referenceGrid } = grid;
  if (order > 1) return new LagrangeSpace(referenceGrid, { order: Math.floor(order / 2), continuous });
  const { coarser } = referenceGrid;
  return coarser && grid.size() >= LEAST_GROWTH * coarser.size()
    ? new LagrangeSpace(coarser, { continuous })
    : undefined;
}

/**
 * The coarse basis functions that do not vanish at a fine node, for each kind of element: list `firsts[kind] + n` is
 * for its node n.
 */
function localWeights(
  fine: LagrangeSpace,
  coarse: LagrangeSpace,
  link: ParentLink | undefined,
  kinds: ArrayLike<number>,
): { firsts: Int32Array; local: Required<Lists> } {
  const examples = new Int32Array(link?.localGeometries.length ?? elementTypes.length).fill(-1);
  for (let e = 0; e < kinds.length; e++) examples[kinds[e]] = e;
  const rows: number[][] = [];
  const firsts = examples.map((e, kind) => {
    if (e < 0) return 0;
    const basis = coarse.basis(link ? link.elements[e] : e);
    const own = fine.basis(e).nodes.map((node) => basis.values(link ? link.localGeometries[kind].global(node) : node));
    return rows.push(...own) - own.length;
  });
  const builder = new ListBuilder(rows.length);
  for (const values of rows) {
    for (const [m, value] of values.entries()) if (Math.abs(value) > 1e-10) builder.add(m, value);
    builder.endList();
  }
  return { firsts, local: builder.finish() };
}

/** For each fine row, the coarse nodes and the values of their basis functions there. */
export function interpolationWeights(fine: LagrangeSpace, ranks: Int32Array, coarse: LagrangeSpace): Required<Lists> {
  const link = fine.grid.topology === coarse.grid.topology ? undefined : fine.grid.referenceGrid.parentLink;
  const kinds = new Int32Array(link ? link.placements : fine.grid.topology.types);
  const { firsts, local } = localWeights(fine, coarse, link, kinds);
  const { owners, lists } = locateRows(fine, ranks, kinds, firsts);
  const weights = pick(local, lists);
  globalize(weights, owners, link?.elements ?? range(kinds.length), coarse);
  return weights;
}

/** For each row, an element that has its node, and the local list of that node. */
function locateRows(
  { nodes, offsets, nodeCount }: LagrangeSpace,
  ranks: Int32Array,
  kinds: Int32Array,
  firsts: Int32Array,
): { owners: Int32Array; lists: Int32Array } {
  const found = { owners: new Int32Array(nodeCount), lists: new Int32Array(nodeCount) };
  const { owners, lists } = found;
  for (let e = 0; e < kinds.length; e++) {
    for (let k = offsets[e], list = firsts[kinds[e]]; k < offsets[e + 1]; k++) {
      const row = ranks[nodes[k]];
      owners[row] = e;
      lists[row] = list++;
    }
  }
  return found;
}

/** Turns the numbers of nodes in the parent of each row's element into their numbers in the coarse space. */
function globalize({ offsets, items }: Lists, owners: Int32Array, parents: Int32Array, coarse: LagrangeSpace): void {
  for (let row = 0; row < owners.length; row++) {
    const first = coarse.offsets[parents[owners[row]]];
    for (let k = offsets[row]; k < offsets[row + 1]; k++) items[k] = coarse.nodes[first + items[k]];
  }
}
