import type { Vector } from "../nodes/vector.js";
import type { Samples } from "./samples.js";

/** The share of the distortion that measures size, and not shape. An even Jacobian is what a solver needs most. */
const SIZE_SHARE = 0.8;

/** Above the knee the distortion grows with this power, so that one poor point outweighs many good ones. */
const POWER = 6;

/** A cell as the distortion sees it. */
export interface Measured {
  dimension: number;
  nodes: Int32Array;
  samples: Samples;
  /** From `Ideals`. */
  inverses: Float64Array;
  completion: Vector[];
  sign: number;
  /** The ε of the regularised determinant. With 0, the distortion of an inverted cell is infinite. */
  softness: number;
  /** The factor on T by which the ideal cell is smaller than the straight one. */
  scale: number;
  /** The extremes of det T, as last evaluated. */
  least: number;
  most: number;
  /** The largest f, as last evaluated. */
  peak: number;
}

/** For each sample: the factors of the Hessian's two terms, and the cofactors of T. */
export const CURVATURE_STRIDE = 11;

let local = new Float64Array(0);

/**
 * The mean over a cell's samples of f (1 + (f / knee)⁵), for f = (1 - θ) |T|² / (d σ^(2/d)) + θ (1 + det² T) / 2σ. T is the Jacobian
 * against the ideal cell, and σ = (det T + √(det² T + ε²)) / 2 is the regularised determinant of Escobar et al.; this f
 * is that of Garanzha et al., "Foldover-free maps in 50 lines of code". It is 1 for a rigid motion.
 *
 * Writes the gradient by the cell's nodes to `gradient`. `curvatures` gets α, β and C for the positive definite part
 * α I + β C ⊗ C of the Hessian by T.
 */
