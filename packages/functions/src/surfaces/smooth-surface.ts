import { CurvedError, formatPoint } from "@curved/core";
import type { Matrix, Point } from "@curved/geometry";
import { dot3, JET, length, matrixAt } from "./jet.js";
import { noProjection, pointOf, type Surface, tabulate } from "./surface.js";

/** Below this 1 + distance · curvature counts as zero: the point is a centre of curvature. */
export const FOCAL = 1e-12;

const [, N, H, T] = JET;

/**
 * Derives normals, curvatures and the derivatives of a closest-point projection from a level set function ψ, in two
 * or three dimensions. The projection p of x solves p + d∇ψ(p) = x and ψ(p) = 0, which is differentiated implicitly.
 */
export abstract class SmoothSurface implements Surface {
  readonly #point: number[] = [];
  /** That of ψ/|∇ψ(p)| at p: the normal n, the Hessian H and the third derivatives T. */
  readonly #jet = new Float64Array(JET[4]);
  readonly #hn = new Float64Array(3);
  /** The tangential projector P, W = PHP, and Dp. */
  readonly #tangential = new Float64Array(9);
  readonly #weingarten = new Float64Array(9);
  readonly #jacobian = new Float64Array(9);
  /** The products of H, and of T, with the rows of Dp; and a vector. */
  readonly #hp = new Float64Array(9);
  readonly #tp = new Float64Array(9);
  readonly #load = new Float64Array(3);

  abstract evaluate(x: Point, out?: number[]): number[];

  /** @internal The jet of ψ at a point of the surface, at least up to an order. The value is not used. */
  protected abstract jetAt(point: number[], order: number): Float64Array;

  normal(x: Point): number[] {
    this.#expand(x, 1);
    return pointOf(x.length, this.#jet[N], this.#jet[N + 1], this.#jet[N + 2]);
  }

  weingarten(x: Point): Matrix {
    this.meanCurvature(x);
    return matrixAt(this.#weingarten, 0, x.length);
  }

  principalCurvatures(x: Point): number[] {
    const mean = this.meanCurvature(x) / 2;
    if (x.length === 2) return [2 * mean];
    // W - mean · P has the eigenvalues ±spread. Unlike a discriminant, its norm keeps all digits at an umbilic.
    let squared = 0;
    for (let k = 0; k < 9; k++) squared += (this.#weingarten[k] - mean * this.#tangential[k]) ** 2;
    return [mean + Math.sqrt(squared / 2), mean - Math.sqrt(squared / 2)];
  }

  meanCurvature(x: Point): number {
    this.#expand(x, 2);
    return this.#bend();
  }

  gaussianCurvature(x: Point): number {
    return this.principalCurvatures(x).reduce((product, k) => product * k, 1);
  }

  jacobian(x: Point): Matrix {
    this.#expand(x, 2);
    this.#linearize(x);
    return matrixAt(this.#jacobian, 0, x.length);
  }

  /**
   * With pᵢ = ∂ᵢp, the multiplier has the derivatives dᵢ = nᵢ - d n·Hpᵢ, and
   * ∂ᵢ∂ⱼp = -b n - Dp (dᵢ Hpⱼ + dⱼ Hpᵢ + d T[pᵢ, pⱼ] - d b Hn), where b = pᵢ·Hpⱼ.
   */
  hessian(x: Point): Matrix[] {
    this.#expand(x, 3);
    const d = this.#linearize(x);
    const [jet, p, hn, hp, tp, load] = [this.#jet, this.#jacobian, this.#hn, this.#hp, this.#tp, this.#load];
    const size = x.length;
    const result = tabulate(size, () => matrixAt(p, 0, size));
    for (let i = 0; i < size; i++) {
      for (let c = 0; c < 3; c++) hp[3 * i + c] = dot3(jet, H + 3 * c, p, 3 * i);
      for (let k = 0; k < 9; k++) tp[k] = dot3(jet, T + 3 * k, p, 3 * i);
      const di = jet[N + i] - d * dot3(jet, N, hp, 3 * i);
      for (let j = 0; j <= i; j++) {
        const dj = jet[N + j] - d * dot3(jet, N, hp, 3 * j);
        const b = dot3(p, 3 * i, hp, 3 * j);
        for (let c = 0; c < 3; c++) {
          load[c] = di * hp[3 * j + c] + dj * hp[3 * i + c] + d * (dot3(tp, 3 * c, p, 3 * j) - b * hn[c]);
        }
        for (let c = 0; c < size; c++) result[c][i][j] = result[c][j][i] = -b * jet[N + c] - dot3(p, 3 * c, load, 0);
      }
    }
    return result;
  }

  /** Finds p and the jet there. */
  #expand(x: Point, order: number): void {
    const jet = this.jetAt(this.evaluate(x, this.#point), order);
    const slope = length(jet[N], jet[N + 1], jet[N + 2]);
    for (let k = N; k < JET[order + 1]; k++) {
      this.#jet[k] = jet[k] / slope;
      if (Number.isFinite(this.#jet[k])) continue;
      throw new CurvedError("NOT_DIFFERENTIABLE", `The surface is not smooth at ${formatPoint(this.#point)}`);
    }
  }

  /** Finds P and W, and returns the trace of W. */
  #bend(): number {
    const jet = this.#jet;
    const hn = this.#hn;
    const w = this.#weingarten;
    for (let i = 0; i < 3; i++) hn[i] = dot3(jet, H + 3 * i, jet, N);
    const nhn = dot3(hn, 0, jet, N);
    for (let i = 0, k = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++, k++) {
        const nn = jet[N + i] * jet[N + j];
        this.#tangential[k] = (i === j ? 1 : 0) - nn;
        w[k] = jet[H + k] - (jet[N + i] * hn[j] + hn[i] * jet[N + j]) + nhn * nn;
      }
    }
    return w[0] + w[4] + w[8];
  }

  /** Finds Dp = (P + dW)⁻¹ on the tangent space, by Cayley-Hamilton, and returns the signed distance d. */
  #linearize(x: Point): number {
    const w = this.#weingarten;
    let d = 0;
    for (let c = 0; c < x.length; c++) d += this.#jet[N + c] * (x[c] - this.#point[c]);
    const trace = d * this.#bend();
    let determinant = 1 + trace + (trace * trace) / 2;
    for (let k = 0; k < 9; k++) determinant -= (d * w[k]) ** 2 / 2;
    if (!(determinant > FOCAL)) throw noProjection(x, "it is at or beyond a centre of curvature");
    for (let k = 0; k < 9; k++) this.#jacobian[k] = ((1 + trace) * this.#tangential[k] - d * w[k]) / determinant;
    return d;
  }
}
