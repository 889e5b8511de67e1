import { CurvedError, dot, formatPoint, type Matrix, norm, type Point } from "@curved/geometry";
import { noProjection, type Surface, tabulate } from "./surface.js";

/** Derivatives of a function ψ that vanishes on the surface, up to the order asked for. Those left out are zero. */
export interface LevelDerivatives {
  gradient: number[];
  hessian?: Matrix;
  third?: Matrix[];
}

/** Below this 1 + distance · curvature counts as zero: the point is a centre of curvature. */
export const FOCAL = 1e-12;

const times = (m: Matrix, v: Point): number[] => m.map((row) => dot(row, v));
const trace = (m: Matrix): number => m.reduce((sum, row, i) => sum + row[i], 0);
const tangential = (n: number[]): Matrix => n.map((ni, i) => n.map((nj, j) => (i === j ? 1 : 0) - ni * nj));

/** What is known at the projection of a point, with ψ scaled to a unit gradient. */
interface Foot {
  point: number[];
  normal: number[];
  hessian: Matrix;
  third?: Matrix[];
}

/** P D²ψ P, with the tangential projector P. */
function weingartenOf({ normal: n, hessian }: Foot): Matrix {
  const hn = times(hessian, n);
  const nhn = dot(hn, n);
  return hessian.map((row, i) => row.map((h, j) => h - n[i] * hn[j] - hn[i] * n[j] + nhn * n[i] * n[j]));
}

/**
 * Derives normals, curvatures and the derivatives of a closest-point projection from a level set function, in two
 * or three dimensions. The projection p of x solves p + d∇ψ(p) = x and ψ(p) = 0, which is differentiated implicitly.
 */
export abstract class SmoothSurface implements Surface {
  abstract evaluate(x: Point, out?: number[]): number[];

  protected abstract derivativesAt(point: number[], order: 1 | 2 | 3): LevelDerivatives;

  normal(x: Point): number[] {
    return this.#foot(x, 1).normal;
  }

  weingarten(x: Point): Matrix {
    return weingartenOf(this.#foot(x, 2));
  }

  principalCurvatures(x: Point): number[] {
    const foot = this.#foot(x, 2);
    const w = weingartenOf(foot);
    if (w.length === 2) return [trace(w)];
    // W - mean · P has the eigenvalues ±spread. Unlike a discriminant, its norm keeps all digits at an umbilic.
    const mean = trace(w) / 2;
    const spread =
      norm(tangential(foot.normal).flatMap((row, i) => row.map((p, j) => w[i][j] - mean * p))) / Math.SQRT2;
    return [mean + spread, mean - spread];
  }

  meanCurvature(x: Point): number {
    return trace(this.weingarten(x));
  }

  gaussianCurvature(x: Point): number {
    return this.principalCurvatures(x).reduce((product, k) => product * k, 1);
  }

  jacobian(x: Point): Matrix {
    return linearize(x, this.#foot(x, 2)).jacobian;
  }

  hessian(x: Point): Matrix[] {
    const foot = this.#foot(x, 3);
    const { normal: n, hessian: h, third } = foot;
    const { jacobian: p, distance: d } = linearize(x, foot);
    // With pᵢ = ∂ᵢp, H = D²ψ and T = D³ψ, the multiplier has the derivatives dᵢ = nᵢ - d n·Hpᵢ, and
    // ∂ᵢ∂ⱼp = -b n - Dp (dᵢ Hpⱼ + dⱼ Hpᵢ + d T[pᵢ, pⱼ] - d b Hn), where b = pᵢ·Hpⱼ.
    const hp = p.map((pi) => times(h, pi));
    const hn = times(h, n);
    const di = hp.map((v, i) => n[i] - d * dot(n, v));
    const second = p.map((pi, i) => {
      const tp = third?.map((t) => times(t, pi));
      return p.slice(0, i + 1).map((pj, j) => {
        const b = dot(pi, hp[j]);
        const load = hn.map((v, c) => di[i] * hp[j][c] + di[j] * hp[i][c] + d * ((tp ? dot(tp[c], pj) : 0) - b * v));
        return p.map((row, c) => -b * n[c] - dot(row, load));
      });
    });
    return n.map((_, c) => n.map((_, i) => n.map((_, j) => second[Math.max(i, j)][Math.min(i, j)][c])));
  }

  #foot(x: Point, order: 1 | 2 | 3): Foot {
    const point = this.evaluate(x);
    const { gradient, hessian = [], third } = this.derivativesAt(point, order);
    const length = norm(gradient);
    const scaled = (row: number[]): number[] =>
      tabulate(row.length, (i) => {
        if (Number.isFinite(row[i] / length)) return row[i] / length;
        throw new CurvedError("NOT_DIFFERENTIABLE", `The surface is not smooth at ${formatPoint(point)}`);
      });
    return { point, normal: scaled(gradient), hessian: hessian.map(scaled), third: third?.map((m) => m.map(scaled)) };
  }
}

/** Dp = (P + dW)⁻¹ on the tangent space, by Cayley-Hamilton; d is the signed distance. */
function linearize(x: Point, foot: Foot): { jacobian: Matrix; distance: number } {
  const d = foot.normal.reduce((sum, n, c) => sum + n * (x[c] - foot.point[c]), 0);
  const dw = weingartenOf(foot).map((row) => row.map((w) => d * w));
  const sum = trace(dw);
  const determinant = 1 + sum + (sum * sum - dw.reduce((total, row) => total + dot(row, row), 0)) / 2;
  if (!(determinant > FOCAL)) throw noProjection(x, "it is at or beyond a centre of curvature");
  const jacobian = tangential(foot.normal).map((row, i) => row.map((p, j) => ((1 + sum) * p - dw[i][j]) / determinant));
  return { jacobian, distance: d };
}