export function distortion(
  cell: Measured,
  positions: Float64Array,
  knee: number,
  gradient: Float64Array,
  curvatures?: Float64Array,
): number {
  const { nodes, inverses, dimension, sign, completion, scale } = cell;
  const { gradients: table, points } = cell.samples;
  const length = 3 * nodes.length;
  if (local.length < length) local = new Float64Array(length);
  const x = local;
  for (let n = 0; n < nodes.length; n++) {
    for (let c = 0; c < 3; c++) x[3 * n + c] = scale * (positions[3 * nodes[n] + c] - positions[3 * nodes[0] + c]);
  }
  gradient.fill(0, 0, length);
  const weight = 1 / points.length;
  const squaredSoftness = cell.softness ** 2;
  const exponent = 2 / dimension;
  let sum = 0;
  let least = Infinity;
  let most = -Infinity;
  let peak = 0;
  for (let q = 0, row = 0; q < points.length; q++, row += length) {
    let [ux, uy, uz, vx, vy, vz, wx, wy, wz] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (let i = 0; i < length; i += 3) {
      const px = x[i];
      const py = x[i + 1];
      const pz = x[i + 2];
      const gu = table[row + i];
      const gv = table[row + i + 1];
      const gw = table[row + i + 2];
      ux += gu * px;
      uy += gu * py;
      uz += gu * pz;
      vx += gv * px;
      vy += gv * py;
      vz += gv * pz;
      wx += gw * px;
      wy += gw * py;
      wz += gw * pz;
    }
    // The columns a, b and c of T.
    const at = inverses.length > 6 ? 6 * q : 0;
    const r00 = inverses[at];
    const r01 = inverses[at + 1];
    const r11 = inverses[at + 2];
    const r02 = inverses[at + 3];
    const r12 = inverses[at + 4];
    const r22 = inverses[at + 5];
    const ax = r00 * ux;
    const ay = r00 * uy;
    const az = r00 * uz;
    let bx = r01 * ux + r11 * vx;
    let by = r01 * uy + r11 * vy;
    let bz = r01 * uz + r11 * vz;
    let cx = r02 * ux + r12 * vx + r22 * wx;
    let cy = r02 * uy + r12 * vy + r22 * wy;
    let cz = r02 * uz + r12 * vz + r22 * wz;
    const squared = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx + cy * cy + cz * cz;
    if (dimension < 3) {
      const last = completion[2 - dimension];
      cx = last[0];
      cy = last[1];
      cz = last[2];
      if (dimension < 2) {
        bx = completion[0][0];
        by = completion[0][1];
        bz = completion[0][2];
      }
    }
    const dax = sign * (by * cz - bz * cy);
    const day = sign * (bz * cx - bx * cz);
    const daz = sign * (bx * cy - by * cx);
    const dbx = sign * (cy * az - cz * ay);
    const dby = sign * (cz * ax - cx * az);
    const dbz = sign * (cx * ay - cy * ax);
    const dcx = sign * (ay * bz - az * by);
    const dcy = sign * (az * bx - ax * bz);
    const dcz = sign * (ax * by - ay * bx);
    const det = ax * dax + ay * day + az * daz;
    if (det < least) least = det;
    if (det > most) most = det;
    const root = Math.sqrt(det * det + squaredSoftness);
    const sigma = det > 0 ? (det + root) / 2 : squaredSoftness / (2 * (root - det));
    if (!(sigma > 0)) {
      sum = Infinity;
      continue;
    }
    // σ' = σ / root, so the derivative of σ^-k is -k σ^-k / root.
    const shape =
      (1 - SIZE_SHARE) /
      (dimension * (dimension === 3 ? Math.cbrt(sigma * sigma) : dimension === 2 ? sigma : sigma * sigma));
    const size = (SIZE_SHARE * (1 + det * det)) / (2 * sigma);
    const f = shape * squared + size;
    const byDet = (SIZE_SHARE * det) / sigma - (exponent * shape * squared + size) / root;
    if (f > peak) peak = f;
    let excess = 1;
    for (let k = 1; k < POWER; k++) excess *= f / knee;
    sum += weight * f * (1 + excess);
    const outer = weight * (1 + POWER * excess);
    const s = 2 * outer * shape * scale;
    const t = outer * byDet * scale;
    if (curvatures) {
      const bend = Math.max(det, 0) / root;
      const second =
        (exponent * (exponent + bend) * shape * squared + (1 + bend) * size) / (root * root) +
        (SIZE_SHARE / sigma) * (1 - (2 * det) / root);
      const to = CURVATURE_STRIDE * q;
      const steepening = (weight * POWER * (POWER - 1) * excess) / f;
      curvatures[to] = scale * (s + scale * steepening * 2 * shape * shape * squared);
      curvatures[to + 1] = scale * scale * (outer * Math.max(second, 0) + steepening * byDet * byDet);
      curvatures.set([dax, day, daz, dbx, dby, dbz, dcx, dcy, dcz], to + 2);
    }
    // The derivatives by T, and then by the tangents. Those by a completion meet only zeros of the table.
    const pax = s * ax + t * dax;
    const pay = s * ay + t * day;
    const paz = s * az + t * daz;
    const pbx = s * bx + t * dbx;
    const pby = s * by + t * dby;
    const pbz = s * bz + t * dbz;
    const pcx = s * cx + t * dcx;
    const pcy = s * cy + t * dcy;
    const pcz = s * cz + t * dcz;
    ux = r00 * pax + r01 * pbx + r02 * pcx;
    uy = r00 * pay + r01 * pby + r02 * pcy;
    uz = r00 * paz + r01 * pbz + r02 * pcz;
    vx = r11 * pbx + r12 * pcx;
    vy = r11 * pby + r12 * pcy;
    vz = r11 * pbz + r12 * pcz;
    wx = r22 * pcx;
    wy = r22 * pcy;
    wz = r22 * pcz;
    for (let i = 0; i < length; i += 3) {
      const gu = table[row + i];
      const gv = table[row + i + 1];
      const gw = table[row + i + 2];
      gradient[i] += gu * ux + gv * vx + gw * wx;
      gradient[i + 1] += gu * uy + gv * vy + gw * wy;
      gradient[i + 2] += gu * uz + gv * vz + gw * wz;
    }
  }
  cell.least = least;
  cell.most = most;
  cell.peak = peak;
  return sum;
}
