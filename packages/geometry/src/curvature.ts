import { EigenvalueDecomposition } from "ml-matrix";
import type { Matrix } from "./mapping.js";
import { dot, orthonormalize, zeroMatrix } from "./small-matrix.js";

/** Σ_c v_c ∂ᵢ∂ⱼX_c. For the normal it is the second fundamental form. */
export function hessianAlong(v: number[], hessian: Matrix[]): Matrix {
  const size = hessian[0].length;
  const result = zeroMatrix(size, size);
  for (let c = 0; c < v.length; c++) {
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) result[i][j] += v[c] * hessian[c][i][j];
  }
  return result;
}

/** ∇n = -Σᵢⱼ (n·∂ᵢ∂ⱼX) dᵢ⊗dⱼ, with the dual tangents dᵢ. */
export function normalGradient(normal: number[], dual: Matrix, hessian: Matrix[]): Matrix {
  const result = zeroMatrix(normal.length, normal.length);
  const b = hessianAlong(normal, hessian);
  for (let i = 0; i < dual.length; i++) {
    for (let j = 0; j < dual.length; j++) {
      for (let r = 0; r < normal.length; r++) {
        for (let c = 0; c < normal.length; c++) result[r][c] -= b[i][j] * dual[i][r] * dual[j][c];
      }
    }
  }
  return result;
}

/** The eigenvalues of a symmetric map on the span of the tangents, largest first. */
export function tangentialEigenvalues(map: Matrix, tangents: Matrix): number[] {
  const frame = orthonormalize(tangents).orthonormal;
  const m = zeroMatrix(frame.length, frame.length);
  for (let i = 0; i < frame.length; i++) {
    for (let j = 0; j < frame.length; j++)
      for (let r = 0; r < map.length; r++) m[i][j] += frame[i][r] * dot(map[r], frame[j]);
  }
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
