import { Matrix } from "./matrix";
import { addReal, lock, real, setReal, setSingle, setWord, single, unlock, word } from "./memory";

/** A sparse matrix of weights that act on each component alike. */
@unmanaged
class Transfer {
  offsets: usize;
  items: usize;
  weights: usize;
}

/** target = Tx, or target += Tx, for single-precision vectors with `stride` numbers at a node. */
export function prolongOrRestrict(
  from: usize,
  to: usize,
  at: usize,
  stride: usize,
  x: usize,
  target: usize,
  adds: bool,
): void {
  const offsets = changetype<Transfer>(at).offsets;
  const items = changetype<Transfer>(at).items;
  const weights = changetype<Transfer>(at).weights;
  for (let i = from; i < to; i++) {
    const end = word(offsets, i + 1);
    if (stride === 4) {
      let sum = adds ? v128.load(target + (i << 4)) : f32x4.splat(0);
      for (let k = word(offsets, i); k < end; k++) {
        sum = f32x4.add(sum, f32x4.mul(f32x4.splat(f32(real(weights, k))), v128.load(x + (word(items, k) << 4))));
      }
      v128.store(target + (i << 4), sum);
      continue;
    }
    for (let c: usize = 0; c < stride; c++) {
      let sum: f32 = adds ? single(target, i * stride + c) : 0;
      for (let k = word(offsets, i); k < end; k++)
        sum += f32(real(weights, k)) * single(x, word(items, k) * stride + c);
      setSingle(target, i * stride + c, sum);
    }
  }
}

function addScaled(target: usize, source: usize, weight: f64, area: usize): void {
  const factor = f64x2.splat(weight);
  const end = target + ((area & ~1) << 3);
  for (; target < end; target += 16, source += 16) {
    v128.store(target, f64x2.add(v128.load(target), f64x2.mul(factor, v128.load(source))));
  }
  if (area & 1) addReal(target, 0, weight * load<f64>(source));
}

function addTransposed(target: usize, source: usize, weight: f64, n: usize): void {
  for (let a: usize = 0; a < n; a++) {
    for (let b: usize = 0; b < n; b++) addReal(target, a * n + b, weight * real(source, b * n + a));
  }
}

/** The block, or a copy of it in `spare` without the rows and columns of fixed unknowns. */
function masked(block: usize, n: usize, rows: usize, columns: usize, spare: usize): usize {
  for (let a: usize = 0; a < n; a++) {
    for (let b: usize = 0; b < n; b++) {
      setReal(spare, a * n + b, load<u8>(rows + a) | load<u8>(columns + b) ? 0 : real(block, a * n + b));
    }
  }
  return spare;
}

/** Adds the pair of blocks at `sums` to entries (I, J) and (J, I). */
function addPair(coarse: Matrix, row: usize, column: usize, sums: usize, upperSums: usize, weight: f64): void {
  const n = coarse.components;
  const last = max(row, column);
  let k = word(coarse.offsets, last);
  while (word(coarse.columns, k) !== min(row, column)) k++;
  const lower = coarse.lower + ((k * n * n) << 3);
  const upper = coarse.upper + ((k * n * n) << 3);
  lock(last);
  if (column <= row) inline.always(addScaled(lower, sums, weight, n * n));
  if (column >= row) inline.always(addTransposed(lower, upperSums, weight, n));
  if (upper !== lower && column <= row) addScaled(upper, upperSums, weight, n * n);
  if (upper !== lower && column >= row) addTransposed(upper, sums, weight, n);
  unlock(last);
}

/** Adds the share of some fine rows to PᵀAP, without the fixed unknowns. `places` has a word for each coarse node. */
export function galerkin(
  from: usize,
  to: usize,
  at: usize,
  coarse: usize,
  transfer: usize,
  fixed: usize,
  places: usize,
  scratch: usize,
): void {
  const fine = changetype<Matrix>(at);
  const p = changetype<Transfer>(transfer);
  const n = fine.components;
  const bytes = (n * n) << 3;
  const shift: usize = fine.upper === fine.lower ? 0 : bytes;
  // After two spare blocks, a record for each coarse column that the row reaches: its number, and its sums.
  const records = scratch + bytes * 2;
  const stride = bytes + shift + 8;
  for (let i = from; i < to; i++) {
    let count: usize = 0;
    const end = word(fine.offsets, i + 1);
    for (let k = word(fine.offsets, i); k < end; k++) {
      const j = word(fine.columns, k);
      let lower = fine.lower + k * bytes;
      let upper = fine.upper + k * bytes;
      if (fixed) lower = masked(lower, n, fixed + i * n, fixed + j * n, scratch);
      if (fixed && shift) upper = masked(upper, n, fixed + i * n, fixed + j * n, scratch + bytes);
      for (let m = word(p.offsets, j); m < word(p.offsets, j + 1); m++) {
        const column = word(p.items, m);
        let place = word(places, column);
        if (place >= count || load<usize>(records + place * stride) !== column) {
          place = count++;
          setWord(places, column, place);
          for (let c: usize = 0; c < stride; c += 8) store<f64>(records + place * stride + c, 0);
          store<usize>(records + place * stride, column);
        }
        // The diagonal block counts half in the lower part and half in the upper.
        const weight = real(p.weights, m) * (j === i ? 0.5 : 1);
        inline.always(addScaled(records + place * stride + 8, lower, weight, n * n));
        if (shift) addScaled(records + place * stride + 8 + shift, upper, weight, n * n);
      }
    }
    for (let m = word(p.offsets, i); m < word(p.offsets, i + 1); m++) {
      for (let r = records; r < records + count * stride; r += stride) {
        addPair(changetype<Matrix>(coarse), word(p.items, m), load<usize>(r), r + 8, r + 8 + shift, real(p.weights, m));
      }
    }
  }
}
