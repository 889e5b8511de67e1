import { LagrangeSpace } from "@curved/functions";
import { elementTypes } from "@curved/geometry";
import type { Grid, ParentLink } from "@curved/grid";
import { accumulate, type Hierarchy, ListBuilder, type Lists, lookUp } from "@curved/linalg/internal";
import { cliquesOf } from "../space/cliques.js";
import { layoutOf } from "../space/layout.js";
import { nodePositions } from "../space/positions.js";
import { rigidModes } from "./rigid-modes.js";

/** A refinement that adds few elements is not worth a level. */
const LEAST_GROWTH = 1.8;
/** A basis function that is smaller than this at a node vanishes there. */
const VANISHING = 1e-10;

/**
 * The next coarser space: a lower order on the same grid, and from order 1 the grid before refinement. Where faces
 * couple a discontinuous space, it is the continuous one, on which penalties of jumps vanish (Dobrev and others).
 */
function coarserSpace({ grid, order, continuous }: LagrangeSpace, acrossFaces: boolean): LagrangeSpace | undefined {
  const { referenceGrid } = grid;
  if (order === 0) return undefined;
  if (acrossFaces && !continuous) return new LagrangeSpace(referenceGrid, { order });
  if (order > 1) return new LagrangeSpace(referenceGrid, { order: Math.ceil(order / 2), continuous });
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
  kinds: Int32Array,
): { firsts: Int32Array; local: Required<Lists> } {
  const examples = new Int32Array(link?.localGeometries.length ?? elementTypes.length).map((_, k) => kinds.indexOf(k));
  const rows: number[][] = [];
  const firsts = examples.map((e, kind) => {
    if (e < 0) return 0;
    const basis = coarse.basis(link ? link.elements[e] : e);
    const own = fine.basis(e).nodes.map((node) => basis.values(link ? link.localGeometries[kind].global(node) : node));
    return rows.push(...own) - own.length;
  });
  const builder = new ListBuilder(rows.length);
  for (const values of rows) {
    for (const [m, value] of values.entries()) if (Math.abs(value) > VANISHING) builder.add(m, value);
    builder.endList();
  }
  return { firsts, local: builder.finish() };
}

/** For each fine row, the coarse nodes and the values of their basis functions there. */
function interpolationWeights(fine: LagrangeSpace, permutation: Int32Array, coarse: LagrangeSpace): Required<Lists> {
  const link = fine.grid.topology === coarse.grid.topology ? undefined : fine.grid.referenceGrid.parentLink;
  const kinds = new Int32Array(link ? link.placements : fine.grid.topology.types);
  const { firsts, local } = localWeights(fine, coarse, link, kinds);
  const [owners, lists] = [1, 2].map(() => new Int32Array(fine.nodeCount));
  locateRows(fine, permutation, lookUp(firsts, kinds, new Int32Array(kinds.length)), owners, lists);
  const offsets = new Int32Array(fine.nodeCount + 1);
  lookUp(
    local.offsets.subarray(1).map((end, i) => end - local.offsets[i]),
    lists,
    offsets.subarray(1),
  );
  accumulate(offsets);
  const count = offsets[fine.nodeCount];
  const weights = { offsets, items: new Int32Array(count), weights: new Float64Array(count) };
  if (link) lookUp(link.elements, owners, owners);
  fillRows(weights, local, lists, lookUp(coarse.offsets, owners, owners), coarse.nodes);
  return weights;
}

/** Writes, for each row, an element that has its node, and the local list of that node. */
function locateRows(
  { nodes, offsets }: LagrangeSpace,
  permutation: Int32Array,
  firsts: Int32Array,
  owners: Int32Array,
  lists: Int32Array,
): void {
  for (let e = 0; e < firsts.length; e++) {
    for (let k = offsets[e], list = firsts[e]; k < offsets[e + 1]; k++) {
      const row = permutation[nodes[k]];
      owners[row] = e;
      lists[row] = list++;
    }
  }
}

/** Copies each row's local list, whose items count from the row's start in `nodes`. */
function fillRows(
  { offsets, items, weights }: Required<Lists>,
  local: Required<Lists>,
  lists: Int32Array,
  starts: Int32Array,
  nodes: Int32Array,
): void {
  for (let row = 0; row < lists.length; row++) {
    for (let k = offsets[row], from = local.offsets[lists[row]]; k < offsets[row + 1]; k++, from++) {
      items[k] = nodes[starts[row] + local.items[from]];
      weights[k] = local.weights[from];
    }
  }
}

/** What all levels of a hierarchy know of the finest matrix. */
interface Origin {
  geometry: Grid;
  components: number;
  acrossFaces: boolean;
}

/** The levels of multigrid below a space, and the rigid motions of a solid on the geometry that was assembled on. */
export function hierarchyOf(space: LagrangeSpace, origin: Origin): Hierarchy {
  const { geometry, components, acrossFaces } = origin;
  return {
    coarser(permutation) {
      const coarse = coarserSpace(space, acrossFaces);
      if (!coarse) return undefined;
      const same = coarse.grid.topology === geometry.topology;
      return {
        nodeCount: coarse.nodeCount,
        prolongation: interpolationWeights(space, permutation, coarse),
        cliques: cliquesOf(layoutOf(coarse), acrossFaces),
        isHeavy: coarse.order > 1,
        hierarchy: hierarchyOf(coarse, { ...origin, geometry: same ? geometry : (geometry.coarser ?? coarse.grid) }),
      };
    },
    modes(permutation) {
      const { dimension, worldDimension } = geometry;
      if (dimension < 2 || dimension !== worldDimension || components !== dimension) return undefined;
      const [byNode, byRow] = [nodePositions(space, geometry), new Float64Array(space.nodeCount * dimension)];
      for (let k = 0; k < byNode.length; k++)
        byRow[permutation[Math.floor(k / dimension)] * dimension + (k % dimension)] = byNode[k];
      return rigidModes(byRow, dimension);
    },
  };
}
