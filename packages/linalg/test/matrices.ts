import fc from "fast-check";

/** Seeded numbers between -1 and 1. */
export function numbers(seed) {
  const pool = fc.sample(fc.noBias(fc.integer({ min: -1e9, max: 1e9 })), { seed, numRuns: 10_007 });
  let at = 0;
  return () => pool[at++ % pool.length] / 1e9;
}

/** From a list of [row, column, value]. */
export function csrOf(size, entries) {
  const sorted = entries.toSorted((a, b) => a[0] - b[0]);
  const offsets = new Array(size + 1).fill(0);
  for (const [row] of sorted) offsets[row + 1]++;
  for (let i = 0; i < size; i++) offsets[i + 1] += offsets[i];
  return { offsets, columns: sorted.map((entry) => entry[1]), values: sorted.map((entry) => entry[2]) };
}

export function times(size, entries, x) {
  const y = new Array(size).fill(0);
  for (const [row, column, value] of entries) y[row] += value * x[column];
  return y;
}

/** The difference Laplacian on a lattice with these sides, plus a multiple of the identity. Outside, values are 0 or free. */
export function lattice(sides, { shift = 0, free = false } = {}) {
  const size = sides.reduce((a, b) => a * b);
  const entries = [];
  for (let i = 0; i < size; i++) {
    entries.push([i, i, shift]);
    let stride = 1;
    for (const side of sides) {
      const at = Math.floor(i / stride) % side;
      for (const step of [-1, 1]) {
        const inside = at + step >= 0 && at + step < side;
        if (inside) entries.push([i, i + step * stride, -1]);
        if (inside || !free) entries.push([i, i, 1]);
      }
      stride *= side;
    }
  }
  return { size, entries };
}

/** Its eigenvalues without a shift, ascending. */
export function latticeSpectrum(sides, free = false) {
  const ofSide = (n) =>
    Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos(free ? (k * Math.PI) / n : ((k + 1) * Math.PI) / (n + 1)));
  return sides
    .reduce((sums, side) => sums.flatMap((sum) => ofSide(side).map((value) => sum + value)), [0])
    .sort((a, b) => a - b);
}

export const diagonal = (values) => values.map((value, i) => [i, i, value]);
export const largestGap = (a, b) => Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
