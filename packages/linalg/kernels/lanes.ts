// Eight vectors side by side: each row has a number of each, in 64 bytes.
import { PerThread, word, zero } from "./memory";
import { Matrix, Reals } from "./records";

export const LANES: i32 = 8;
/** The rows that are worked on at a time, so that they stay in the first cache. */
export const LANE_TILE: i32 = 64;

function subtractPair(target: usize, amount: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), amount));
}

export function copyRow(target: usize, source: usize): void {
  v128.store(target, v128.load(source));
  v128.store(target, v128.load(source, 16), 16);
  v128.store(target, v128.load(source, 32), 32);
  v128.store(target, v128.load(source, 48), 48);
}

/** target -= Σₖ factorₖ · row k, where the factors are `step` bytes apart. */
export function subtractRows(target: usize, factors: usize, step: usize, rows: usize, count: i32): void {
  let s0 = v128.load(target);
  let s1 = v128.load(target, 16);
  let s2 = v128.load(target, 32);
  let s3 = v128.load(target, 48);
  for (const end = rows + (usize(count) << 6); rows < end; rows += 64, factors += step) {
    const factor = v128.load64_splat(factors);
    s0 = f64x2.sub(s0, f64x2.mul(factor, v128.load(rows)));
    s1 = f64x2.sub(s1, f64x2.mul(factor, v128.load(rows, 16)));
    s2 = f64x2.sub(s2, f64x2.mul(factor, v128.load(rows, 32)));
    s3 = f64x2.sub(s3, f64x2.mul(factor, v128.load(rows, 48)));
  }
  v128.store(target, s0);
  v128.store(target, s1, 16);
  v128.store(target, s2, 32);
  v128.store(target, s3, 48);
}

/** `subtractRows` for two targets, with half the loads. The factors of the second are `gap` bytes after the first's. */
export function subtractRowsTwice(
  first: usize,
  second: usize,
  factors: usize,
  gap: usize,
  step: usize,
  rows: usize,
  count: i32,
): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let t0 = s0;
  let t1 = s0;
  let t2 = s0;
  let t3 = s0;
  for (const end = rows + (usize(count) << 6); rows < end; rows += 64, factors += step) {
    const v = v128.load64_splat(factors);
    const w = v128.load64_splat(factors + gap);
    const x0 = v128.load(rows);
    s0 = f64x2.add(s0, f64x2.mul(v, x0));
    t0 = f64x2.add(t0, f64x2.mul(w, x0));
    const x1 = v128.load(rows, 16);
    s1 = f64x2.add(s1, f64x2.mul(v, x1));
    t1 = f64x2.add(t1, f64x2.mul(w, x1));
    const x2 = v128.load(rows, 32);
    s2 = f64x2.add(s2, f64x2.mul(v, x2));
    t2 = f64x2.add(t2, f64x2.mul(w, x2));
    const x3 = v128.load(rows, 48);
    s3 = f64x2.add(s3, f64x2.mul(v, x3));
    t3 = f64x2.add(t3, f64x2.mul(w, x3));
  }
  subtractPair(first, s0);
  subtractPair(first + 16, s1);
  subtractPair(first + 32, s2);
  subtractPair(first + 48, s3);
  subtractPair(second, t0);
  subtractPair(second + 16, t1);
  subtractPair(second + 32, t2);
  subtractPair(second + 48, t3);
}

/** target += factor · source. */
function addRow(target: usize, factor: v128, source: usize): void {
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(factor, v128.load(source))));
  v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(factor, v128.load(source, 16))), 16);
  v128.store(target, f64x2.add(v128.load(target, 32), f64x2.mul(factor, v128.load(source, 32))), 32);
  v128.store(target, f64x2.add(v128.load(target, 48), f64x2.mul(factor, v128.load(source, 48))), 48);
}

