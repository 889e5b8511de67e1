import type { Point } from "@curved/geometry";
import { tabulate } from "../surface.js";

/** Fourth-order differences are most accurate with a step of about this share of the length on which ψ bends. */
const SHARE = 2 ** -10;

/** f at -2, -1, 1 and 2 steps from `x` along an axis. */
function samples<Value>(f: (x: Point) => Value, x: Point, axis: number, step: number): Value[] {
  const y = x.length === 2 ? [x[0], x[1]] : [x[0], x[1], x[2]];
  y[axis] = x[axis] - 2 * step;
  const a = f(y);
  y[axis] = x[axis] - step;
  const b = f(y);
  y[axis] = x[axis] + step;
  const c = f(y);
  y[axis] = x[axis] + 2 * step;
  return [a, b, c, f(y)];
}

/** The step over the length on which ψ bends, from its second and third differences. Infinite if it shows no slope. */
function bend(psi: (x: Point) => number, x: Point, step: number): number {
  let [first, second, third] = [0, 0, 0];
  for (let axis = 0; axis < x.length; axis++) {
    const [a, b, c, d] = samples(psi, x, axis, step);
    first = Math.max(first, Math.abs(c - b) / 2);
    second = Math.max(second, Math.abs(a - b - c + d) / 3);
    third = Math.max(third, Math.abs(d - 2 * c + 2 * b - a) / 2);
  }
  const ratio = Math.max(second / first, Math.sqrt(third / first));
  return ratio >= 0 ? ratio : Infinity;
}

/**
 * A step for differences of ψ at `x`: a power of two that suits the shape, whatever its size and place. It climbs
 * from a step that is too small until ψ visibly bends. Rounding looks like bending too, but fades as the step grows.
 */
export function stepFor(psi: (x: Point) => number, x: Point): number {
  const size = 2 ** Math.max(-100, ...tabulate(x.length, (c) => Math.floor(Math.log2(Math.abs(x[c])))));
  let straight = 0;
  for (let step = size * 2 ** -40; step < Math.max(size, 1) * 2 ** 30; ) {
    let ratio = bend(psi, x, step);
    if (ratio < SHARE / 2) {
      straight = step;
      step *= 2 ** Math.min(10, Math.floor(Math.log2(SHARE / ratio)));
    } else if (straight === 0 || (ratio < 0.1 && bend(psi, x, 16 * step) < ratio)) {
      step *= 16;
    } else {
      for (; ratio > 2 * SHARE && step > straight; ratio = bend(psi, x, step)) step /= 4;
      return step;
    }
  }
  // ψ is linear, or has a kink or a critical point at x.
  return straight || size * 2 ** -30;
}

/** The central differences of f, of fourth order: ∂f_k/∂xᵢ at `k * x.length + i`. */
export function differences(f: (x: Point) => ArrayLike<number>, x: Point, step: number): number[] {
  const columns = tabulate(x.length, (axis) => samples(f, x, axis, step));
  return tabulate(columns[0][0].length * x.length, (entry) => {
    const [a, b, c, d] = columns[entry % x.length];
    const k = Math.floor(entry / x.length);
    return (8 * (c[k] - b[k]) - (d[k] - a[k])) / (12 * step);
  });
}
