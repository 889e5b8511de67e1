import { warnOfUnknownOptions } from "@curved/core";
import type { Matrix, Point } from "@curved/geometry";
import { AnalyticGridFunction } from "@curved/grid";
import { noProjection, requirePoint, requirePositive, type Surface } from "../surface.js";
import { centerOf, directionHessian, directionJacobian, relativeTo, type ShapeOptions } from "./radial.js";

/** The closest point on a circle or sphere, in the dimension of the points that it is given. */
export class SphereProjection implements Surface {
  readonly radius: number;
  readonly #center: number[] | undefined;
  /** A point this close to the centre has a direction that is only rounding. */
  readonly #tooCloseSquared: number;

  constructor(radius: number = 1, options: ShapeOptions = {}) {
    warnOfUnknownOptions("SphereProjection", options, ["center"]);
    requirePositive("The radius of a sphere", radius);
    this.radius = radius;
    this.#center = centerOf(options, 2, Infinity);
    this.#tooCloseSquared = (2 * Number.EPSILON * Math.hypot(radius, ...(this.#center ?? []))) ** 2;
  }

  evaluate(x: Point, out: number[] = []): number[] {
    const center = this.#center;
    const factor = this.radius / this.#distanceFromCenter(x);
    if (center) for (let c = 0; c < x.length; c++) out[c] = center[c] + factor * (x[c] - center[c]);
    else for (let c = 0; c < x.length; c++) out[c] = factor * x[c];
    if (out.length > x.length) out.length = x.length;
    return out;
  }

  jacobian(x: Point): Matrix {
    return directionJacobian(this.#ray(x), this.radius);
  }

  hessian(x: Point): Matrix[] {
    return directionHessian(this.#ray(x), this.radius);
  }

  normal(x: Point): number[] {
    const length = this.#distanceFromCenter(x);
    return relativeTo(this.#center, x).map((value) => value / length);
  }

  weingarten(x: Point): Matrix {
    return directionJacobian(this.normal(x), 1 / this.radius);
  }

  principalCurvatures(x: Point): number[] {
    return this.#ray(x)
      .slice(1)
      .fill(1 / this.radius);
  }

  meanCurvature(x: Point): number {
    return this.principalCurvatures(x).length / this.radius;
  }

  gaussianCurvature(x: Point): number {
    return this.radius ** -this.principalCurvatures(x).length;
  }

  #ray(x: Point): number[] {
    this.#distanceFromCenter(x);
    return relativeTo(this.#center, x);
  }

  #distanceFromCenter(x: Point): number {
    const center = this.#center;
    let squared = 0;
    for (let c = 0; c < x.length; c++) {
      const offset = center ? x[c] - center[c] : x[c];
      squared += offset * offset;
    }
    const fits = center ? x.length === center.length : x.length > 1;
    if (fits && squared > this.#tooCloseSquared && squared < Infinity) return Math.sqrt(squared);
    requirePoint(x, "The sphere", center?.length ?? 2, center?.length ?? Infinity);
    throw noProjection(x, squared < Infinity ? "it is the centre of the sphere" : "its distance overflows");
  }
}

/** A {@link SphereProjection} as a grid function. */
export function sphereGridFunction(radius: number = 1, options?: ShapeOptions): AnalyticGridFunction {
  return new AnalyticGridFunction(new SphereProjection(radius, options));
}
