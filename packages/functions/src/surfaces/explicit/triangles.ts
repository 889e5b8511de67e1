import { lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** The corners of each shape's triangles. A line is a triangle without area. */
const SPLITS: Record<string, number[]> = { line: [0, 1, 1], triangle: [0, 1, 2], quadrilateral: [0, 1, 3, 0, 3, 2] };

/** The triangles of a flat surface grid, over points with three coordinates. */
export interface Triangles {
  points: Float64Array;
  /** Three points for each triangle. */
  corners: Int32Array;
  /** The element that each triangle belongs to. */
  elements: Int32Array;
}

export function trianglesOf(grid: Grid): Triangles {
  const { topology, worldDimension } = grid;
  const points = new Float64Array(3 * topology.pointCount);
  const nodes = new Float64Array(12);
  const corners: number[] = [];
  const elements: number[] = [];
  for (let e = 0; e < grid.size(); e++) {
    const basis = lagrangeBasis(topology.elementType(e), 1);
    grid.nodePositions(e, basis, nodes);
    SPLITS[basis.type].forEach((corner, i) => {
      const point = topology.corners[e * topology.cornerStride + corner];
      for (let c = 0; c < worldDimension; c++) points[3 * point + c] = nodes[corner * worldDimension + c];
      corners.push(point);
      if (i % 3 === 0) elements.push(e);
    });
  }
  return { points, corners: Int32Array.from(corners), elements: Int32Array.from(elements) };
}
