import { CurvedError, formatPoint } from "@curved/core";
import { crossProduct, distance, dot, type Mapping, type Matrix, norm } from "@curved/geometry";

/** Where some faces go. */
export interface Target {
  /** What error messages call it. */
  name: string;
  mapping: Mapping;
  /** Whether the mapping leaves its own values where they are. Only then can it be intersected with another. */
  projects: boolean;
  /** For the plane of a face that was given no surface: its unit normal. */
  normal?: number[];
}

/** Points count as the same within this share of an element's size. */
const SAME = 1e-6;

export function isSame(a: number[], b: number[], size: number): boolean {
  return distance(a, b) <= SAME * size + 64 * Number.EPSILON * norm(a);
}

/** The checked value of a target's mapping. */
export function apply({ name, mapping }: Pick<Target, "name" | "mapping">, x: number[]): number[] {
  const y = mapping.evaluate(x);
  if (y.length === x.length && Number.isFinite(norm(y))) return y;
  const code = y.length === x.length ? "NOT_FINITE" : "DIMENSION_MISMATCH";
  throw new CurvedError(code, `Expected a point like ${formatPoint(x)} from ${name}, not ${formatPoint(y)}`);
}

export function plane(origin: number[], normal: number[]): Target {
  const evaluate = (x: ArrayLike<number>): number[] => {
    const height = normal.reduce((sum, n, c) => sum + n * (x[c] - origin[c]), 0);
    return normal.map((n, c) => x[c] - height * n);
  };
  const jacobian = (): Matrix => normal.map((a, i) => normal.map((b, j) => Number(i === j) - a * b));
  return { name: "the plane of a neighbouring face", mapping: { evaluate, jacobian }, projects: true, normal };
}

/** The unit normal at a point of a target's surface, which the images of the axes under its projection span. */
export function normalAt(target: Target, x: number[], size: number): number[] {
  if (target.normal) return target.normal;
  const jacobian = target.mapping.jacobian?.(x);
  const images = x.map((_, i) => {
    if (jacobian) return jacobian.map((row) => row[i]);
    const [ahead, behind] = [1e-4, -1e-4].map((step) => apply(target, x.with(i, x[i] + step * size)));
    return ahead.map((c, j) => c - behind[j]);
  });
  const normals = images.map((_, i) => crossProduct(images.toSpliced(i, 1)));
  const longest = normals.reduce((best, n) => (dot(n, n) > dot(best, best) ? n : best));
  return longest.map((c) => c / norm(longest));
}
