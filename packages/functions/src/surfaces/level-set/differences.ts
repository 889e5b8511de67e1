import type { Point } from "@curved/geometry";

/** Fourth-order differences are most accurate with a step of about this share of the length on which ψ bends. */
const SHARE = 2 ** -10;

function shifted(x: Point, axis: number, by: number): number[] {
  const y = Array.from(x);
  y[axis] += by;
  return y;
}

/** The step over the length on which ψ bends, from its second and third differences. Infinite if it shows no slope. */
function bend(psi: (x: Point) => number, x: Point, step: number): number {
  let [first, second, third] = [0, 0, 0];
  for (let axis = 0; axis < x.length; axis++) {
    const [a, b, c, d] = [-2, -1, 1, 2].map((n) => psi(shifted(x, axis, n * step)));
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
  const size = Math.max(...Array.from(x, Math.abs)) || 2 ** -100;
  let step = 2 ** (Math.floor(Math.log2(size)) - 40);
  let [straight, jumps] = [0, 0];
  for (let rung = 0; rung < 100 && jumps < 4; rung++) {
    const ratio = bend(psi, x, step);
    if (ratio < SHARE / 2) {
      [straight, jumps] = [step, jumps + 1];
      step *= 2 ** Math.min(10, Math.floor(Math.log2(SHARE / ratio)));
    } else if (ratio < 0.1 && bend(psi, x, 4 * step) > 2 * ratio) {
      return ratio < 4 * SHARE ? step : Math.max(straight, step / 16);
    } else step *= 2 ** 8;
  }
  // ψ is linear here, or has a kink or a critical point.
  return straight || 2 ** (Math.floor(Math.log2(size)) - 20);
}

/** The central differences of f, of fourth order: ∂f_k/∂xᵢ at `k * x.length + i`. */
export function differences(f: (x: Point) => ArrayLike<number>, x: Point, step: number): number[] {
  const columns = Array.from(x, (_, axis) => {
    const [a, b, c, d] = [-2, -1, 1, 2].map((n) => f(shifted(x, axis, n * step)));
    return Array.from(a, (_, k) => (8 * (c[k] - b[k]) - (d[k] - a[k])) / (12 * step));
  });
  return columns[0].flatMap((_, k) => columns.map((column) => column[k]));
}
