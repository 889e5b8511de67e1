import { CurvedError, type Point } from "@curved/geometry";
import { AnalyticGridFunction } from "@curved/grid";
import { type LevelDerivatives, SmoothSurface } from "../smooth-surface.js";
import { noProjection, pointOf, requirePoint, requirePositive, tabulate } from "../surface.js";
import { centerOf, directionHessian, directionJacobian, relativeTo, type ShapeOptions } from "./radial.js";

/** The closest point on a torus around the z axis: a tube of the minor radius along a circle of the major one. */
export class TorusProjection extends SmoothSurface {
  readonly majorRadius: number;
  readonly minorRadius: number;
  readonly #center: number[];
  readonly #tooClose: number;

  constructor(majorRadius: number, minorRadius: number, options: ShapeOptions = {}) {
    super();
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

  /** ψ = |x|²/2 - R ρ + constant, with the distance ρ from the axis. */
  protected derivativesAt(point: number[], order: number): LevelDerivatives {
    const [x, y, z] = relativeTo(this.#center, point);
    const factor = 1 - this.majorRadius / Math.hypot(x, y);
    const second = directionJacobian([x, y], -this.majorRadius);
    const third = order > 2 ? directionHessian([x, y], -this.majorRadius) : undefined;
    return {
      gradient: [factor * x, factor * y, z],
      hessian: tabulate(3, (i) => tabulate(3, (j) => Number(i === j) + (second[i]?.[j] ?? 0))),
      third: third && tabulate(3, (c) => tabulate(3, (i) => tabulate(3, (j) => third[c]?.[i]?.[j] ?? 0))),
    };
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
