import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { Matrix, Point } from "@curved/geometry";
import { length } from "../jet.js";
import { requirePositive } from "../surface.js";
import { Iterate, ROUNDING } from "./iterate.js";
import { IterativeProjection, type LevelSetProjectionOptions } from "./iterative-projection.js";
import type { LevelSetLike } from "./level-set.js";

export interface ImplicitSurfaceOptions extends LevelSetProjectionOptions {
  /**
   * The bound on the error estimate. Default √ε, about 1.5e-8. Distances count relative to the length on which the
   * gradient changes, so that the unit of length does not matter.
   */
  tolerance?: number;
}

/** A smaller relative change of the gradient is not taken as a measure of the surface's size. */
const MEASURABLE = 1e-10;

abstract class FixedPointProjection extends IterativeProjection {
  readonly tolerance: number;
  /** @internal */
  protected readonly origin: Iterate = new Iterate(this.levelSet);
  readonly #iterates = [new Iterate(this.levelSet), new Iterate(this.levelSet)];

  constructor(psi: LevelSetLike, options: ImplicitSurfaceOptions = {}) {
    const isObject = typeof options === "object";
    super(psi, isObject ? { maxIterations: options.maxIterations, gradient: options.gradient } : options);
    if (isObject)
      warnOfUnknownOptions("An implicit surface projection", options, ["tolerance", "maxIterations", "gradient"]);
    this.tolerance = options.tolerance ?? Math.sqrt(Number.EPSILON);
    requirePositive("The option tolerance", this.tolerance);
  }

  /** @internal Moves `next` to the iterate after `current`. */
  protected abstract step(x: Point, current: Iterate, next: Iterate): void;

  /** @internal What the scheme adds to the error estimate. Lengths up to `noise` are rounding. */
  protected abstract misalignment(current: Iterate, noise: number): number;

  /** @internal */
  protected solve(x: Point): Iterate {
    let current = this.origin;
    current.start(x);
    // A point of the surface is its own projection; the paper's second estimate is 0/0 there.
    let error = Math.abs(current.offset) <= current.noise ? 0 : 1;
    let scale = 0;
    while (!(error < this.tolerance)) {
      this.count(x, error);
      const next = this.#iterates[this.iterations % 2];
      next.useDimension(x.length);
      this.step(x, current, next);
      next.requireRegular(x);
      // The length on which ∇ψ changes, as the first step shows it and any later one that is not lost in rounding.
      const change = next.changeFrom(current);
      if (scale === 0 || change > MEASURABLE) scale = next.distanceTo(current) / Math.max(change, MEASURABLE);
      const offset = Math.abs(next.offset);
      const noise = next.noise + ROUNDING * scale;
      error = (offset <= noise ? 0 : offset / scale) + this.misalignment(next, noise);
      current = next;
    }
    return current;
  }
}

/** The paper's simple scheme, x ← x - ψ∇ψ/|∇ψ|². It ends on the surface, near the closest point but not at it. */
export class SimpleImplicitSurfaceProjection extends FixedPointProjection {
  /** @internal */
  protected step(_x: Point, current: Iterate, next: Iterate): void {
    next.moveBack(current, current.offset);
  }

  /** @internal */
  protected misalignment(): number {
    return 0;
  }

  /** @throws CurvedError always: the derivatives of the closest point are not those of this scheme. */
  override jacobian(_x: Point): Matrix {
    const message = "The simple scheme has no derivatives: interpolate it with an order, or use a LevelSetProjection";
    throw new CurvedError("NOT_DIFFERENTIABLE", message);
  }

  override hessian(x: Point): Matrix[] {
    return [this.jacobian(x)];
  }
}

/**
 * The paper's closest-point scheme, after Demlow and Dziuk. It converges linearly, and only where distance times
 * curvature is below 1. {@link LevelSetProjection} finds the same point faster and from further away.
 */
export class ImplicitSurfaceProjection extends FixedPointProjection {
  readonly #guess = new Iterate(this.levelSet);

  /** @internal */
  protected step(x: Point, current: Iterate, next: Iterate): void {
    const guess = this.#guess;
    guess.useDimension(x.length);
    guess.moveBack(current, current.offset);
    guess.requireRegular(x);
    next.moveBack(this.origin, Math.sign(this.origin.value) * guess.distanceTo(this.origin), guess);
  }

  /** @internal The difference between the normal and the direction to the origin. */
  protected misalignment(p: Iterate, noise: number): number {
    const { origin } = this;
    const d = Math.sign(origin.value) * p.distanceTo(origin);
    const gap = length(p.x + d * p.nx - origin.x, p.y + d * p.ny - origin.y, p.z + d * p.nz - origin.z);
    return gap <= noise ? 0 : gap / Math.abs(d);
  }
}
