import { elementTypes, type Geometry, lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { LagrangeSpace } from "../lagrange-space.js";
import type { CellBlock, CellGroup } from "./cell-mesh.js";

/** Calls `visit` for each run of equal numbers. */
export function forRuns(codes: ArrayLike<number>, visit: (start: number, end: number) => void): void {
  for (let start = 0, end = 1; start < codes.length; end++) {
    if (end < codes.length && codes[end] === codes[start]) continue;
    visit(start, end);
    start = end;
  }
}

/**
 * Appends a cell for each face, edge and vertex in a group, taken from an element that has it: `parents` are these
 * elements, and `slots` the places of the nodes in `space.nodes`.
 */
export function collectGroups(
  grid: Grid,
  space: LagrangeSpace,
  blocks: CellBlock[],
): { groups: CellGroup[]; slots: Int32Array; parents: Int32Array } {
  const { topology } = grid;
  const { order } = space;
  const cellOf: Map<number, number>[] = [];
  const known = new Map<Geometry, number[]>();
  const slots: number[] = [];
  const codes: number[] = [];
  const parents: number[] = [];
  const starts = [0];
  const newCell = (codim: number, entity: number): number => {
    const { owners, stride } = topology.entities(codim);
    const e = Math.floor(owners[entity] / stride);
    const local = topology.localGeometry(e, codim, owners[entity] % stride);
    const nodes =
      known.get(local) ??
      lagrangeBasis(local.type, order).nodes.map((x) =>
        space.basis(e).indexOf(local.global(x).map((c) => Math.round(c * order) + 0)),
      );
    known.set(local, nodes);
    for (const n of nodes) slots.push(space.offsets[e] + n);
    starts.push(slots.length);
    parents.push(e);
    const cell = grid.size() + codes.push(elementTypes.indexOf(local.type)) - 1;
    cellOf[codim].set(entity, cell);
    return cell;
  };
  const groups = grid.groups.map(({ entities, ...group }) => {
    const codim = grid.dimension - group.dimension;
    cellOf[codim] ??= new Map();
    return { ...group, cells: entities.map((i) => (codim === 0 ? i : (cellOf[codim].get(i) ?? newCell(codim, i)))) };
  });
  forRuns(codes, (start, end) => {
    const nodes = Int32Array.from(slots.slice(starts[start], starts[end]), (slot) => space.nodes[slot]);
    blocks.push({ type: elementTypes[codes[start]], order, nodes });
  });
  return { groups, slots: Int32Array.from(slots), parents: Int32Array.from(parents) };
}
