import { dot, norm } from "@curved/geometry";

/** Three coordinates. Points of a plane or a line are padded with zeros. */
export type Vector = number[];

export const AXES: readonly Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function padded(x: ArrayLike<number>): Vector {
  return [x[0], x.length > 1 ? x[1] : 0, x.length > 2 ? x[2] : 0];
}

export function minus(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** a + factor · b. */
export function plus(a: Vector, b: Vector, factor: number = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function times(a: Vector, factor: number): Vector {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Zero stays zero. */
export function unit(a: Vector): Vector {
  return times(a, 1 / (norm(a) || 1));
}

export function mean(points: readonly Vector[]): Vector {
  return points.reduce((sum, x) => plus(sum, minus(x, points[0]), 1 / points.length), points[0]);
}

/** The point a share of the way from a to b. */
export function towards(a: Vector, b: Vector, share: number): Vector {
  return plus(a, minus(b, a), share);
}

export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

/** What is left of v without its parts along some orthonormal directions. */
export function across(v: Vector, directions: readonly Vector[]): Vector {
  return directions.reduce((rest, direction) => plus(rest, direction, -dot(rest, direction)), v);
}

/** Orthonormal directions that are perpendicular to the given orthonormal ones, among the first axes. */
export function complement(given: readonly Vector[], dimension: number): Vector[] {
  const all = [...given];
  while (all.length < dimension) {
    const rests = AXES.slice(0, dimension).map((axis) => across(axis, all));
    all.push(unit(rests.reduce((best, rest) => (norm(rest) > norm(best) ? rest : best))));
  }
  return all.slice(given.length);
}

/** The unit normal of a triangle or quadrilateral, or the unit tangent of a line, from its corners. */
export function axisOf([a, b, c, d]: readonly Vector[]): Vector {
  if (!c) return unit(minus(b, a));
  return unit(d ? cross(minus(d, a), minus(c, b)) : cross(minus(b, a), minus(c, a)));
}

/** The shortest and the longest distance between two of some points. */
export function extentOf(points: readonly Vector[]): { shortest: number; longest: number } {
  let [shortest, longest] = [Infinity, 0];
  for (let i = 1; i < points.length; i++) {
    for (let j = 0; j < i; j++) {
      const length = norm(minus(points[i], points[j]));
      shortest = Math.min(shortest, length);
      longest = Math.max(longest, length);
    }
  }
  return { shortest, longest };
}
