import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { Point } from "@curved/geometry";
import { AnalyticGridFunction } from "@curved/grid";
import { JET } from "../jet.js";
import { SmoothSurface } from "../smooth-surface.js";
import { noProjection, pointOf, requirePoint, requirePositive } from "../surface.js";
import { centerOf, directionHessian, directionJacobian, type ShapeOptions } from "./radial.js";

/** The closest point on a torus around the z axis: a tube of the minor radius along a circle of the major one. */
export class TorusProjection extends SmoothSurface {
  readonly majorRadius: number;
  readonly minorRadius: number;
  readonly #center: number[];
  readonly #jet = new Float64Array(JET[4]);
  readonly #tooClose: number;

  constructor(majorRadius: number, minorRadius: number, options: ShapeOptions = {}) {
    super();
    warnOfUnknownOptions("TorusProjection", options, ["center"]);
    requirePositive("The major radius of a torus", majorRadius);
    requirePositive("The minor radius of a torus", minorRadius);
    if (minorRadius >= majorRadius) {
      const message = `A torus needs a major radius above its minor radius, not ${majorRadius} and ${minorRadius}`;
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
    this.majorRadius = majorRadius;
    this.minorRadius = minorRadius;
    this.#center = centerOf(options, 3) ?? [0, 0, 0];
    this.#tooClose = 2 * Number.EPSILON * Math.hypot(majorRadius, ...this.#center);
  }

  evaluate(point: Point, out?: number[]): number[] {
    requirePoint(point, "The torus", 3);
    const center = this.#center;
    const x = point[0] - center[0];
    const y = point[1] - center[1];
    const z = point[2] - center[2];
    const fromAxis = Math.sqrt(x * x + y * y);
    if (fromAxis <= this.#tooClose) throw noProjection(point, "it is on the axis of the torus");
    const outward = fromAxis - this.majorRadius;
    const fromCircle = Math.sqrt(outward * outward + z * z);
    if (fromCircle <= this.#tooClose) throw noProjection(point, "it is on the centre circle of the torus");
    const shrink = this.minorRadius / fromCircle;
    const factor = (this.majorRadius + shrink * outward) / fromAxis;
    return pointOf(3, center[0] + factor * x, center[1] + factor * y, center[2] + shrink * z, out);
  }

  /** @internal ψ = |x|²/2 - R ρ + constant, with the distance ρ from the axis. */
  protected jetAt(point: number[], order: number): Float64Array {
    const jet = this.#jet;
    const x = point[0] - this.#center[0];
    const y = point[1] - this.#center[1];
    const factor = 1 - this.majorRadius / Math.sqrt(x * x + y * y);
    jet[JET[1]] = factor * x;
    jet[JET[1] + 1] = factor * y;
    jet[JET[1] + 2] = point[2] - this.#center[2];
    if (order < 2) return jet;
    const second = directionJacobian([x, y], -this.majorRadius);
    const third = order > 2 ? directionHessian([x, y], -this.majorRadius) : [];
    jet[JET[2] + 8] = 1;
    for (let i = 0; i < 2; i++) {
      for (let j = 0; j < 2; j++) {
        jet[JET[2] + 3 * i + j] = Number(i === j) + second[i][j];
        for (let c = 0; c < third.length; c++) jet[JET[3] + 9 * c + 3 * i + j] = third[c][i][j];
      }
    }
    return jet;
  }
}

/** A {@link TorusProjection} as a grid function. */
export function torusGridFunction(
  majorRadius: number,
  minorRadius: number,
  options?: ShapeOptions,
): AnalyticGridFunction {
  return new AnalyticGridFunction(new TorusProjection(majorRadius, minorRadius, options));
}
