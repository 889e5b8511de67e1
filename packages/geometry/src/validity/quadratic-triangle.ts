import type { ParametrizedGeometry } from "../parametrized-geometry.js";
import type { ElementCertificate } from "./certify-element.js";

/** The value at the turning point of a quadratic with these Bernstein coefficients, or `a` if it has none. */
function turningValue(a: number, b: number, c: number): number {
  const p = a - b;
  const q = c - b;
  return (p > 0 && q > 0) || (p < 0 && q < 0) ? b + p * (q / (p + q)) : a;
}

/** The share of the way along its edge at which that turning point is. */
function turningPoint(a: number, b: number, c: number): number {
  return (a - b) / (a - b + (c - b));
}

/**
 * The value at the extreme inside the triangle of c + 2(g u + h v) + A u² + 2B uv + C v², or `c` if it has none.
 * NaN where rounding could hide it.
 */
function innerValue(c: number, g: number, h: number, A: number, B: number, C: number): number {
  const scale = Math.abs(A) + Math.abs(C);
  const determinant = (A / scale) * (C / scale) - (B / scale) * (B / scale);
  if (!(determinant > 0)) return c;
  if (determinant < 1e-6) return Number.NaN;
  const u = ((B / scale) * h - (C / scale) * g) / (scale * determinant);
  const v = ((B / scale) * g - (A / scale) * h) / (scale * determinant);
  return u > 0 && v > 0 && u + v < 1 ? c + u * (2 * g + A * u + B * v) + v * (2 * h + B * u + C * v) : c;
}

/**
 * The certificate of a plane triangle of order 2, whose determinant is a quadratic with extremes in closed form.
 * Undefined for any other element, and where that form does not settle it.
 */
export function certifyQuadraticTriangle(
  { type, order, nodes: p }: ParametrizedGeometry,
  mirrored: boolean,
): ElementCertificate | undefined {
  if (p.length !== 12 || order !== 2 || type !== "triangle") return undefined;
  const x1 = p[2] - p[0];
  const y1 = p[3] - p[1];
  const x2 = p[4] - p[0];
  const y2 = p[5] - p[1];
  const x3 = p[6] - p[0];
  const y3 = p[7] - p[1];
  const x4 = p[8] - p[0];
  const y4 = p[9] - p[1];
  const x5 = p[10] - p[0];
  const y5 = p[11] - p[1];
  // The tangents (a, b) = ∂X/∂u and (c, d) = ∂X/∂v at the three corners.
  const a0 = 4 * x1 - x2;
  const b0 = 4 * y1 - y2;
  const a1 = 3 * x2 - 4 * x1;
  const b1 = 3 * y2 - 4 * y1;
  const a2 = 4 * (x4 - x3) - x2;
  const b2 = 4 * (y4 - y3) - y2;
  const c0 = 4 * x3 - x5;
  const d0 = 4 * y3 - y5;
  const c1 = 4 * (x4 - x1) - x5;
  const d1 = 4 * (y4 - y1) - y5;
  const c2 = 3 * x5 - 4 * x3;
  const d2 = 3 * y5 - 4 * y3;
  // The Bernstein coefficients of the determinant.
  const j0 = a0 * d0 - b0 * c0;
  const j1 = a1 * d1 - b1 * c1;
  const j2 = a2 * d2 - b2 * c2;
  const j01 = (a0 * d1 - b0 * c1 + (a1 * d0 - b1 * c0)) / 2;
  const j02 = (a0 * d2 - b0 * c2 + (a2 * d0 - b2 * c0)) / 2;
  const j12 = (a1 * d2 - b1 * c2 + (a2 * d1 - b2 * c1)) / 2;
  const e01 = turningValue(j0, j01, j1);
  const e02 = turningValue(j0, j02, j2);
  const e12 = turningValue(j1, j12, j2);
  const inner = innerValue(j0, j01 - j0, j02 - j0, j0 - 2 * j01 + j1, j0 - j01 - j02 + j12, j0 - 2 * j02 + j2);
  // A tangent is at most 4 times the sum of the offsets, so a coefficient is at most 32 times the product of the sums.
  const xs = Math.abs(x1) + Math.abs(x2) + Math.abs(x3) + Math.abs(x4) + Math.abs(x5);
  const ys = Math.abs(y1) + Math.abs(y2) + Math.abs(y3) + Math.abs(y4) + Math.abs(y5);
  const error = 64 * Number.EPSILON * (32 * xs * ys);
  const lower = Math.min(j0, j1, j2, e01, e02, e12, inner) - error;
  const upper = Math.max(j0, j1, j2, e01, e02, e12, inner) + error;
  const least = mirrored ? -upper : lower;
  const scaledJacobian = least / Math.max(-lower, upper);
  // The margin leaves all that is close to 0 to the general path.
  if (least > 1e6 * error) return { status: "valid", lower, upper, scaledJacobian };
  if (!(least < -1e6 * error)) return undefined;
  const at = [j0, j1, j2, e01, e02, e12].findIndex((j) => (mirrored ? -(j + error) : j - error) === least);
  if (at < 0) return undefined;
  const t = turningPoint(j1, j12, j2);
  const u = [0, 1, 0, turningPoint(j0, j01, j1), 0, 1 - t][at];
  const v = [0, 0, 1, 0, turningPoint(j0, j02, j2), t][at];
  return { status: "invalid", lower, upper, scaledJacobian, witness: [u, v] };
}
