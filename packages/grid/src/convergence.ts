import { CurvedError } from "@curved/core";
import { dot } from "@curved/geometry";

function logarithms(widths: ArrayLike<number>, errors: ArrayLike<number>): number[][] {
  if (widths.length !== errors.length) {
    throw new CurvedError("DIMENSION_MISMATCH", `There are ${widths.length} grid widths, but ${errors.length} errors`);
  }
  return [widths, errors].map((values) =>
    Array.from(values, (value) => {
      if (value > 0 && value < Infinity) return Math.log(value);
      throw new CurvedError(
        "INVALID_ARGUMENT",
        `An order of convergence needs positive widths and errors, not ${value}`,
      );
    }),
  );
}

/** The experimental order log(eᵢ₊₁/eᵢ) / log(hᵢ₊₁/hᵢ) of each step: one fewer than there are grids. */
export function convergenceOrders(widths: ArrayLike<number>, errors: ArrayLike<number>): number[] {
  const [h, e] = logarithms(widths, errors);
  return h.slice(1).map((next, i) => (e[i + 1] - e[i]) / (next - h[i]));
}

/** The least-squares slope of log(error) over log(width). */
export function fittedOrder(widths: ArrayLike<number>, errors: ArrayLike<number>): number {
  const [h, e] = logarithms(widths, errors);
  const mean = h.reduce((sum, value) => sum + value, 0) / h.length;
  const centred = h.map((value) => value - mean);
  if (!(dot(centred, centred) > 0))
    throw new CurvedError("INVALID_ARGUMENT", "A slope needs two different grid widths");
  return dot(centred, e) / dot(centred, centred);
}
