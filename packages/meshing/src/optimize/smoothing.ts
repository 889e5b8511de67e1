import { CURVATURE_STRIDE, type Measured } from "./distortion.js";

/**
 * The Dirichlet energy of a cell's bend on its ideal cell: writes its gradient, and its Hessian in the form that
 * `distortion` gives it. It is quadratic, so one Newton step carries a wall's bend through any stack of thin cells.
 */
export function bendEnergy(cell: Measured, bend: Float64Array, gradient: Float64Array, curvatures: Float64Array): void {
  const { inverses, nodes } = cell;
  const { gradients: table, points } = cell.samples;
  const length = 3 * nodes.length;
  const slopes = new Float64Array(length);
  const strain = new Float64Array(9);
  gradient.fill(0);
  curvatures.fill(0);
  for (let q = 0; q < points.length; q++) {
    const at = inverses.length > 6 ? 6 * q : 0;
    strain.fill(0);
    for (let n = 0, g = q * length; n < length; n += 3, g += 3) {
      for (let i = 0, r = at; i < 3; i++) {
        let slope = 0;
        for (let j = 0; j <= i; j++) slope += inverses[r++] * table[g + j];
        slopes[n + i] = slope;
        for (let c = 0; c < 3; c++) strain[3 * i + c] += slope * bend[n + c];
      }
    }
    for (let n = 0; n < length; n += 3) {
      for (let i = 0; i < 3; i++)
        for (let c = 0; c < 3; c++) gradient[n + c] += (slopes[n + i] * strain[3 * i + c]) / points.length;
    }
    curvatures[CURVATURE_STRIDE * q] = 1 / points.length;
  }
}
