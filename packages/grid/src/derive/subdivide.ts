import { elementTypes, type Geometry } from "@curved/geometry";
import type { ReferenceGrid } from "../reference-grid.js";
import { TupleIndex } from "../tuple-index.js";
import { childGrid } from "./child-grid.js";
import type { Pattern } from "./patterns.js";

/** Splits each element by `patterns[choices[element]]`. Old points keep their numbers, and children stay together. */
export function subdivide(grid: ReferenceGrid, patterns: Pattern[], choices: Uint8Array): ReferenceGrid {
  const { worldDimension, topology } = grid;
  const { pointCount, cornerStride, elementCount } = topology;
  const localGeometries: Geometry[] = [];
  const firstPlacement = patterns.map(
    ({ children }) => localGeometries.push(...children.map((child) => child.geometry)) - children.length,
  );
  const codes = localGeometries.map(({ type }) => elementTypes.indexOf(type));
  const count = choices.reduce((sum, choice) => sum + patterns[choice].children.length, 0);
  const types = new Uint8Array(count);
  const corners = new Int32Array(count * cornerStride).fill(-1);
  const elements = new Int32Array(count);
  const placements = new Uint16Array(count);

  const index = new TupleIndex(pointCount, topology.corners, cornerStride > 3 ? 4 : 2);
  const key = new Int32Array(8);
  /** The key of a new point. A hexahedron's centre goes by its diagonal, which no edge or face has. */
  const keyOf = (e: number, of: number[]): number => {
    for (let j = 0; j < of.length; j++) key[j] = topology.corners[e * cornerStride + of[j]];
    if (of.length < 8) return of.length;
    key[1] = key[7];
    return 2;
  };
  /** For each new point: an element that has it, and its number in that element's pattern. */
  const sources: number[] = [];
  const numbers: number[] = [];
  for (let e = 0, child = 0; e < elementCount; e++) {
    const { points, children } = patterns[choices[e]];
    for (let p = 0; p < points.length; p++) {
      const size = keyOf(e, points[p]);
      numbers[p] = size === 1 ? key[0] : pointCount + index.insert(key, size);
      if (2 * index.size > sources.length) sources.push(e, p);
    }
    for (let c = 0; c < children.length; c++, child++) {
      elements[child] = e;
      placements[child] = firstPlacement[choices[e]] + c;
      types[child] = codes[placements[child]];
      const own = children[c].points;
      for (let j = 0; j < own.length; j++) corners[child * cornerStride + j] = numbers[own[j]];
    }
  }

  const total = pointCount + index.size;
  const points = new Float64Array(total * worldDimension);
  points.set(grid.points);
  const periodicity = topology.periodicity.map((image) => new Int32Array(total).map((_, p) => image[p] ?? -1));
  for (let p = pointCount; p < total; p++) {
    const e = sources[2 * (p - pointCount)];
    const of = patterns[choices[e]].points[sources[2 * (p - pointCount) + 1]];
    for (let j = 0; j < of.length; j++) {
      const from = topology.corners[e * cornerStride + of[j]] * worldDimension;
      for (let c = 0; c < worldDimension; c++) points[p * worldDimension + c] += grid.points[from + c] / of.length;
    }
    for (const image of periodicity) {
      const size = keyOf(e, of);
      for (let j = 0; j < size; j++) key[j] = image[key[j]];
      const repeated = key.subarray(0, size).includes(-1) ? -1 : index.find(key, size);
      if (repeated >= 0) image[p] = pointCount + repeated;
    }
  }
  const link = { refinement: true, elements, placements, localGeometries };
  return childGrid(grid, { types, corners, pointCount: total, periodicity }, points, link);
}
