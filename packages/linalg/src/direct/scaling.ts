import { diagonalOf, type Entries, forEachEntry } from "../sparse/entries.js";
import { accumulate } from "../sparse/lists.js";
import { type Costs, costOf, equilibrate, maximumProductMatching, type Powers } from "../sparse/matching.js";

/** Factors for the rows and columns, after which no entry is much above 1. They are 0 for fixed unknowns. */
export interface Scaling {
  rows: Float64Array;
  columns: Float64Array;
}

/** A unit diagonal serves if no entry is then above this. For a definite matrix none is above 1. */
const LARGEST_ENTRY = 4;
/** Scalings that differ by fewer powers of 2 than this give much the same factors. */
const SAME_POWERS = 8;

function isBounded({ pattern, lower, upper, rows, blockSize: n }: Entries, scales: Float64Array): boolean {
  const { offsets, items } = pattern;
  for (let i = 0, at = 0; i < rows; i++) {
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      for (let row = i * n; row < (i + 1) * n; row++) {
        for (let column = items[k] * n; column < (items[k] + 1) * n; column++, at++) {
          const size = Math.max(Math.abs(lower[at]), Math.abs(upper[at]));
          if (!(size * scales[row] * scales[column] <= LARGEST_ENTRY)) return false;
        }
      }
    }
  }
  return true;
}

function costsOf(matrix: Entries, isFixed: Uint8Array): Costs {
  const offsets = new Int32Array(isFixed.length + 1);
  const counts = (row: number, column: number, value: number): boolean =>
    value !== 0 && !isFixed[row] && !isFixed[column];
  forEachEntry(matrix, (row, column, value) => {
    if (counts(row, column, value)) offsets[row + 1]++;
  });
  for (let i = 0; i < isFixed.length; i++) offsets[i + 1] += isFixed[i];
  accumulate(offsets);
  const next = offsets.slice();
  const [items, costs] = [new Int32Array(offsets[isFixed.length]), new Int16Array(offsets[isFixed.length])];
  for (let i = 0; i < isFixed.length; i++) if (isFixed[i]) items[offsets[i]] = i;
  forEachEntry(matrix, (row, column, value) => {
    if (!counts(row, column, value)) return;
    items[next[row]] = column;
    costs[next[row]++] = costOf(value);
  });
  return { offsets, items, costs };
}

/**
 * The scalings to try. The first does not depend on the units of equations and unknowns: to a unit diagonal where that is
 * enough, and else by a matching. A matching that shifts a long chain of rows grows exponentially along it, and then
 * plain equilibration is better. A symmetric matrix takes the geometric mean of its two sides (Duff and Pralet).
 */
export function scalingsOf(matrix: Entries, fixed: Int32Array): Scaling[] {
  const scales = diagonalOf(matrix).map((entry) => 1 / Math.sqrt(Math.abs(entry)));
  for (const k of fixed) scales[k] = 0;
  if (isBounded(matrix, scales)) return [{ rows: scales, columns: scales }];
  const isFixed = new Uint8Array(scales.length);
  for (const k of fixed) isFixed[k] = 1;
  const costs = costsOf(matrix, isFixed);
  const [matched, plain] = [maximumProductMatching(costs), equilibrate(costs)];
  const differs = matched.rowPowers.some((power, i) => power - plain.rowPowers[i] > SAME_POWERS);
  const factors = (own: Int32Array, other: Int32Array): Float64Array =>
    scales.map((_, i) => (isFixed[i] ? 0 : 2 ** (matrix.symmetric ? Math.floor((own[i] + other[i]) / 2) : own[i])));
  const scalingBy = ({ rowPowers, columnPowers }: Powers): Scaling => ({
    rows: factors(rowPowers, columnPowers),
    columns: factors(columnPowers, rowPowers),
  });
  const isInRange = ({ rows, columns }: Scaling): boolean =>
    [rows, columns].every((side) => side.every((scale, i) => isFixed[i] || (scale > 0 && scale < Infinity)));
  return differs ? [...[scalingBy(matched)].filter(isInRange), scalingBy(plain)] : [scalingBy(matched)];
}
