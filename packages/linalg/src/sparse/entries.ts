import { accumulate, type Lists, tally } from "./lists.js";

/**
 * A block-sparse matrix with a symmetric pattern. Row i holds the columns j ≤ i, with the diagonal last: A_ij in
 * `lower`, and the transpose of A_ji in `upper`, which for a symmetric matrix are the same numbers.
 */
export interface Entries {
  readonly rows: number;
  readonly blockSize: number;
  readonly symmetric: boolean;
  readonly pattern: Lists;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Lists of blocks that are stored elsewhere. A source is twice the block's number, plus 1 if it is stored transposed. */
export interface BlockLists extends Lists {
  readonly sources: Int32Array;
}

/** Calls `visit` with the unknowns and the value of each entry of both triangles. */
export function forEachEntry(matrix: Entries, visit: (row: number, column: number, value: number) => void): void {
  const { pattern, lower, upper, rows, blockSize: n } = matrix;
  const { offsets, items } = pattern;
  for (let i = 0; i < rows; i++) {
    for (let k = offsets[i], at = k * n * n; k < offsets[i + 1]; k++) {
      for (let row = i * n; row < (i + 1) * n; row++) {
        for (let column = items[k] * n; column < (items[k] + 1) * n; column++, at++) {
          visit(row, column, lower[at]);
          if (items[k] !== i) visit(column, row, upper[at]);
        }
      }
    }
  }
}

export function diagonalOf({ pattern, lower, rows, blockSize: n }: Entries): Float64Array {
  const diagonal = new Float64Array(rows * n);
  for (let i = 0; i < rows; i++) {
    for (let c = 0; c < n; c++) diagonal[i * n + c] = lower[(pattern.offsets[i + 1] - 1) * n * n + c * (n + 1)];
  }
  return diagonal;
}

function fillWholeRows({ offsets, items }: Lists, whole: BlockLists, next: Int32Array): void {
  for (let i = 0; i < next.length; i++) {
    for (let k = offsets[i], at = whole.offsets[i]; k < offsets[i + 1]; k++, at++) {
      whole.items[at] = items[k];
      whole.sources[at] = 2 * k;
      if (items[k] === i) next[i] = at + 1;
      else {
        whole.items[next[items[k]]] = i;
        whole.sources[next[items[k]]++] = 2 * k + 1;
      }
    }
  }
}

/** Both triangles of a pattern. Each row has itself among its items. */
export function wholeRows(pattern: Lists): BlockLists {
  const rows = pattern.offsets.length - 1;
  const offsets = new Int32Array(rows + 1);
  tally(pattern.items, offsets, 1);
  for (let i = 0; i < rows; i++) offsets[i + 1] += pattern.offsets[i + 1] - pattern.offsets[i] - 1;
  accumulate(offsets);
  const whole = { offsets, items: new Int32Array(offsets[rows]), sources: new Int32Array(offsets[rows]) };
  fillWholeRows(pattern, whole, new Int32Array(rows));
  return whole;
}
