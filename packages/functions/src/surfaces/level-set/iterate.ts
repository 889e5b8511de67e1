import { CurvedError, formatPoint } from "@curved/core";
import type { Point } from "@curved/geometry";
import { length } from "../jet.js";
import { noProjection } from "../surface.js";
import type { LevelSet } from "./level-set.js";

/** Changes below this share of the coordinates are rounding. */
export const ROUNDING: number = 2 * Number.EPSILON;

/**
 * A point of an iteration, with what ψ says there. In the plane z stays 0. The fields start as
 * fractions, so that the engine stores them as doubles from the outset.
 */
export class Iterate {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  value = 0.5;
  /** |∇ψ|, and the unit vector along ∇ψ. */
  slope = 0.5;
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
  readonly #levelSet: LevelSet;
  readonly #points = [new Float64Array(2), new Float64Array(3)];
  #point = this.#points[1];

  constructor(levelSet: LevelSet) {
    this.#levelSet = levelSet;
  }

  /** ψ/|∇ψ|, which estimates the signed distance from the surface. */
  get offset(): number {
    return this.value / this.slope;
  }

  /** The length that the coordinates cannot resolve. */
  get noise(): number {
    return ROUNDING * (Math.abs(this.x) + Math.abs(this.y) + Math.abs(this.z));
  }

  /** Whether ψ is finite and has a direction here. */
  get isRegular(): boolean {
    return Number.isFinite(this.offset) && this.slope < Infinity;
  }

  /** Goes to the point to be projected, which also sets the dimension. */
  start(x: Point): void {
    this.useDimension(x.length);
    this.moveTo(x[0], x[1], x.length > 2 ? x[2] : 0);
    this.requireRegular(x);
  }

  useDimension(dimension: number): void {
    this.#point = this.#points[dimension - 2];
  }

  moveTo(x: number, y: number, z: number): void {
    const point = this.#point;
    point[0] = this.x = x;
    point[1] = this.y = y;
    if (point.length > 2) point[2] = z;
    this.z = z;
    const values = this.#levelSet.derivatives(point, 1);
    this.value = values[0];
    this.slope = length(values[1], values[2], values[3]);
    this.nx = values[1] / this.slope;
    this.ny = values[2] / this.slope;
    this.nz = values[3] / this.slope;
  }

  /** Goes to `from` - `by` · (the normal at `along`). */
  moveBack(from: Iterate, by: number, along: Iterate = from): void {
    this.moveTo(from.x - by * along.nx, from.y - by * along.ny, from.z - by * along.nz);
  }

  /** The jet up to the second order. */
  secondOrder(): Float64Array {
    return this.#levelSet.derivatives(this.#point, 2);
  }

  distanceTo(other: Iterate): number {
    return length(this.x - other.x, this.y - other.y, this.z - other.z);
  }

  /** How much the gradient differs from that at `other`, as a share of it. */
  changeFrom(other: Iterate): number {
    const ratio = this.slope / other.slope;
    return length(ratio * this.nx - other.nx, ratio * this.ny - other.ny, ratio * this.nz - other.nz);
  }

  /** Throws unless this iterate of the projection of `x` is regular. */
  requireRegular(x: Point): void {
    if (this.isRegular) return;
    const here = formatPoint(this.#point);
    const where = here === formatPoint(x) ? "there" : `at ${here}, on the way to the surface`;
    if (Number.isFinite(this.value + this.slope))
      throw noProjection(x, `the gradient of the level set is zero ${where}`);
    const what = Number.isFinite(this.value)
      ? "the gradient of the level set is not finite"
      : `the level set is ${this.value}`;
    throw new CurvedError("NOT_FINITE", `The point ${formatPoint(x)} cannot be projected: ${what} ${where}`);
  }
}
