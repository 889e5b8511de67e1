import { ConvergenceError, formatPoint, requireInteger, warnOfUnknownOptions } from "@curved/core";
import type { Point } from "@curved/geometry";
import { SmoothSurface } from "../smooth-surface.js";
import { pointOf, requirePoint } from "../surface.js";
import type { Iterate } from "./iterate.js";
import { LevelSet, type LevelSetLike, type LevelSetOptions } from "./level-set.js";

export interface LevelSetProjectionOptions extends LevelSetOptions {
  /** A point that needs more is an error. Default 100. */
  maxIterations?: number;
}

/** What the projections onto a level set share. */
export abstract class IterativeProjection extends SmoothSurface {
  readonly levelSet: LevelSet;
  readonly maxIterations: number;
  /** @internal Those of the running projection. */
  protected iterations = 0;

  constructor(psi: LevelSetLike, options: LevelSetProjectionOptions = {}) {
    super();
    if (typeof options === "object") warnOfUnknownOptions("LevelSetProjection", options, ["maxIterations", "gradient"]);
    // A bare number is what the paper passes; it must not be ignored.
    const { maxIterations = 100, gradient } = typeof options === "number" ? { maxIterations: options } : options;
    requireInteger("The option maxIterations", maxIterations, 1);
    this.levelSet = new LevelSet(psi, { gradient });
    this.maxIterations = maxIterations;
  }

  /** @internal The last iterate for `x`. */
  protected abstract solve(x: Point): Iterate;

  evaluate(x: Point, out?: number[]): number[] {
    requirePoint(x, "A level set", 2, 3);
    this.iterations = 0;
    const p = this.solve(x);
    return pointOf(x.length, p.x, p.y, p.z, out);
  }

  /** The projection of `x`, and the number of iterations that it took. */
  project(x: Point): { point: number[]; iterations: number } {
    const point = this.evaluate(x);
    return { point, iterations: this.iterations };
  }

  /** @internal */
  protected jetAt(point: number[], order: number): Float64Array {
    return this.levelSet.derivatives(point, order);
  }

  /** @internal Counts an iteration for `x`, if one is left. */
  protected count(x: Point, residual: number): void {
    if (this.iterations >= this.maxIterations)
      throw this.failure(x, residual, "start closer to the surface, or raise maxIterations");
    this.iterations++;
  }

  /** @internal */
  protected failure(x: Point, residual: number, advice: string): ConvergenceError {
    const message = `The projection of ${formatPoint(x)} onto the level set did not converge: ${advice}`;
    return new ConvergenceError(message, this.iterations, residual);
  }
}
