import { PerThread, padded, setSingle, single } from "../memory";
import { BlockRows, Ints, Reals } from "../records";

/** Twice the number of an item's block, plus 1 if it is stored transposed. */
function sourceOf(rows: BlockRows, k: i32): i32 {
  return changetype<usize>(rows.sources) ? rows.sources[k] : 2 * k;
}

/** target += AB, for a block A whose entry (r, m) is at `r * rowStep + m * step`. */
function addProduct(
  target: Reals,
  a: Reals,
  rowStep: i32,
  step: i32,
  b: Reals,
  height: i32,
  depth: i32,
  width: i32,
): void {
  for (let r = 0; r < height; r++) {
    let c = 0;
    for (; c + 1 < width; c += 2) {
      let sum = v128.load(target.address(r * width + c));
      for (let m = 0; m < depth; m++) {
        const factor = v128.load64_splat(a.address(r * rowStep + m * step));
        sum = f64x2.add(sum, f64x2.mul(factor, v128.load(b.address(m * width + c))));
      }
      v128.store(target.address(r * width + c), sum);
    }
    for (let m = 0; c < width && m < depth; m++) target[r * width + c] += a[r * rowStep + m * step] * b[m * width + c];
  }
}

/**
 * Adds left · right to the blocks that `product` has, row by row (Gustavson's method).
 * `places` has a word for each of its columns, which is 0 before and after.
 */
export function multiplyBlockRows(
  from: i32,
  to: i32,
  left: BlockRows,
  right: BlockRows,
  product: BlockRows,
  places: PerThread,
): void {
  const place = changetype<Ints>(places);
  const height = left.height;
  const depth = left.width;
  const width = right.width;
  for (let i = from; i < to; i++) {
    for (let k = product.offsets[i]; k < product.offsets[i + 1]; k++) place[product.items[k]] = k + 1;
    for (let k = left.offsets[i]; k < left.offsets[i + 1]; k++) {
      const source = sourceOf(left, k);
      const a = left.values.from((source >> 1) * height * depth);
      const rowStep = source & 1 ? 1 : depth;
      const step = source & 1 ? height : 1;
      for (let m = right.offsets[left.items[k]], end = right.offsets[left.items[k] + 1]; m < end; m++) {
        if (place[right.items[m]] === 0) continue;
        const target = product.values.from((place[right.items[m]] - 1) * height * width);
        const b = right.values.from(m * depth * width);
        if (depth === 3 && width === 6) inline.always(addProduct(target, a, rowStep, step, b, height, 3, 6));
        else addProduct(target, a, rowStep, step, b, height, depth, width);
      }
    }
    for (let k = product.offsets[i]; k < product.offsets[i + 1]; k++) place[product.items[k]] = 0;
  }
}

/** target = Tx, or target += Tx, for single-precision vectors. */
export function transferBlocks(from: i32, to: i32, by: BlockRows, x: usize, target: usize, adds: bool): void {
  const height = by.height;
  const width = by.width;
  for (let i = from; i < to; i++) {
    for (let r = 0; r < height; r++) {
      const at = usize(i) * padded(height) + usize(r);
      let sum: f64 = adds ? single(target, at) : 0;
      for (let k = by.offsets[i]; k < by.offsets[i + 1]; k++) {
        const source = sourceOf(by, k);
        const row = by.values.from((source >> 1) * height * width + (source & 1 ? r : r * width));
        const step = source & 1 ? height : 1;
        const first = usize(by.items[k]) * padded(width);
        for (let c = 0; c < width; c++) sum += row[c * step] * single(x, first + usize(c));
      }
      setSingle(target, at, f32(sum));
    }
  }
}
