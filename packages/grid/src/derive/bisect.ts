import { CurvedError } from "@curved/core";
import { distance, type ElementType, referenceElement } from "@curved/geometry";
import { elementName } from "../entity.js";
import type { ReferenceGrid } from "../reference-grid.js";
import { type Child, copy, type Pattern, pattern, redPattern } from "./patterns.js";
import { subdivide } from "./subdivide.js";

function longestEdge({ points, worldDimension, topology }: ReferenceGrid, e: number): number {
  const lengths = referenceElement("triangle")
    .subEntities(1)
    .map(({ corners }) => {
      const [a, b] = corners.map((c) => topology.corners[e * topology.cornerStride + c] * worldDimension);
      return distance(points.subarray(a, a + worldDimension), points.subarray(b, b + worldDimension));
    });
  // The margin settles ties the same way at every scale.
  return lengths.findIndex((length) => length >= Math.max(...lengths) * (1 - 1e-9));
}

/** Cuts the longest edge towards its opposite corner, then the half that has the other split edge, if any. */
function bisection(longest: number, other: number): Pattern {
  const triangle = referenceElement("triangle");
  const mid = (a: number, b: number): number[] => triangle.corners[a].map((c, i) => c + triangle.corners[b][i]);
  const [a, b] = triangle.subEntity(1, longest).corners;
  const apex = 3 - a - b;
  const children = [a, b].flatMap((end): Child[] => {
    const split = other >= 0 && triangle.subEntity(1, other).corners.includes(end);
    const stops = split ? [mid(end, end), mid(end, apex), mid(apex, apex)] : [mid(end, end), mid(apex, apex)];
    return stops.slice(1).map((stop, i) => ["triangle", [mid(a, b), stops[i], stop]]);
  });
  return pattern("triangle", children);
}

/** The slots of the edges whose midpoints are wanted. */
function wantedEdges(
  { topology, points, worldDimension }: ReferenceGrid,
  wanted?: (midpoint: number[]) => boolean,
): number[] {
  const codim = topology.dimension - 1;
  const { indices, stride } = topology.entities(codim);
  return Array.from(wanted ? indices.keys() : []).filter((slot) => {
    if (indices[slot] < 0) return false;
    const e = Math.floor(slot / stride);
    const { corners } = referenceElement(topology.elementType(e)).subEntity(codim, slot % stride);
    const [a, b] = corners.map((c) => topology.corners[e * topology.cornerStride + c] * worldDimension);
    return wanted?.(Array.from({ length: worldDimension }, (_, c) => points[a + c] / 2 + points[b + c] / 2));
  });
}

/** The edges to split: some `slots`, those of the marked elements, and the longest one of each triangle that has any. */
function splitEdges(grid: ReferenceGrid, marked: readonly number[], slots: readonly number[]): Uint8Array {
  const { topology } = grid;
  const { indices, stride, size } = topology.entities(1);
  const split = new Uint8Array(size);
  const pending = marked.flatMap((e) => [e * stride, e * stride + 1, e * stride + 2]).concat(slots);
  for (let first = pending.pop(); first !== undefined; first = pending.pop()) {
    if (split[indices[first]]) continue;
    split[indices[first]] = 1;
    let slot = first;
    do {
      const e = Math.floor(slot / stride);
      if (topology.elementType(e) !== "triangle") throw unsupported(grid, e);
      pending.push(e * stride + longestEdge(grid, e));
      slot = topology.nextOnFace[slot];
    } while (slot !== first);
  }
  return split;
}

export function unsupported(grid: ReferenceGrid, e: number): CurvedError {
  const message = `Local refinement splits lines, triangles and tetrahedra, but reaches ${elementName(grid, e)}; use refined()`;
  return new CurvedError("UNSUPPORTED", message);
}

/** Red-green-blue refinement. Longest edges split first, which keeps the angles bounded away from 0. */
export function bisect(
  grid: ReferenceGrid,
  marked: readonly number[],
  wanted?: (midpoint: number[]) => boolean,
): ReferenceGrid {
  const { topology } = grid;
  if (grid.dimension !== 1 && grid.dimension !== 2) throw unsupported(grid, marked[0]);
  const patterns: Pattern[] = [];
  const numbers = new Map<string, number>();
  const choose = (name: string, make: () => Pattern): number => {
    if (!numbers.has(name)) numbers.set(name, patterns.push(make()) - 1);
    return numbers.get(name) as number;
  };
  const whole = (type: ElementType): number => choose(type, () => pattern(type, [copy(type, [0, 0], [2, 2])]));
  const red = (type: ElementType): number => choose("red", () => redPattern(type));
  if (grid.dimension === 1) {
    const chosen = new Set([...marked, ...wantedEdges(grid, wanted)]);
    const choices = topology.types.map((_, e) => (chosen.has(e) ? red("line") : whole("line")));
    return subdivide(grid, patterns, choices);
  }
  const split = splitEdges(grid, marked, wantedEdges(grid, wanted));
  const choices = topology.types.map((_, e) => {
    const edges = [0, 1, 2].filter((i) => split[topology.subIndex(e, 1, i)]);
    if (edges.length === 0) return whole(topology.elementType(e));
    if (edges.length === 3) return red("triangle");
    const longest = longestEdge(grid, e);
    const other = edges.find((i) => i !== longest) ?? -1;
    return choose(`${longest} ${other}`, () => bisection(longest, other));
  });
  return subdivide(grid, patterns, choices);
}
