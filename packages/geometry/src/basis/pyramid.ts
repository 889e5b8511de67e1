import type { Point } from "../mapping.js";
import { type BasisEvaluator, silvester } from "./facet-product.js";

/** Closer to the apex than this, derivatives are those on the line from the base's centre. */
const APEX = 1e-14;

/** The 1D Lagrange polynomials of degree j at t, each with two derivatives. */
function lagrange1d(j: number, t: number): number[][] {
  const [p, q] = [new Float64Array(3 * j + 3), new Float64Array(3 * j + 3)];
  silvester(j, t, p);
  silvester(j, 1 - t, q);
  return Array.from({ length: j + 1 }, (_, i) => {
    const [a, b] = [3 * i, 3 * (j - i)];
    return [
      p[a] * q[b],
      p[a + 1] * q[b] - p[a] * q[b + 1],
      p[a + 2] * q[b] - 2 * p[a + 1] * q[b + 1] + p[a] * q[b + 2],
    ];
  });
}

/**
 * The modes Lₐ(u) L_b(v) (kw/j)ʲ R_{k-j}(kz) with w = 1 - z, u = x/w, v = y/w, one for each node of the layer
 * w = j/k. A mode is nodal on its layer and vanishes on the layers below.
 */
function modes(k: number, size: number, x: Point, derivatives: number, out: Float64Array): void {
  const atApex = Math.abs(1 - x[2]) < APEX;
  const w = atApex ? APEX : 1 - x[2];
  const [u, v] = atApex ? [0.5, 0.5] : [x[0] / w, x[1] / w];
  const r = new Float64Array(3 * k + 3);
  silvester(k, x[2], r);
  let n = 0;
  for (let j = k; j >= 0; j--) {
    const [r0, r1, r2] = r.subarray(3 * (k - j));
    const p = j === 0 ? 1 : ((k * w) / j) ** j;
    // c(z) and its derivatives
    const c0 = p * r0;
    const c1 = p * (r1 - (j * r0) / w);
    const c2 = p * (r2 - (2 * j * r1) / w + (j * (j - 1) * r0) / (w * w));
    const alongX = lagrange1d(j, u);
    for (const [b0, b1, b2] of lagrange1d(j, v)) {
      for (const [a0, a1, a2] of alongX) {
        // g = a(u) b(v), with ∂u/∂z = u/w and ∂v/∂z = v/w
        const g = a0 * b0;
        const [gx, gy] = [(a1 * b0) / w, (a0 * b1) / w];
        const gz = u * gx + v * gy;
        out[n] = g * c0;
        if (derivatives > 0) {
          out[size + n] = gx * c0;
          out[2 * size + n] = gy * c0;
          out[3 * size + n] = gz * c0 + g * c1;
        }
        if (derivatives > 1) {
          const [gxx, gxy, gyy] = [(a2 * b0) / (w * w), (a1 * b1) / (w * w), (a0 * b2) / (w * w)];
          const [gxz, gyz] = [u * gxx + v * gxy + gx / w, u * gxy + v * gyy + gy / w];
          const gzz = u * gxz + v * gyz + gz / w;
          const [xz, yz, zz] = [gxz * c0 + gx * c1, gyz * c0 + gy * c1, gzz * c0 + 2 * gz * c1 + g * c2];
          const hessian = [gxx * c0, gxy * c0, xz, gxy * c0, gyy * c0, yz, xz, yz, zz];
          for (let i = 0; i < 9; i++) out[(4 + i) * size + n] = hessian[i];
        }
        n++;
      }
    }
  }
}

/**
 * The Lagrange basis of the rational space ⊕ⱼ Qⱼ(u, v) wʲ, j = 0..k, which is also Gmsh's. It holds all
 * polynomials of degree k, and its traces are the Lagrange spaces of the triangle and the quadrilateral.
 */
export function pyramidBasis(order: number, lattice: number[][]): BasisEvaluator {
  const size = lattice.length;
  // The modes at the nodes form a unit triangular matrix, so back substitution makes them nodal.
  const atNodes = lattice.map((node) => {
    const values = new Float64Array(size);
    modes(order, size, [node[0] / order, node[1] / order, node[2] / order], 0, values);
    return values;
  });
  const layerStart = lattice.map((node) => lattice.findIndex((other) => other[2] === node[2]));
  return (x, derivatives, out) => {
    modes(order, size, x, derivatives, out);
    for (let row = 0; row < [1, 4, 13][derivatives] * size; row += size) {
      for (let m = size - 1; m > 0; m--) {
        const [value, weights] = [out[row + m], atNodes[m]];
        for (let n = 0; n < layerStart[m]; n++) out[row + n] -= weights[n] * value;
      }
    }
  };
}
