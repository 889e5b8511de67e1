import { type LagrangeBasis, lagrangeBasis, referenceElement } from "@curved/geometry";
import type { LagrangeSpace } from "../lagrange-space.js";
import { type Lineage, type Support, supportAt } from "./lineage.js";
import { keyOf } from "./source-cells.js";

/** For each node of a space on a derived grid, the point of the source's mesh that it is, or -1. */
export function nodeOrigins(space: LagrangeSpace, lineage: Lineage): Int32Array {
  const origins = new Int32Array(space.nodeCount).fill(-1);
  const { same } = lineage.source;
  for (let e = 0; e < lineage.elements.length; e++) {
    const { nodes, order } = lineage.blockOf(e);
    const [start, supports] = [lineage.startOf(e), lineage.supports(e, space.basis(e), order)];
    for (let n = 0; n < supports.length; n++) {
      const own = supports[n].nodes;
      if (own.length === 1) origins[space.nodes[space.offsets[e] + n]] = same[nodes[start + own[0]]];
    }
  }
  return origins;
}

/** For each number below `count`, the places where a list has it. */
function placesIn(list: Int32Array, count: number): (value: number) => Int32Array {
  const starts = new Int32Array(count + 2);
  for (const value of list) if (value >= 0) starts[value + 2]++;
  for (let i = 2; i < starts.length; i++) starts[i] += starts[i - 1];
  const places = new Int32Array(starts[count + 1]);
  list.forEach((value, at) => {
    if (value >= 0) places[starts[value + 1]++] = at;
  });
  return (value) => places.subarray(starts[value], starts[value + 1]);
}

/** An element, face or edge of the source's grid that has all its corners in a set. */
interface Candidate {
  element: number;
  codim: number;
  index: number;
  points: number[];
  onBoundary: boolean;
}

/**
 * The candidates that a set of vertices means. Boundary faces count first. Anything else counts only if it has a
 * corner that those before it lack: so a chord through the body between two nodes of a face stays out.
 */
function meant(candidates: Candidate[], dimension: number): Candidate[] {
  const covered = new Set<number>();
  const isNew = ({ points }: Candidate): boolean => points.some((p) => !covered.has(p));
  const levels: (() => Candidate[])[] = [
    () => candidates.filter(({ onBoundary }) => onBoundary),
    () => {
      const elements = candidates.filter(({ codim }) => codim === 0);
      return elements.some(isNew) ? elements : [];
    },
    ...[1, 2]
      .filter((codim) => codim < dimension)
      .map((codim) => () => candidates.filter((c) => c.codim === codim && isNew(c))),
  ];
  return levels.flatMap((level) => {
    const chosen = level();
    for (const { points } of chosen) for (const point of points) covered.add(point);
    return chosen;
  });
}

/** Finds the nodes of a space on what some points of the source's mesh span, as a node set does on a finer mesh. */
export function spanFinder(space: LagrangeSpace, lineage: Lineage): (points: Int32Array, least: number) => number[] {
  const { grid, numbers, mesh, blocks, same } = lineage.source;
  const { topology, dimension } = grid;
  const { corners, cornerStride } = topology;
  const slotsAt = placesIn(corners, topology.pointCount);
  const childrenOf = placesIn(lineage.elements, grid.size());
  const supports = new Map<LagrangeBasis, Support[]>();
  /** The points of the source on the part of an element that has these corners. */
  const pointsOn = (child: number, own: readonly number[]): number[] => {
    const { type, order, nodes } = lineage.blockOf(child);
    const [basis, start] = [lagrangeBasis(type, order), lineage.startOf(child)];
    const all = supports.get(basis) ?? basis.nodes.map((x) => supportAt(lagrangeBasis(type, 1), x));
    supports.set(basis, all);
    return all.flatMap((support, n) => (support.nodes.every((j) => own.includes(j)) ? nodes[start + n] : []));
  };
  const elementBlocks = blocks.filter((block) => block.dimension === dimension);
  const hasMiddles = elementBlocks.some(({ order }) => order > 1);
  return (given, leastDimension) => {
    // Corners without the file's nodes between them are single points, and span nothing.
    const listed = new Set(given);
    const isListed = (point: number): boolean => listed.has(same[point]) || mesh.addedPoints?.[point] === 1;
    const members = new Set(given.map((p) => numbers[p]).filter((p) => p >= 0));
    const isAll =
      members.size === topology.pointCount &&
      (!hasMiddles || elementBlocks.every(({ nodes }) => nodes.every(isListed)));
    if (isAll && leastDimension <= dimension) {
      return Array.from({ length: space.nodeCount }, (_, node) => node);
    }
    const near = new Set<number>();
    for (const point of members) for (const slot of slotsAt(point)) near.add(Math.floor(slot / cornerStride));
    const candidates: Candidate[] = [];
    for (const element of near) {
      for (let codim = 0; codim <= dimension - leastDimension; codim++) {
        for (const [index, part] of referenceElement(topology.elementType(element)).subEntities(codim).entries()) {
          if (!part.corners.every((j) => members.has(corners[element * cornerStride + j]))) continue;
          const child: number | undefined = childrenOf(element)[0];
          if (hasMiddles && child !== undefined && !pointsOn(child, part.corners).every(isListed)) continue;
          const slot = element * topology.entities(1).stride + index;
          const points = part.corners.map((j) => corners[element * cornerStride + j]);
          candidates.push({
            element,
            codim,
            index,
            points,
            onBoundary: codim === 1 && topology.nextOnFace[slot] === slot,
          });
        }
      }
    }
    const nodes = new Set<number>();
    const seen = new Set<string>();
    for (const { element, codim, index, points } of meant(candidates, dimension)) {
      if (seen.has(keyOf(points))) continue;
      seen.add(keyOf(points));
      const own = referenceElement(topology.elementType(element)).subEntities(codim)[index].corners;
      for (const e of childrenOf(element)) {
        lineage.supports(e, space.basis(e), 1).forEach((support, n) => {
          if (support.nodes.every((j) => own.includes(j))) nodes.add(space.nodes[space.offsets[e] + n]);
        });
      }
    }
    return [...nodes];
  };
}
