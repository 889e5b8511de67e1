import { ConvergenceError, formatPoint } from "@curved/core";
import { hessianAlong } from "./curvature.js";
import type { Geometry } from "./geometry.js";
import type { Point } from "./mapping.js";
import { referenceElement } from "./reference-element.js";
import { determinant, dot, dualRows, norm, zeros } from "./small-matrix.js";

export interface LocalOptions {
  /** The largest Newton step, in local coordinates, that counts as converged. Default 1e-12. */
  tolerance?: number;
  /** Default 50. */
  maxIterations?: number;
  /** The first guess. Default: the centre. */
  start?: Point;
}

/**
 * Far from a curved surface Gauss-Newton is slow or diverges. With s its step, Newton's step solves
 * (I - g⁻¹B) t = s, where Bᵢⱼ = residual·∂ᵢ∂ⱼX. Undefined where the distance is not convex.
 */
function newtonStep(geometry: Geometry, at: number[], residual: number[], dual: number[][]): number[] | undefined {
  const b = hessianAlong(residual, geometry.hessian(at));
  const inverseMetric = dual.map((di) => dual.map((dj) => dot(di, dj)));
  const m = inverseMetric.map((row, i) => b.map((column, j) => Number(i === j) - dot(row, column)));
  const inverse = determinant(m) > 1e-3 && m.reduce((trace, row, i) => trace + row[i], 0) > 0 && dualRows(m);
  if (!inverse) return undefined;
  return at.map((_, i) => dual.reduce((sum, d, j) => sum + inverse[j][i] * dot(d, residual), 0));
}

/** Minimises |x - global(ξ)| by Newton's method, halving each step until it does not increase the distance. */
export function invert(geometry: Geometry, x: Point, options: LocalOptions): number[] {
  const { tolerance = 1e-12, maxIterations = 50, start = referenceElement(geometry.type).center } = options;
  const residualAt = (at: number[]): number[] => geometry.global(at).map((c, i) => x[i] - c);
  const curved = geometry.dimension < geometry.worldDimension && !geometry.affine && geometry.hasHessian;
  let at = Array.from(start);
  let residual = residualAt(at);
  let iteration = 0;
  for (; iteration < maxIterations; iteration++) {
    const dual = iteration === 0 ? geometry.jacobianInverse(at) : dualRows(geometry.jacobianTransposed(at));
    if (!dual) break;
    const step = (curved && newtonStep(geometry, at, residual, dual)) || dual.map((d) => dot(d, residual));
    // Coordinates of size |x| carry an error of ε|x|, which no iteration removes.
    const noise = 16 * Number.EPSILON * (norm(x) + norm(residual));
    const next = zeros(at.length).map((_, i) => at[i] + step[i]);
    if (geometry.affine || step.every((s, i) => Math.abs(s) <= tolerance + noise * norm(dual[i]))) return next;
    const allowed = norm(residual) + noise;
    for (let share = Math.min(1, 1 / norm(step)), tries = 0; tries < 30; share /= 2, tries++) {
      for (let i = 0; i < at.length; i++) next[i] = at[i] + share * step[i];
      residual = residualAt(next);
      if (norm(residual) <= allowed) break;
    }
    at = next;
  }
  const message = `No local coordinates found for ${formatPoint(x)} in ${geometry.name}; it may be far from the element`;
  throw new ConvergenceError(message, iteration, norm(residual));
}
