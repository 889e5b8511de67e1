import { accumulate, inverted, type Lists, transpose } from "./lists.js";
import { costOf, maximumProductMatching } from "./matching.js";

/** Whether the diagonal has a gap, and most entries have no mirror image. */
function isScrambled(rows: Lists): boolean {
  const size = rows.offsets.length - 1;
  const hasDiagonal = (i: number): boolean => rows.items.subarray(rows.offsets[i], rows.offsets[i + 1]).includes(i);
  let first = 0;
  while (first < size && hasDiagonal(first)) first++;
  if (first === size) return false;
  const columns = transpose({ offsets: rows.offsets, items: rows.items }, size);
  const lastRows = new Int32Array(size).fill(-1);
  let mirrored = 0;
  for (let i = 0; i < size; i++) {
    for (let k = rows.offsets[i]; k < rows.offsets[i + 1]; k++) lastRows[rows.items[k]] = i;
    for (let k = columns.offsets[i]; k < columns.offsets[i + 1]; k++)
      mirrored += Number(lastRows[columns.items[k]] === i);
  }
  return 2 * mirrored < rows.items.length;
}

/**
 * For equations in an order that has nothing to do with that of the unknowns: the equation to put in each row, so that
 * the diagonal is large. Made symmetric as it is, their pattern would have no small separators. Otherwise undefined.
 */
export function equationOrder(rows: Required<Lists>): Int32Array | undefined {
  if (!isScrambled(rows)) return undefined;
  // A stored zero may become a number later, so it is an entry, but the last choice.
  const costs = Int16Array.from(rows.weights, (value) => costOf(value || Number.MIN_VALUE));
  const { rowOf } = maximumProductMatching({ ...rows, costs });
  const matched = new Set(rowOf);
  const spare = [...rowOf.keys()].filter((row) => !matched.has(row));
  return rowOf.map((row) => (row < 0 ? (spare.pop() as number) : row));
}

/** The rows in another order, and the new place of each entry. */
export function reorderRows({ offsets, items }: Lists, order: Int32Array): { rows: Lists; places: Int32Array } {
  const starts = new Int32Array(offsets.length);
  for (const [i, row] of order.entries()) starts[i + 1] = offsets[row + 1] - offsets[row];
  accumulate(starts);
  const entries = new Int32Array(items.length);
  for (const [i, row] of order.entries()) {
    for (let k = offsets[row], at = starts[i]; k < offsets[row + 1]; k++) entries[at++] = k;
  }
  return { rows: { offsets: starts, items: entries.map((k) => items[k]) }, places: inverted(entries) };
}
