import { crossProduct, dot, referenceElement } from "@curved/geometry";
import { inElement } from "./patches.js";
import type { Layout, Part } from "./tessellate.js";
import { vertexValues } from "./values.js";

/** Writes `rows` derivatives of the patch that starts at `nodes[start]`, by a table's q-th point. */
function derive(table: Float64Array, q: number, { basis, nodes }: Part, start: number, rows: Float64Array[]): void {
  for (let r = 0; r < rows.length; r++) {
    // biome-ignore format: one vector
    let x = 0, y = 0, z = 0;
    for (let n = 1, at = (q * rows.length + r) * basis.size; n < basis.size; n++) {
      x += table[at + n] * (nodes[start + 3 * n] - nodes[start]);
      y += table[at + n] * (nodes[start + 3 * n + 1] - nodes[start + 1]);
      z += table[at + n] * (nodes[start + 3 * n + 2] - nodes[start + 2]);
    }
    rows[r][0] = x;
    rows[r][1] = y;
    rows[r][2] = z;
  }
}

function triple(a: Float64Array, b: Float64Array, c: Float64Array): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** |X′ × X″| / |X′|³. */
function ofCurve([t]: Float64Array[], [a]: Float64Array[]): number {
  return Math.sqrt(Math.max(0, dot(t, t) * dot(a, a) - dot(t, a) ** 2) / dot(t, t) ** 3);
}

/** From the two fundamental forms, with the signs of `Geometry.meanCurvature`: 2/R on a sphere. */
function ofSurface([u, v]: Float64Array[], second: Float64Array[], gaussian: boolean): number {
  const [E, F, G] = [dot(u, u), dot(u, v), dot(v, v)];
  const [L, M, N] = [triple(second[0], u, v), triple(second[1], u, v), triple(second[3], u, v)];
  const det = E * G - F * F;
  return gaussian ? (L * N - M * M) / (det * det) : (2 * F * M - E * N - G * L) / (det * Math.sqrt(det));
}

/** For a face of a solid: 1 if its normal leaves the element, else -1. */
function outwardSign({ grid }: Layout, part: Part): (element: number) => number {
  if (part.codim === 0) return () => 1;
  const reference = referenceElement(part.type);
  const [origin, ...ends] = referenceElement("triangle").corners.map((corner) => inElement(part, corner));
  const normal = crossProduct(ends.map((end) => end.map((x, c) => x - origin[c])));
  const sign = Math.sign(dot(normal, reference.unitOuterNormal(part.index)));
  return (element) => (grid.elementGeometry(element).jacobianDeterminant(reference.center) < 0 ? -sign : sign);
}

/** The curvature of a curve, or the mean or Gaussian curvature of faces, at every vertex: the batch path. */
export function curvatureValues(layout: Layout, gaussian: boolean): Float64Array {
  const { radius } = layout.buffers;
  return vertexValues(layout, (part) => {
    const { basis, pattern } = part;
    const { gradients, hessians } = basis.tabulate(pattern.points, 2);
    const [first, second] = [1, 2].map((d) => Array.from({ length: basis.dimension ** d }, () => new Float64Array(3)));
    const signOf = outwardSign(layout, part);
    return (p, out) => {
      const scale = gaussian ? radius ** -2 : signOf(part.elements[p]) / radius;
      for (let q = 0; q < out.length; q++) {
        derive(gradients, q, part, 3 * p * basis.size, first);
        derive(hessians, q, part, 3 * p * basis.size, second);
        out[q] = scale * (basis.dimension === 1 ? ofCurve(first, second) : ofSurface(first, second, gaussian));
      }
    };
  });
}
