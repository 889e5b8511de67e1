import { Factorization, Front, Reals } from "../records";
import { columnOf, pendingColumn, tiled } from "./front";

/** The rows whose tiles of L stay in the second cache while the columns pass. */
const ROW_BLOCK = 512;

function scaled(factor: v128, address: usize): v128 {
  return f64x2.mul(factor, v128.load(address));
}

/** target -= Σₜ factorₜ · column t. The columns are `stride` numbers apart, and the factors `step`. */
export function subtractColumns(
  target: Reals,
  length: i32,
  columns: Reals,
  stride: i32,
  factors: Reals,
  step: i32,
  count: i32,
): void {
  const gap = usize(stride) << 3;
  const end = target.address(length & ~1);
  let t = 0;
  for (; t + 3 < count; t += 4) {
    const f0 = f64x2.splat(factors[t * step]);
    const f1 = f64x2.splat(factors[(t + 1) * step]);
    const f2 = f64x2.splat(factors[(t + 2) * step]);
    const f3 = f64x2.splat(factors[(t + 3) * step]);
    for (let y = target.address(0), x = columns.address(t * stride); y < end; y += 16, x += 16) {
      const near = f64x2.add(scaled(f0, x), scaled(f1, x + gap));
      const far = f64x2.add(scaled(f2, x + 2 * gap), scaled(f3, x + 3 * gap));
      v128.store(y, f64x2.sub(v128.load(y), f64x2.add(near, far)));
    }
  }
  for (; t < count; t++) {
    const factor = f64x2.splat(factors[t * step]);
    for (let y = target.address(0), x = columns.address(t * stride); y < end; y += 16, x += 16) {
      v128.store(y, f64x2.sub(v128.load(y), scaled(factor, x)));
    }
  }
  if ((length & 1) === 0) return;
  let last = target[length - 1];
  for (t = 0; t < count; t++) last -= factors[t * step] * columns[t * stride + length - 1];
  target[length - 1] = last;
}

/** Copies the pending columns into tiles of four rows, with zeros for the rows that are eliminated or lacking. */
export function packTiles(front: Front, columns: Reals, tiles: Reals): void {
  const width = front.pending;
  const first = front.eliminated & ~3;
  const end = tiled(front);
  for (let t = 0; t < width; t++) {
    const column = pendingColumn(front, columns, t);
    for (let i = first; i < front.eliminated; i++) column[i] = 0;
    for (let i = front.height; i < end; i++) column[i] = 0;
    for (let i = first; i < end; i += 4) {
      v128.store(tiles.address(i * width + 4 * t), v128.load(column.address(i)));
      v128.store(tiles.address(i * width + 4 * t), v128.load(column.address(i), 16), 16);
    }
  }
}

function subtractFour(target: usize, top: v128, bottom: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), top));
  v128.store(target, f64x2.sub(v128.load(target, 16), bottom), 16);
}

/** A 4 x 4 tile, whose columns are `gap` bytes apart, loses the product of two packed ones. The sums fill 8 registers. */
function updateTile(target: usize, gap: usize, left: usize, right: usize, width: i32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let t0 = s0;
  let t1 = s0;
  let t2 = s0;
  let t3 = s0;
  const end = left + (usize(width) << 5);
  do {
    const top = v128.load(left);
    const bottom = v128.load(left, 16);
    const w0 = v128.load64_splat(right);
    s0 = f64x2.add(s0, f64x2.mul(w0, top));
    t0 = f64x2.add(t0, f64x2.mul(w0, bottom));
    const w1 = v128.load64_splat(right, 8);
    s1 = f64x2.add(s1, f64x2.mul(w1, top));
    t1 = f64x2.add(t1, f64x2.mul(w1, bottom));
    const w2 = v128.load64_splat(right, 16);
    s2 = f64x2.add(s2, f64x2.mul(w2, top));
    t2 = f64x2.add(t2, f64x2.mul(w2, bottom));
    const w3 = v128.load64_splat(right, 24);
    s3 = f64x2.add(s3, f64x2.mul(w3, top));
    t3 = f64x2.add(t3, f64x2.mul(w3, bottom));
    left += 32;
    right += 32;
  } while (left < end);
  inline.always(subtractFour(target, s0, t0));
  inline.always(subtractFour(target + gap, s1, t1));
  inline.always(subtractFour(target + 2 * gap, s2, t2));
  inline.always(subtractFour(target + 3 * gap, s3, t3));
}

/** Applies the packed pivots to a range of the front's columns, which starts at a multiple of 4. */
export function updateFront(from: i32, to: i32, matrix: Factorization, front: Front): void {
  const symmetric = matrix.symmetric !== 0;
  const width = front.pending;
  const height = tiled(front);
  for (let top = symmetric ? from : front.eliminated & ~3; top < height; top += ROW_BLOCK) {
    const bottom = min(top + ROW_BLOCK, height);
    for (let j = from; j < to && (!symmetric || j < bottom); j += 4) {
      const column = columnOf(front, j, symmetric);
      const gap = usize(symmetric ? height - j : height) << 3;
      const left = front.leftTiles;
      const right = front.rightTiles.address(j * width);
      for (let i = symmetric ? max(top, j) : top; i < bottom; i += 4) {
        inline.always(updateTile(column.address(i), gap, left.address(i * width), right, width));
      }
    }
  }
}
