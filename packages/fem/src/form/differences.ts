import type { Callback } from "./scalar.js";

/** The relative step that balances the truncation and the rounding of a central difference. */
const STEP = Math.cbrt(Number.EPSILON);
/** Values that agree to this share leave their difference too few digits, and the step grows by this factor. */
const [CANCELLED, GROWTH] = [1e-8, 1e3];

/** The derivative of a callback by one number among its arguments, by central differences. */
export function differenced({ f, args, components }: Callback, index: number): Callback {
  const places = args.flatMap((arg, i) => (Array.isArray(arg) ? arg.map((_, c) => ({ i, c })) : [{ i, c: -1 }]));
  const { i, c } = places[index];
  const partial = (...values: (number | number[])[]): number[] => {
    const own = values[i];
    const x = typeof own === "number" ? own : own[c];
    const at = (step: number): number[] => {
      const moved = values.with(i, typeof own === "number" ? x + step : own.with(c, x + step));
      const value = f(...(moved as never[]));
      return typeof value === "number" ? [value] : Array.from(value);
    };
    for (let step = STEP * (Math.abs(x) || 1); ; step *= GROWTH) {
      const [after, before] = [at(step), at(-step)];
      const isLost = after.every((value, k) => Math.abs(value - before[k]) <= CANCELLED * Math.abs(value));
      if (isLost && step < STEP) continue;
      if (before.every(Number.isFinite)) return after.map((value, k) => (value - before[k]) / (2 * step));
      // At the end of the function's domain, as for a root at 0.
      return at(0).map((value, k) => (after[k] - value) / step);
    }
  };
  return { f: partial, args, components };
}