function multiplyLanesOf(from: usize, to: usize, matrix: Matrix, x: usize, y: usize, n: usize): void {
  for (let i = from; i < to; i++) {
    const diagonal = word(matrix.offsets, i + 1) - 1;
    for (let row = i * n; row < (i + 1) * n; row++) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (let k = word(matrix.offsets, i); k <= diagonal; k++) {
        for (let b: usize = 0; b < n; b++) {
          const factor = v128.load64_splat(matrix.lower + ((((k - i) * n + row) * n + b) << 3));
          const column = (word(matrix.columns, k) * n + b) << 6;
          s0 = f64x2.add(s0, f64x2.mul(factor, v128.load(x + column)));
          s1 = f64x2.add(s1, f64x2.mul(factor, v128.load(x + column, 16)));
          s2 = f64x2.add(s2, f64x2.mul(factor, v128.load(x + column, 32)));
          s3 = f64x2.add(s3, f64x2.mul(factor, v128.load(x + column, 48)));
          if (k < diagonal) inline.always(addRow(y + column, factor, x + (row << 6)));
        }
      }
      v128.store(y + (row << 6), s0);
      v128.store(y + (row << 6), s1, 16);
      v128.store(y + (row << 6), s2, 32);
      v128.store(y + (row << 6), s3, 48);
    }
  }
}

/** Y = AX for a symmetric matrix, with the rows in the order of `multiply`. */
export function multiplyLanes(from: usize, to: usize, matrix: Matrix, x: usize, y: usize): void {
  if (matrix.blockSize === 1) inline.always(multiplyLanesOf(from, to, matrix, x, y, 1));
  else multiplyLanesOf(from, to, matrix, x, y, matrix.blockSize);
}

/** Subtracts XᵦᵀY from the 8 x 8 matrix b of `products`, for `count` blocks Xᵦ that are `stride` bytes apart. */
export function laneProducts(
  from: i32,
  to: i32,
  blocks: usize,
  count: i32,
  stride: usize,
  y: usize,
  products: PerThread,
): void {
  for (let first = from; first < to; first += LANE_TILE) {
    const start = usize(first) << 6;
    for (let b: usize = 0; b < usize(count); b++) {
      for (let lane: usize = 0; lane < 8; lane += 2) {
        const target = products + (b << 9) + (lane << 6);
        const x = blocks + b * stride + start + (lane << 3);
        inline.always(subtractRowsTwice(target, target + 64, x, 8, 64, y + start, min(LANE_TILE, to - first)));
      }
    }
  }
}

/**
 * Yₜ = -Σᵦ Xᵦ Cₜᵦ, with the 8 x 8 matrices C in the order of t and then b. The Y may be among the X.
 * `scratch` holds a tile of each Y, and every block has room for an even number of rows.
 */
export function combineLanes(
  from: i32,
  to: i32,
  blocks: usize,
  count: i32,
  stride: usize,
  factors: Reals,
  targets: usize,
  targetCount: i32,
  scratch: PerThread,
): void {
  const tileBytes = usize(LANE_TILE) << 6;
  for (let first = from; first < to; first += LANE_TILE) {
    const start = usize(first) << 6;
    const bytes = usize(min(LANE_TILE, to - first)) << 6;
    for (let t = 0; t < targetCount; t++) {
      const tile = scratch + usize(t) * tileBytes;
      zero(tile, tileBytes);
      for (let b = 0; b < count; b++) {
        const x = blocks + usize(b) * stride + start;
        const matrix = factors.address((t * count + b) * LANES * LANES);
        for (let at: usize = 0; at < bytes; at += 128) {
          inline.always(subtractRowsTwice(tile + at, tile + at + 64, x + at, 64, 8, matrix, LANES));
        }
      }
    }
    for (let t: usize = 0; t < usize(targetCount); t++) {
      for (let at: usize = 0; at < bytes; at += 64)
        copyRow(targets + t * stride + start + at, scratch + t * tileBytes + at);
    }
  }
}
