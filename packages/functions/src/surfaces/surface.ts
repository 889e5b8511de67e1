import { CurvedError, formatPoint } from "@curved/core";
import type { Mapping, Matrix, Point } from "@curved/geometry";

/**
 * A surface or plane curve, as the mapping that takes a point onto it. Each method takes any point `x` near the
 * surface and answers for `evaluate(x)`.
 * @throws CurvedError with the point, if it has no single projection or an iteration fails.
 */
export interface Surface extends Mapping {
  /** The unit normal: outward on the built-in shapes, towards positive values on a level set. */
  normal(x: Point): number[];
  /** The surface gradient of the normal, in world coordinates. P/R on a sphere. */
  weingarten(x: Point): Matrix;
  /** Largest first; positive where the surface bends away from its normal. */
  principalCurvatures(x: Point): number[];
  /** The sum of the principal curvatures: 2/R on a sphere. */
  meanCurvature(x: Point): number;
  /** The product of the principal curvatures. */
  gaussianCurvature(x: Point): number;
}

export function noProjection(x: Point, reason: string): CurvedError {
  return new CurvedError("NO_PROJECTION", `The point ${formatPoint(x)} has no single projection: ${reason}`);
}

/** Throws unless `x` has from `least` to `most` coordinates, all finite. */
export function requirePoint(x: Point, what: string, least: number, most: number = least): void {
  if (!(x.length >= least && x.length <= most)) {
    const count = least === most ? least : `${least} or ${most === Infinity ? "more" : most}`;
    throw new CurvedError("DIMENSION_MISMATCH", `${what} needs ${count} coordinates, unlike ${formatPoint(x)}`);
  }
  for (let c = 0; c < x.length; c++) {
    if (!Number.isFinite(x[c]))
      throw new CurvedError("NOT_FINITE", `${what} needs finite coordinates, unlike ${formatPoint(x)}`);
  }
}

export function requirePositive(what: string, value: number): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new CurvedError("INVALID_ARGUMENT", `${what} must be a positive number, not ${value}`);
}

/** The list of `entry(0)` to `entry(size - 1)`. */
export function tabulate<Entry>(size: number, entry: (i: number) => Entry): Entry[] {
  const list: Entry[] = [];
  for (let i = 0; i < size; i++) list.push(entry(i));
  return list;
}

/** The first `size` of three coordinates, in `out`. */
export function pointOf(size: number, x: number, y: number, z: number, out: number[] = []): number[] {
  out[0] = x;
  out[1] = y;
  if (size > 2) out[2] = z;
  if (out.length > size) out.length = size;
  return out;
}
