import { LagrangeSpace } from "@curved/functions";
import type { ParentLink } from "@curved/grid";
import { ListBuilder, type Lists } from "../sparse/lists.js";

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

/** The coarse basis functions that do not vanish at each node of an element. */
function localWeights(
  fine: LagrangeSpace,
  coarse: LagrangeSpace,
  link: ParentLink | undefined,
  element: number,
): Required<Lists> {
  const { nodes } = fine.basis(element);
  const basis = coarse.basis(link ? link.elements[element] : element);
  const builder = new ListBuilder(nodes.length);
  for (const node of nodes) {
    const values = basis.values(link ? link.localGeometries[link.placements[element]].global(node) : node);
    for (const [m, value] of values.entries()) if (Math.abs(value) > 1e-10) builder.add(m, value);
    builder.endList();
  }
  return builder.finish();
}

/** For each fine row, the coarse nodes and the values of their basis functions there. */
export function interpolationWeights(fine: LagrangeSpace, ranks: Int32Array, coarse: LagrangeSpace): Required<Lists> {
  const link = fine.grid.topology === coarse.grid.topology ? undefined : fine.grid.referenceGrid.parentLink;
  const kinds = link ? link.placements : fine.grid.topology.types;
  const { nodes, offsets, nodeCount } = fine;
  const owners = new Int32Array(nodeCount);
  const locals = new Int32Array(nodeCount);
  for (let e = 0; e + 1 < offsets.length; e++) {
    for (let k = offsets[e]; k < offsets[e + 1]; k++) {
      owners[ranks[nodes[k]]] = e;
      locals[ranks[nodes[k]]] = k - offsets[e];
    }
  }
  const known: Required<Lists>[] = [];
  const builder = new ListBuilder(nodeCount);
  for (let row = 0; row < nodeCount; row++) {
    const e = owners[row];
    known[kinds[e]] ??= localWeights(fine, coarse, link, e);
    const local = known[kinds[e]];
    const first = coarse.offsets[link ? link.elements[e] : e];
    for (let k = local.offsets[locals[row]]; k < local.offsets[locals[row] + 1]; k++) {
      builder.add(coarse.nodes[first + local.items[k]], local.weights[k]);
    }
    builder.endList();
  }
  return builder.finish();
}
