import { addReal, PerThread, real, setReal, setWord, word, zero } from "../memory";
import { Galerkin, Matrix } from "../records";

function addTwo(target: usize, source: usize, factor: v128): void {
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(factor, v128.load(source))));
}

function addScaled(target: usize, source: usize, weight: f64, area: usize): void {
  const factor = f64x2.splat(weight);
  if (area === 9) {
    inline.always(addTwo(target, source, factor));
    inline.always(addTwo(target + 16, source + 16, factor));
    inline.always(addTwo(target + 32, source + 32, factor));
    inline.always(addTwo(target + 48, source + 48, factor));
  } else {
    for (let at: usize = 0; at < (area & ~1) << 3; at += 16) inline.always(addTwo(target + at, source + at, factor));
  }
  if (area & 1) addReal(target, area - 1, weight * real(source, area - 1));
}

function addTransposed(target: usize, source: usize, n: usize): void {
  for (let a: usize = 0; a < n; a++) {
    for (let b: usize = 0; b < n; b++) addReal(target, a * n + b, real(source, b * n + a));
  }
}

/** The block, or a copy of it in `spare` without the rows and columns of fixed unknowns. */
function masked(block: usize, n: usize, rows: usize, columns: usize, spare: usize): usize {
  let any: u32 = 0;
  for (let a: usize = 0; a < n; a++) any |= load<u8>(rows + a) | load<u8>(columns + a);
  if (any === 0) return block;
  for (let a: usize = 0; a < n; a++) {
    for (let b: usize = 0; b < n; b++) {
      setReal(spare, a * n + b, load<u8>(rows + a) | load<u8>(columns + b) ? 0 : real(block, a * n + b));
    }
  }
  return spare;
}

/** Adds the pair of blocks at `sums` to entries (I, J) and (J, I). */
function addPair(coarse: Matrix, row: usize, column: usize, sums: usize, upperSums: usize, n: usize): void {
  const last = max(row, column);
  let k = word(coarse.offsets, last);
  while (word(coarse.columns, k) !== min(row, column)) k++;
  const lower = coarse.lower + ((k * n * n) << 3);
  const upper = coarse.upper + ((k * n * n) << 3);
  if (column <= row) inline.always(addScaled(lower, sums, 1, n * n));
  if (column >= row) inline.always(addTransposed(lower, upperSums, n));
  if (upper !== lower && column <= row) addScaled(upper, upperSums, 1, n * n);
  if (upper !== lower && column >= row) addTransposed(upper, sums, n);
}

/**
 * One row of PᵀLP, for the stored half L of the matrix, goes into the coarse matrix with its mirror image. The rows of
 * PᵀL and then of PᵀLP are collected as records: a column's sums, and its number. `places` finds the record of a column.
 */
function galerkinRow(row: usize, product: Galerkin, places: usize, scratch: usize, n: usize): void {
  const fine = product.fine;
  const coarse = product.coarse;
  const columns = fine.columns;
  const values = fine.lower;
  const mirror = fine.upper - values;
  const fixed = product.fixed;
  const restriction = product.restriction;
  const bytes = (n * n) << 3;
  const shift: usize = mirror ? bytes : 0;
  // The number comes last, so that the sums are aligned.
  const stride = (bytes + shift + 19) & ~15;
  const tail = stride - 4;
  const records = scratch + bytes * 2;
  let free = records;
  for (let r = word(restriction.offsets, row), last = word(restriction.offsets, row + 1); r < last; r++) {
    const i = word(restriction.items, r);
    const share = real(restriction.weights, r);
    const end = word(fine.offsets, i + 1);
    for (let k = word(fine.offsets, i); k < end; k++) {
      const j = word(columns, k);
      let lower = values + k * bytes;
      let upper = lower + mirror;
      if (fixed) lower = inline.always(masked(lower, n, fixed + i * n, fixed + j * n, scratch));
      if (fixed && shift) upper = masked(upper, n, fixed + i * n, fixed + j * n, scratch + bytes);
      const record = inline.always(recordOf(j, places, free, tail));
      free += stride * usize(record === free);
      // The diagonal block counts half in the lower part and half in the upper.
      const weight = j === i ? share / 2 : share;
      inline.always(addScaled(record, lower, weight, n * n));
      if (shift) addScaled(record + shift, upper, weight, n * n);
    }
  }
  const offsets = product.prolongation.offsets;
  const items = product.prolongation.items;
  const weights = product.prolongation.weights;
  const coarsePlaces = places + (product.fineRows << 2);
  const middle = free;
  for (let source = records; source < middle; source += stride) {
    const j = load<usize>(source + tail);
    setWord(places, j, 0);
    for (let m = word(offsets, j), last = word(offsets, j + 1); m < last; m++) {
      const column = word(items, m);
      const weight = real(weights, m);
      const record = inline.always(recordOf(column, coarsePlaces, free, tail));
      free += stride * usize(record === free);
      inline.always(addScaled(record, source, weight, n * n));
      if (shift) addScaled(record + shift, source + shift, weight, n * n);
    }
  }
  for (let record = middle; record < free; record += stride) {
    inline.always(addPair(coarse, row, load<usize>(record + tail), record, record + shift, n));
    setWord(coarsePlaces, load<usize>(record + tail), 0);
  }
  zero(records, free - records);
}

/** The record of a column, which is the free one if it has none yet. A branch here would often be mispredicted. */
function recordOf(column: usize, places: usize, free: usize, tail: usize): usize {
  const known = word(places, column);
  const record = select<usize>(known, free, known !== 0);
  setWord(places, column, record);
  store<usize>(record + tail, column);
  return record;
}

/** Adds the share of some coarse rows to PᵀAP. `places` has a word for each row of both; it and `scratch` are zero. */
export function galerkin(from: usize, to: usize, product: Galerkin, places: PerThread, scratch: PerThread): void {
  const n = product.fine.blockSize;
  for (let row = from; row < to; row++) {
    if (n === 3) inline.always(galerkinRow(row, product, places, scratch, 3));
    else if (n === 1) inline.always(galerkinRow(row, product, places, scratch, 1));
    else galerkinRow(row, product, places, scratch, n);
  }
}
