import { EigenvalueDecomposition } from "ml-matrix";
import type { Matrix } from "./mapping.js";
import { dot, orthonormalize, zeroMatrix } from "./small-matrix.js";

/** ∇n = -Σᵢⱼ (n·∂ᵢ∂ⱼX) dᵢ⊗dⱼ, with the dual tangents dᵢ. */
export function normalGradient(normal: number[], dual: Matrix, hessian: Matrix[]): Matrix {
  const result = zeroMatrix(normal.length, normal.length);
  dual.forEach((di, i) => {
    dual.forEach((dj, j) => {
      const b = normal.reduce((sum, n, c) => sum + n * hessian[c][i][j], 0);
      for (let r = 0; r < normal.length; r++) for (let c = 0; c < normal.length; c++) result[r][c] -= b * di[r] * dj[c];
    });
  });
  return result;
}

/** The eigenvalues of a symmetric map on the span of the tangents, largest first. */
export function tangentialEigenvalues(map: Matrix, tangents: Matrix): number[] {
  const frame = orthonormalize(tangents).orthonormal;
  const images = frame.map((t) => map.map((row) => dot(row, t)));
  const m = frame.map((t) => images.map((image) => dot(t, image)));
  if (m.length < 2) return m.map((row) => row[0]);
  if (m.length > 2) return new EigenvalueDecomposition(m, { assumeSymmetric: true }).realEigenvalues.reverse();
  const mean = (m[0][0] + m[1][1]) / 2;
  const spread = Math.hypot((m[0][0] - m[1][1]) / 2, m[0][1]);
  return [mean + spread, mean - spread];
}

/** ΔX = the normal part of gⁱʲ ∂ᵢ∂ⱼX. */
export function laplaceOfPosition(tangents: Matrix, dual: Matrix, hessian: Matrix[]): number[] {
  const inverseMetric = dual.map((di) => dual.map((dj) => dot(di, dj)));
  const trace = hessian.map((h) => h.reduce((sum, row, i) => sum + dot(row, inverseMetric[i]), 0));
  const along = dual.map((d) => dot(d, trace));
  return trace.map((value, c) => tangents.reduce((rest, t, i) => rest - along[i] * t[c], value));
}
