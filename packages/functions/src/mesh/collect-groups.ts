import { type ElementType, elementTypes, lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid, Group } from "@curved/grid";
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

/** A face, edge or vertex of an element, as a cell. */
export interface SubCell {
  codim: number;
  entity: number;
  element: number;
  type: ElementType;
  /** The element's corners, in the order in which they are the cell's. */
  corners: readonly number[];
  /** Its cell in the grid's source, or -1. */
  origin: number;
}

/** The numbers in an element's basis of a sub-cell's nodes. */
function nodesOf({ element, type, corners }: SubCell, space: LagrangeSpace): number[] {
  const basis = space.basis(element);
  const reference = referenceElement(basis.type).corners;
  const map = lagrangeBasis(type, 1).interpolant(corners.flatMap((j) => reference[j]));
  return lagrangeBasis(type, space.order).nodes.map((x) =>
    basis.indexOf(map.evaluate(x).map((c) => Math.round(c * space.order) + 0)),
  );
}

/**
 * Appends the `given` cells, and one for each other face, edge and vertex in a group, taken from an element that has
 * it: `parents` are these elements, and `slots` the places of the nodes in `space.nodes`. Where several given cells
 * lie on one entity, `hasOrigin` tells which are in a group.
 */
export function collectGroups(
  grid: Grid,
  space: LagrangeSpace,
  blocks: CellBlock[],
  given: readonly SubCell[] = [],
  hasOrigin?: (group: Group, origin: number) => boolean,
): { groups: CellGroup[]; slots: Int32Array; parents: Int32Array } {
  const { topology } = grid;
  const { order } = space;
  const cellsOn = Array.from({ length: grid.dimension + 1 }, () => new Map<number, number[]>());
  const known = new Map<string, number[]>();
  const slots: number[] = [];
  const codes: number[] = [];
  const parents: number[] = [];
  const starts = [0];
  const add = (cell: SubCell): number[] => {
    const { codim, entity, element } = cell;
    const key = `${topology.types[element]} ${cell.corners}`;
    if (!known.has(key)) known.set(key, nodesOf(cell, space));
    for (const n of known.get(key) as number[]) slots.push(space.offsets[element] + n);
    starts.push(slots.length);
    parents.push(element);
    const cells = cellsOn[codim].get(entity) ?? [];
    cells.push(grid.size() + codes.push(elementTypes.indexOf(cell.type)) - 1);
    cellsOn[codim].set(entity, cells);
    return cells;
  };
  const addEntity = (codim: number, entity: number): number[] => {
    const { owners, stride } = topology.entities(codim);
    const element = Math.floor(owners[entity] / stride);
    const part = referenceElement(topology.elementType(element)).subEntities(codim)[owners[entity] % stride];
    return add({ codim, entity, element, type: part.type, corners: part.corners, origin: -1 });
  };
  given.forEach(add);
  const groups = grid.groups.map((group) => {
    const { entities, ...label } = group;
    const codim = grid.dimension - group.dimension;
    if (codim === 0) return { ...label, cells: entities.slice() };
    const cells = Array.from(entities).flatMap((entity) => {
      const all = cellsOn[codim].get(entity) ?? addEntity(codim, entity);
      const own = all.length > 1 ? all.filter((cell) => hasOrigin?.(group, given[cell - grid.size()].origin)) : all;
      return own.length > 0 ? own : all[0];
    });
    return { ...label, cells: Int32Array.from(cells) };
  });
  forRuns(codes, (start, end) => {
    const nodes = Int32Array.from(slots.slice(starts[start], starts[end]), (slot) => space.nodes[slot]);
    blocks.push({ type: elementTypes[codes[start]], order, nodes });
  });
  return { groups, slots: Int32Array.from(slots), parents: Int32Array.from(parents) };
}
