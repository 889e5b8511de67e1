import { expect } from "vitest";

export const GENUS_2 = "2*y*(y^2 - 3*x^2)*(1 - z^2) + (x^2 + y^2)^2 - (9*z^2 - 1)*(1 - z^2)";

/** Seeded numbers in (-1, 1). */
export function randomNumbers(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  };
}

export function expectClose(actual, expected, tolerance) {
  const [a, b] = [actual, expected].map((value) => [value].flat(4));
  expect(a.length).toBe(b.length);
  expect(Math.max(...a.map((value, i) => Math.abs(value - b[i])))).toBeLessThanOrEqual(tolerance);
}

/** Central differences of fourth order, with the variable as the last index. */
export function slopes(f, x, h = 1e-4) {
  const columns = x.map((_, i) => {
    const [a, b, c, d] = [-2, -1, 1, 2].map((n) => [f(x.with(i, x[i] + n * h))].flat(3));
    return a.map((_, k) => (8 * (c[k] - b[k]) - (d[k] - a[k])) / (12 * h));
  });
  return columns[0].map((_, k) => columns.map((column) => column[k]));
}

export function errorOf(job) {
  try {
    job();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
