import { real, setSingle, single, word } from "../memory";
import { Transfer } from "../records";

/** target = Tx, or target += Tx, for single-precision vectors with `stride` numbers at a node. */
export function transfer(
  from: usize,
  to: usize,
  by: Transfer,
  stride: usize,
  x: usize,
  target: usize,
  adds: bool,
): void {
  const offsets = by.offsets;
  const items = by.items;
  const weights = by.weights;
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
