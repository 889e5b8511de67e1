import { crossProduct, dot, norm } from "@curved/geometry";
import type { Fail, Motion } from "./deck.js";

/** The cosine and sine of an angle in degrees, exact for right angles. */
function cosSin(degrees: number): [number, number] {
  const radians = (degrees * Math.PI) / 180;
  const exact = (x: number): number => (degrees % 90 === 0 ? Math.round(x) + 0 : x);
  return [exact(Math.cos(radians)), exact(Math.sin(radians))];
}

function unit(vector: number[], fail: Fail): number[] {
  const length = norm(vector);
  if (length > 0) return vector.map((c) => c / length);
  throw fail("its points give no direction.");
}

function pointIn(numbers: number[], at: number): number[] {
  return [0, 1, 2].map((c) => numbers[at + c] ?? 0);
}

function difference(a: number[], b: number[]): number[] {
  return a.map((c, axis) => c - b[axis]);
}

/** x goes to origin + Σ xᵢ axes[i]. */
function affine(origin: number[], [a, b, c]: number[][]): Motion {
  return (points, at) => {
    const [x, y, z] = [points[at], points[at + 1], points[at + 2]];
    for (let i = 0; i < 3; i++) points[at + i] = origin[i] + (x * a[i] + y * b[i] + z * c[i]);
  };
}

const AXES = [0, 1, 2].map((i) => [0, 0, 0].with(i, 1));

/** An instance is translated, and then turned around the axis through two points (Rodrigues' formula). */
export function placement([translation = [], rotation = []]: number[][], fail: Fail): Motion {
  const shift = pointIn(translation, 0);
  if (!rotation[6]) return affine(shift, AXES);
  const [centre, [cos, sin]] = [pointIn(rotation, 0), cosSin(rotation[6])];
  const axis = unit(difference(pointIn(rotation, 3), centre), fail);
  const turned = (v: number[]): number[] =>
    crossProduct([axis, v]).map((c, i) => cos * v[i] + sin * c + (1 - cos) * dot(axis, v) * axis[i]);
  return affine(
    turned(difference(shift, centre)).map((c, i) => c + centre[i]),
    AXES.map(turned),
  );
}

/** `*SYSTEM`: the origin, a point on the first axis, and on the second line one in the plane of the first two axes. */
export function localSystem([first, second]: number[][], fail: Fail): Motion {
  const origin = pointIn(first, 0);
  if (first.length <= 3) return affine(origin, AXES);
  const toward = difference(pointIn(first, 3), origin);
  // Without a third point, the third axis stays z.
  const x = unit(second ? toward : toward.with(2, 0), fail);
  const z = second ? unit(crossProduct([x, difference(pointIn(second, 0), origin)]), fail) : AXES[2];
  return affine(origin, [x, crossProduct([z, x]), z]);
}

/** By the parameter SYSTEM of `*NODE`: from rectangular, cylindrical or spherical coordinates. */
export const COORDINATES: Map<string, Motion | undefined> = new Map<string, Motion | undefined>([
  ["R", undefined],
  [
    "C",
    (points, at) => {
      points.set(
        cosSin(points[at + 1]).map((c) => points[at] * c),
        at,
      );
    },
  ],
  [
    "S",
    (points, at) => {
      const [radius, [cos, sin], [level, up]] = [points[at], cosSin(points[at + 1]), cosSin(points[at + 2])];
      points.set([radius * level * cos, radius * level * sin, radius * up], at);
    },
  ],
]);
