import { CurvedError, crossProduct, distance, dot, lagrangeBasis, norm } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** The corners of each shape's triangles. A line is a triangle without area. */
const SPLITS: Record<string, number[]> = { line: [0, 1, 1], triangle: [0, 1, 2], quadrilateral: [0, 1, 3, 0, 3, 2] };

/** A facet is stored as a corner A, unit vectors u and v in its plane, and its other corners (b, 0) and (cu, cv). */
const STRIDE = 12;

/** The triangles of a flat surface grid, over points with three coordinates. */
export interface Triangles {
  points: Float64Array;
  /** Three points for each triangle. */
  corners: Int32Array;
  /** The element that each triangle belongs to. */
  elements: Int32Array;
}

export function trianglesOf(grid: Grid): Triangles {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", "An explicit surface needs a grid");
  const { topology, dimension, worldDimension } = grid;
  if (!(dimension > 0 && dimension < worldDimension && worldDimension <= 3)) {
    const advice = dimension === worldDimension ? ": take its boundary()" : "";
    const found = `a grid of dimension ${dimension} in a world of dimension ${worldDimension}`;
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `An explicit surface needs a surface or a curve, not ${found}${advice}`,
    );
  }
  if (grid.order !== 1) {
    const message = "An explicit surface needs flat elements: refine the curved grid, and take it withOrder(1)";
    throw new CurvedError("UNSUPPORTED", message);
  }
  const points = new Float64Array(3 * topology.pointCount);
  const nodes = new Float64Array(12);
  const corners: number[] = [];
  const elements: number[] = [];
  for (let e = 0; e < grid.size(); e++) {
    const basis = lagrangeBasis(topology.elementType(e), 1);
    grid.elementNodes(e, basis, nodes);
    SPLITS[basis.type].forEach((corner, i) => {
      const point = topology.corners[e * topology.cornerStride + corner];
      for (let c = 0; c < worldDimension; c++) points[3 * point + c] = nodes[corner * worldDimension + c];
      corners.push(point);
      if (i % 3 === 0) elements.push(e);
    });
  }
  return { points, corners: Int32Array.from(corners), elements: Int32Array.from(elements) };
}

/** The share of the segment from 0 to (u, v) at which it comes closest to (pu, pv). */
function shareAlong(pu: number, pv: number, u: number, v: number): number {
  const along = pu * u + pv * v;
  const squared = u * u + v * v;
  return along <= 0 ? 0 : along >= squared ? 1 : along / squared;
}

/**
 * Triangles, each in an orthonormal frame along its longest edge. Nothing is divided by an area, so closest points
 * keep all their digits on slivers, and on triangles that are only a line or a point.
 */
export class Facets {
  readonly #data: Float64Array;
  /** The last result of `squaredDistance`, in the frame of its facet. */
  readonly #foot = new Float64Array(2);

  constructor({ points, corners }: Triangles, order: Int32Array) {
    this.#data = new Float64Array(STRIDE * order.length);
    order.forEach((triangle, facet) => {
      const p = [0, 1, 2]
        .map((i) => 3 * corners[3 * triangle + i])
        .map((at) => [points[at], points[at + 1], points[at + 2]]);
      const lengths = p.map((corner, i) => distance(corner, p[(i + 1) % 3]));
      const first = lengths.indexOf(Math.max(...lengths));
      const [a, b] = [p[first], lengths[first]];
      const u = a.map((value, c) => (b > 0 ? (p[(first + 1) % 3][c] - value) / b : 0));
      const toApex = a.map((value, c) => p[(first + 2) % 3][c] - value);
      // Two cross products make v orthogonal to u even where the first is only rounding.
      const v = crossProduct([crossProduct([u, toApex]), u]);
      const height = norm(v) > Number.EPSILON * b ? norm(v) : 0;
      const frame = [...a, ...u, ...v.map((value) => height && value / height), b, dot(toApex, u), height];
      this.#data.set(frame, STRIDE * facet);
    });
  }

  hasArea(facet: number): boolean {
    return this.#data[STRIDE * facet + 11] > 0;
  }

  /** The unit vectors u and v of a facet; zero where it has no length or no area. */
  tangents(facet: number): number[][] {
    return [3, 6].map((at) => Array.from(this.#data.subarray(STRIDE * facet + at, STRIDE * facet + at + 3)));
  }

  /** From `x`, which has three coordinates, to the closest point of a facet. */
  squaredDistance(facet: number, x: Float64Array): number {
    const data = this.#data;
    const at = STRIDE * facet;
    const rx = x[0] - data[at];
    const ry = x[1] - data[at + 1];
    const rz = x[2] - data[at + 2];
    let u = rx * data[at + 3] + ry * data[at + 4] + rz * data[at + 5];
    let v = rx * data[at + 6] + ry * data[at + 7] + rz * data[at + 8];
    const b = data[at + 9];
    const cu = data[at + 10];
    const cv = data[at + 11];
    if (v <= 0) {
      // No angle at the longest edge is obtuse, so all points below it are closest to it.
      u = Math.max(0, Math.min(u, b));
      v = 0;
    } else if (cu * v > cv * u || (b - cu) * v > cv * (b - u)) {
      const s = shareAlong(u, v, cu, cv);
      const t = shareAlong(u - b, v, cu - b, cv);
      const su = s * cu;
      const tu = b + t * (cu - b);
      // The difference of the two squared distances, factored so that it does not cancel.
      const isLeft = (tu - su) * (2 * u - su - tu) + (t - s) * cv * (2 * v - (s + t) * cv) < 0;
      u = isLeft ? su : tu;
      v = (isLeft ? s : t) * cv;
    }
    this.#foot[0] = u;
    this.#foot[1] = v;
    const dx = rx - u * data[at + 3] - v * data[at + 6];
    const dy = ry - u * data[at + 4] - v * data[at + 7];
    const dz = rz - u * data[at + 5] - v * data[at + 8];
    return dx * dx + dy * dy + dz * dz;
  }

  /** Writes the first `size` coordinates of the closest point of a facet to `out`, and returns its distance. */
  closest(facet: number, x: Float64Array, size: number, out: number[]): number {
    const squared = this.squaredDistance(facet, x);
    const data = this.#data;
    for (let c = 0, at = STRIDE * facet; c < size; c++, at++) {
      out[c] = data[at] + (this.#foot[0] * data[at + 3] + this.#foot[1] * data[at + 6]);
    }
    if (out.length > size) out.length = size;
    return Math.sqrt(squared);
  }
}
