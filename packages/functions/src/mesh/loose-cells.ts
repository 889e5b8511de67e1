import { type ElementType, lagrangeBasis, referenceElement } from "@curved/geometry";
import { unstructuredGrid } from "@curved/grid";
import type { LagrangeSpace } from "../lagrange-space.js";
import type { CellBlock, MeshField, PlacedBlock } from "./cell-mesh.js";
import { type Lineage, type Support, supportAt } from "./lineage.js";
import { nodeMarks } from "./mesh-topology.js";

/** A node of a loose cell, by its place in its cell of the source. */
export interface Place {
  block: PlacedBlock;
  /** The cell's number in its block. */
  cell: number;
  support: Support;
  /** Among the cell's corners alone. */
  linear: Support;
}

/** Cells of a source that lie on no element of its grid, such as beams and shells beside solids. */
export interface LooseCells {
  blocks: CellBlock[];
  /** For each cell, its cell in the source. */
  origins: number[];
  /** For each node of each cell. */
  places: Place[];
  /** For each point beyond those of the grid's elements. */
  points: Place[];
}

/** For each cell that halving all edges some times makes of a source cell, the supports of its nodes. */
function pattern(block: PlacedBlock, refinements: number, order: number): Pick<Place, "support" | "linear">[][] {
  const { type, dimension } = block;
  const { corners } = referenceElement(type);
  const at = (x: readonly number[]): Pick<Place, "support" | "linear"> => ({
    support: supportAt(lagrangeBasis(type, block.order), x),
    linear: supportAt(lagrangeBasis(type, 1), x),
  });
  if (dimension === 0) return [[at([])]];
  const elements = [{ type, corners: [...corners.keys()] }];
  const fine = unstructuredGrid({ worldDimension: dimension, points: corners.flat(), elements }).refined(refinements);
  return Array.from({ length: fine.size() }, (_, e) =>
    lagrangeBasis(type, order).nodes.map((x) => at(fine.elementGeometry(e).global(x))),
  );
}

/** The same for all cells that share a place, since only the nodes of their common edge or face count there. */
function placeKey(points: number[], { weights }: Support): string {
  return points
    .map((p, k) => `${p}:${Math.round(weights[k] * 1e6)}`)
    .sort()
    .join();
}

/** The nodes of the grid's elements that lie between `marked` points alone, by their places. */
function sharedNodes(space: LagrangeSpace, lineage: Lineage, marked: Uint8Array): Map<string, number> {
  const { same } = lineage.source;
  const found = new Map<string, number>();
  for (let e = 0; e < lineage.elements.length; e++) {
    const { nodes, order } = lineage.blockOf(e);
    const start = lineage.startOf(e);
    lineage.supports(e, space.basis(e), order).forEach((support, n) => {
      if (support.nodes.length === 1 || !support.nodes.every((k) => marked[same[nodes[start + k]]])) return;
      const points = support.nodes.map((k) => same[nodes[start + k]]);
      found.set(placeKey(points, support), space.nodes[space.offsets[e] + n]);
    });
  }
  return found;
}

/**
 * The source's cells that are not `onGrid`, refined as the grid was, with the nodes of `space` where they touch its
 * elements. `pointOf` has the node for each point of the source, or -1, and gets those that are added.
 */
export function looseCells(
  space: LagrangeSpace,
  lineage: Lineage,
  onGrid: Uint8Array,
  pointOf: Int32Array,
  orderOf: (own: number) => number,
): LooseCells {
  const { mesh, blocks, same, grid } = lineage.source;
  const lower = blocks.filter(({ dimension }) => dimension < grid.dimension);
  const marked = new Uint8Array(same.length);
  for (const { nodes, size, firstCell, dimension } of lower) {
    for (let i = 0; dimension > 0 && i < nodes.length; i++) {
      if (!onGrid[firstCell + Math.floor(i / size)]) marked[same[nodes[i]]] = 1;
    }
  }
  const between = marked.includes(1) ? sharedNodes(space, lineage, marked) : new Map<string, number>();
  const isOfElements = nodeMarks(mesh, blocks, grid.dimension);
  const loose: LooseCells = { blocks: [], origins: [], places: [], points: [] };
  const pointAt = (place: Place): number => {
    const points = place.support.nodes.map((k) => same[place.block.nodes[place.cell * place.block.size + k]]);
    const key = points.length > 1 ? placeKey(points, place.support) : undefined;
    const known = key ? (between.get(key) ?? -1) : pointOf[points[0]];
    if (known >= 0) return known;
    const point = space.nodeCount + loose.points.push(place) - 1;
    if (key) between.set(key, point);
    else pointOf[points[0]] = point;
    return point;
  };
  const patterns = new Map<`${ElementType} ${number}`, ReturnType<typeof pattern>>();
  for (const block of lower) {
    const { type, count, firstCell, dimension } = block;
    const order = dimension === 0 ? 1 : orderOf(block.order);
    const nodes: number[] = [];
    for (let cell = 0; cell < count; cell++) {
      // A node inside an element has no place at another order.
      const isGone = dimension === 0 && isOfElements[block.nodes[cell]] && pointOf[same[block.nodes[cell]]] < 0;
      if (onGrid[firstCell + cell] || isGone) continue;
      const key = `${type} ${block.order}` as const;
      if (!patterns.has(key)) patterns.set(key, pattern(block, lineage.refinements, order));
      for (const child of patterns.get(key) ?? []) {
        loose.origins.push(firstCell + cell);
        for (const supports of child) {
          const place = { block, cell, ...supports };
          loose.places.push(place);
          nodes.push(pointAt(place));
        }
      }
    }
    if (nodes.length > 0) loose.blocks.push({ type, order, nodes: Int32Array.from(nodes) });
  }
  return loose;
}

/** Writes the values of a field of the source at some places to `out`. */
export function sampleField({ location, components, values }: MeshField, places: Place[], out: Float64Array): void {
  places.forEach(({ block, cell, support }, i) => {
    for (let c = 0; c < components; c++) {
      out[i * components + c] =
        location === "cell"
          ? values[(block.firstCell + cell) * components + c]
          : support.nodes.reduce((sum, n, k) => {
              const at = cell * block.size + n;
              const row = location === "point" ? block.nodes[at] : block.firstNode + at;
              return sum + support.weights[k] * values[row * components + c];
            }, 0);
    }
  });
}
