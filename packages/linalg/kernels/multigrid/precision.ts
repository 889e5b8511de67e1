import { real, setReal, setSingle, single } from "../memory";

/** The nodes of αx in single precision. */
export function narrow(from: usize, to: usize, n: usize, x: usize, target: usize, alpha: f64): void {
  if (n !== 3) {
    for (let k = from * n; k < to * n; k++) setSingle(target, k, f32(alpha * real(x, k)));
    return;
  }
  const factor = f64x2.splat(alpha);
  for (let i = from; i < to; i++) {
    const head = f32x4.demote_f64x2_zero(f64x2.mul(factor, v128.load(x + i * 24)));
    const tail = f32x4.demote_f64x2_zero(f64x2.mul(factor, v128.load64_zero(x + i * 24, 16)));
    v128.store(target + (i << 4), v128.shuffle<f64>(head, tail, 0, 2));
  }
}

/** The nodes of αx in double precision. */
export function widen(from: usize, to: usize, n: usize, x: usize, target: usize, alpha: f64): void {
  if (n !== 3) {
    for (let k = from * n; k < to * n; k++) setReal(target, k, alpha * f64(single(x, k)));
    return;
  }
  const factor = f64x2.splat(alpha);
  for (let i = from; i < to; i++) {
    v128.store(target + i * 24, f64x2.mul(factor, f64x2.promote_low_f32x4(v128.load64_zero(x + (i << 4)))));
    store<f64>(target + i * 24, alpha * f64(load<f32>(x + (i << 4), 8)), 16);
  }
}
