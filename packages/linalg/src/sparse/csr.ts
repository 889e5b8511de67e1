import { CurvedError, requireOptions } from "@curved/core";
import { type Entries, forEachEntry } from "./entries.js";
import { accumulate, type Lists, transpose } from "./lists.js";

/**
 * A square matrix in compressed sparse rows, counted from 0: SciPy's `indptr`, `indices` and `data`. Row i has the
 * entries from `offsets[i]` up to `offsets[i + 1]`.
 */
export interface Csr {
  offsets: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Mirrored entries that differ by less than this share are equal but for the rounding of their sums. */
const SYMMETRY_TOLERANCE = 1e-14;

/** Numbers as a `Float64Array`, after a check of their count and values. */
export function checkedVector(what: string, vector: ArrayLike<number>, size: number): Float64Array {
  if (vector?.length !== size) {
    throw new CurvedError("DIMENSION_MISMATCH", `${what} has ${vector?.length ?? "no"} entries, and needs ${size}`);
  }
  const values = vector instanceof Float64Array ? vector : Float64Array.from(vector);
  for (let i = 0; i < size; i++) {
    if (!Number.isFinite(values[i])) throw new CurvedError("NOT_FINITE", `${what} has ${vector[i]} at ${i}`);
  }
  return values;
}

/** A checked copy. */
export function checkedCsr(csr: Csr): Required<Lists> {
  const refuse = (fault: string): never => {
    throw new CurvedError("INVALID_ARGUMENT", `These are no CSR arrays of a square matrix: ${fault}`);
  };
  requireOptions("A CSR matrix", csr, ["offsets", "columns", "values"]);
  const { offsets, columns, values } = csr;
  if (!(offsets?.length > 1) || columns?.length === undefined)
    refuse("offsets needs a number for each row and one more, and columns one for each entry");
  if ([offsets[0], columns[0]].some((index) => typeof index === "bigint"))
    refuse("the indices are BigInts. Convert them with Int32Array.from(indices, Number)");
  const size = offsets.length - 1;
  if (offsets[0] !== 0) refuse(`offsets starts with ${offsets[0]}, and counts from 0`);
  if (offsets[size] !== columns.length)
    refuse(`offsets ends with ${offsets[size]}, and there are ${columns.length} columns`);
  for (let i = 0; i < size; i++) {
    if (!(Number.isInteger(offsets[i + 1]) && offsets[i + 1] >= offsets[i]))
      refuse(`offsets goes from ${offsets[i]} to ${offsets[i + 1]} at row ${i}`);
  }
  for (let k = 0; k < columns.length; k++) {
    if (!(Number.isInteger(columns[k]) && columns[k] >= 0 && columns[k] < size))
      refuse(`entry ${k} has the column ${columns[k]}, and there are ${size} rows`);
  }
  const weights = checkedVector("The array of values", values, columns.length);
  return { offsets: Int32Array.from(offsets), items: Int32Array.from(columns), weights };
}

/** For each node, itself and the nodes in the columns of its rows. They may repeat. */
export function nodeLists({ offsets, items }: Lists, n: number): Lists {
  const starts = new Int32Array((offsets.length - 1) / n + 1);
  const nodes = new Int32Array(items.length + starts.length);
  const lastRows = new Int32Array(starts.length).fill(-1);
  for (let i = 0, at = 0; i + 1 < starts.length; starts[++i] = at) {
    nodes[at++] = i;
    lastRows[i] = i;
    for (let k = offsets[i * n]; k < offsets[(i + 1) * n]; k++) {
      const j = Math.floor(items[k] / n);
      if (lastRows[j] !== i) nodes[at++] = j;
      lastRows[j] = i;
    }
  }
  return { offsets: starts, items: nodes.subarray(0, starts[starts.length - 1]) };
}

/** Both triangles of a matrix, as `Entries` has them. */
export interface Triangles {
  lower: Float64Array;
  upper: Float64Array;
}

/** Sums entries into their slots: a place in the lower triangle, or the complement of one in the upper. */
export function sumIntoSlots(
  { pattern, rows, blockSize: n }: Entries,
  slots: Int32Array,
  values: Float64Array,
): Triangles {
  const [lower, upper] = [0, 1].map(() => new Float64Array(pattern.items.length * n * n));
  for (let k = 0; k < slots.length; k++) {
    if (slots[k] >= 0) lower[slots[k]] += values[k];
    else upper[~slots[k]] += values[k];
  }
  for (let i = 1; i <= rows; i++) {
    const first = (pattern.offsets[i] - 1) * n * n;
    for (let a = 0; a < n; a++) for (let b = 0; b < n; b++) upper[first + a * n + b] = lower[first + b * n + a];
  }
  return { lower, upper };
}

/** Whether the triangles agree to rounding, measured by the entries themselves and the smaller of their diagonals. */
export function isSymmetric({ pattern, rows, blockSize: n }: Entries, { lower, upper }: Triangles): boolean {
  const { offsets, items } = pattern;
  const diagonal = (i: number, c: number): number => Math.abs(lower[(offsets[i + 1] - 1) * n * n + c * (n + 1)]);
  for (let i = 0, at = 0; i < rows; i++) {
    for (; at < offsets[i + 1] * n * n; at++) {
      if (lower[at] === upper[at]) continue;
      const own = diagonal(i, Math.floor(at / n) % n);
      const size = Math.max(Math.abs(lower[at]), Math.min(own, diagonal(items[Math.floor(at / (n * n))], at % n)));
      if (Math.abs(lower[at] - upper[at]) > SYMMETRY_TOLERANCE * size) return false;
    }
  }
  return true;
}

/** The slot of each entry of a CSR pattern. `whole` has both triangles of the blocks' pattern. */
export function slotsOf(
  csr: Lists,
  whole: Lists & { sources: Int32Array },
  permutation: Int32Array,
  n: number,
): Int32Array {
  const slots = new Int32Array(csr.items.length);
  const sourceOf = new Int32Array(permutation.length);
  for (let node = 0; node < permutation.length; node++) {
    const row = permutation[node];
    for (let k = whole.offsets[row]; k < whole.offsets[row + 1]; k++) sourceOf[whole.items[k]] = whole.sources[k];
    for (let a = 0; a < n; a++) {
      for (let k = csr.offsets[node * n + a]; k < csr.offsets[node * n + a + 1]; k++) {
        const b = csr.items[k] % n;
        const source = sourceOf[permutation[(csr.items[k] - b) / n]];
        const first = (source >> 1) * n * n;
        slots[k] = source & 1 ? ~(first + b * n + a) : first + a * n + b;
      }
    }
  }
  return slots;
}

/** The entries that are not zero, by rows and ascending in each. `rows` and `columns` give each unknown's new number. */
export function scalarRows(matrix: Entries, rows: Int32Array, columns: Int32Array): Required<Lists> {
  const offsets = new Int32Array(rows.length + 1);
  forEachEntry(matrix, (_, column, value) => {
    if (value !== 0) offsets[columns[column] + 1]++;
  });
  accumulate(offsets);
  const next = offsets.slice();
  const byColumns = {
    offsets,
    items: new Int32Array(offsets[rows.length]),
    weights: new Float64Array(offsets[rows.length]),
  };
  forEachEntry(matrix, (row, column, value) => {
    if (value === 0) return;
    byColumns.items[next[columns[column]]] = rows[row];
    byColumns.weights[next[columns[column]]++] = value;
  });
  return transpose(byColumns, rows.length) as Required<Lists>;
}
