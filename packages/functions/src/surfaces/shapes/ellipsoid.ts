import { ConvergenceError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import type { Point } from "@curved/geometry";
import { AnalyticGridFunction } from "@curved/grid";
import { JET } from "../jet.js";
import { SmoothSurface } from "../smooth-surface.js";
import { noProjection, pointOf, requirePoint, requirePositive } from "../surface.js";
import { centerOf, type ShapeOptions } from "./radial.js";

const MAX_ITERATIONS = 200;

/** The closest point on an ellipsoid with the semi-axes a, b and c along x, y and z. */
export class EllipsoidProjection extends SmoothSurface {
  readonly semiAxes: readonly number[];
  readonly #center: number[];
  readonly #shortest: number;
  /** Lengths are in units of the shortest semi-axis: the squared semi-axes, and the point. */
  readonly #squares: number[];
  readonly #x = new Float64Array(3);
  readonly #jet = new Float64Array(JET[4]);
  readonly #tooClose: number;

  constructor(a: number, b: number, c: number, options: ShapeOptions = {}) {
    super();
    warnOfUnknownOptions("EllipsoidProjection", options, ["center"]);
    this.semiAxes = [a, b, c];
    for (const axis of this.semiAxes) requirePositive("A semi-axis of an ellipsoid", axis);
    this.#center = centerOf(options, 3) ?? [0, 0, 0];
    this.#shortest = Math.min(a, b, c);
    this.#squares = this.semiAxes.map((axis) => (axis / this.#shortest) ** 2);
    this.#tooClose = 2 * Number.EPSILON * Math.hypot(1, ...this.#center.map((value) => value / this.#shortest));
  }

  evaluate(point: Point, out?: number[]): number[] {
    requirePoint(point, "The ellipsoid", 3);
    const x = this.#x;
    const center = this.#center;
    const squares = this.#squares;
    for (let i = 0; i < 3; i++) x[i] = (point[i] - center[i]) / this.#shortest;
    const s = this.#multiplier(point);
    for (let i = 0; i < 3; i++) x[i] = center[i] + (this.#shortest * squares[i] * x[i]) / (s + (squares[i] - 1));
    return pointOf(3, x[0], x[1], x[2], out);
  }

  /**
   * The closest point has the coordinates aᵢ²xᵢ / (s + aᵢ² - 1), for the one s > 0 that puts it on the surface: where
   * q = Σ (aᵢxᵢ / (s + aᵢ² - 1))² is 1. As q^(-1/2) is concave, Newton's method rises to s from a lower bound.
   */
  #multiplier(point: Point): number {
    const x = this.#x;
    const squares = this.#squares;
    let s = this.#tooClose;
    for (let i = 0; i < 3; i++) s = Math.max(s, Math.sqrt(squares[i]) * Math.abs(x[i]) - (squares[i] - 1));
    for (let iteration = 0; ; iteration++) {
      let q = 0;
      let slope = 0;
      for (let i = 0; i < 3; i++) {
        const denominator = s + (squares[i] - 1);
        const term = squares[i] * (x[i] / denominator) ** 2;
        q += term;
        slope += term / denominator;
      }
      if (q <= 1 && s === this.#tooClose) throw noProjection(point, "two sides of the ellipsoid are equally close");
      const step = (q * (Math.sqrt(q) - 1)) / slope;
      if (q - 1 <= 4 * Number.EPSILON || s + step === s) return s;
      if (iteration === MAX_ITERATIONS) {
        throw new ConvergenceError(`The projection of ${formatPoint(point)} to the ellipsoid failed`, iteration, q - 1);
      }
      s += step;
    }
  }

  /** @internal ψ = Σ xᵢ²/2aᵢ² + constant. */
  protected jetAt(point: number[]): Float64Array {
    for (let i = 0; i < 3; i++) {
      this.#jet[JET[1] + i] = (point[i] - this.#center[i]) / this.#squares[i];
      this.#jet[JET[2] + 4 * i] = 1 / this.#squares[i];
    }
    return this.#jet;
  }
}

/** An {@link EllipsoidProjection} as a grid function. */
export function ellipsoidGridFunction(a: number, b: number, c: number, options?: ShapeOptions): AnalyticGridFunction {
  return new AnalyticGridFunction(new EllipsoidProjection(a, b, c, options));
}
