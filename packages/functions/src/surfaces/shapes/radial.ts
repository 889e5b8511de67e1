import { type Matrix, norm, type Point } from "@curved/geometry";
import { requirePoint, tabulate } from "../surface.js";

export interface ShapeOptions {
  /** Default: the origin. */
  center?: Point;
}

/** A checked copy of the option `center`. */
export function centerOf({ center }: ShapeOptions, least: number, most: number = least): number[] | undefined {
  if (center === undefined) return undefined;
  requirePoint(center, "The option center", least, most);
  return Array.from(center);
}

export function relativeTo(center: Point | undefined, x: Point): number[] {
  return tabulate(x.length, (c) => x[c] - (center?.[c] ?? 0));
}

/** The Jacobian of factor · v/|v|. */
export function directionJacobian(v: number[], factor: number): Matrix {
  const r = norm(v);
  return v.map((vi, i) => v.map((vj, j) => (factor / r) * (Number(i === j) - (vi / r) * (vj / r))));
}

/** The second derivatives of factor · v/|v|. */
export function directionHessian(v: number[], factor: number): Matrix[] {
  const r = norm(v);
  const e = v.map((value) => value / r);
  const entry = (c: number, i: number, j: number): number =>
    3 * e[c] * e[i] * e[j] - (i === j ? e[c] : 0) - (c === j ? e[i] : 0) - (c === i ? e[j] : 0);
  return e.map((_, c) => e.map((_, i) => e.map((_, j) => (factor / r / r) * entry(c, i, j))));
}
