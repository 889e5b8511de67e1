import { dot3, length } from "../jet.js";
import type { Triangles } from "./triangles.js";

/** A facet is stored as a corner A, unit vectors u and v in its plane, and its other corners (b, 0) and (cu, cv). */
const STRIDE = 12;

function edgeLength(points: Float64Array, a: number, b: number): number {
  return length(points[a] - points[b], points[a + 1] - points[b + 1], points[a + 2] - points[b + 2]);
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
    for (let facet = 0; facet < order.length; facet++) {
      const at = 3 * order[facet];
      const a = 3 * corners[at];
      const b = 3 * corners[at + 1];
      const c = 3 * corners[at + 2];
      const ab = edgeLength(points, a, b);
      const bc = edgeLength(points, b, c);
      const ca = edgeLength(points, c, a);
      if (ab >= bc && ab >= ca) this.#store(STRIDE * facet, points, a, b, c);
      else if (bc >= ca) this.#store(STRIDE * facet, points, b, c, a);
      else this.#store(STRIDE * facet, points, c, a, b);
    }
  }

  /** The longest edge runs from the point at `from` to that at `to`. */
  #store(at: number, points: Float64Array, from: number, to: number, apex: number): void {
    const data = this.#data;
    const b = edgeLength(points, from, to);
    for (let c = 0; c < 3; c++) {
      data[at + c] = points[from + c];
      data[at + 3 + c] = b && (points[to + c] - points[from + c]) / b;
      data[at + 6 + c] = points[apex + c] - points[from + c];
    }
    data[at + 9] = b;
    // The second pass of Gram-Schmidt makes v orthogonal to u even where the first leaves little but rounding.
    for (let pass = 0; pass < 2; pass++) {
      const along = dot3(data, at + 3, data, at + 6);
      for (let c = 0; c < 3; c++) data[at + 6 + c] -= along * data[at + 3 + c];
      data[at + 10] += along;
    }
    const height = length(data[at + 6], data[at + 7], data[at + 8]);
    data[at + 11] = height > Number.EPSILON * b ? height : 0;
    for (let c = 0; c < 3; c++) data[at + 6 + c] = data[at + 11] && data[at + 6 + c] / height;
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
