import { real, setReal, setSingle, single } from "./memory";

/** Where two real arguments lie. */
export const FACTOR: usize = 512;
/** Ranges start at multiples of 2^14, and each leaves its share of a sum in an entry of its own. */
const CHUNK_BITS: usize = 14;

export function inner(x: usize, y: usize, count: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  for (; count >= 4; count -= 4, x += 32, y += 32) {
    s0 = f64x2.add(s0, f64x2.mul(v128.load(x), v128.load(y)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  s0 = f64x2.add(s0, s1);
  let sum = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  for (let i: usize = 0; i < count; i++) sum += real(x, i) * real(y, i);
  return sum;
}

export function dot(from: usize, to: usize, sums: usize, x: usize, y: usize): void {
  setReal(sums, from >> CHUNK_BITS, inner(x + (from << 3), y + (from << 3), to - from));
}

/** y = αx + βy. Vectors have room for an even number of entries. */
export function combine(from: usize, to: usize, x: usize, y: usize): void {
  const alpha = v128.load64_splat(FACTOR);
  const beta = v128.load64_splat(FACTOR, 8);
  for (let at = from << 3; at < to << 3; at += 16) {
    v128.store(y + at, f64x2.add(f64x2.mul(alpha, v128.load(x + at)), f64x2.mul(beta, v128.load(y + at))));
  }
}

/** x += αp and r -= αq, with the sum r·r. */
export function step(from: usize, to: usize, sums: usize, x: usize, p: usize, r: usize, q: usize): void {
  const alpha = v128.load64_splat(FACTOR);
  for (let at = from << 3; at < to << 3; at += 16) {
    v128.store(x + at, f64x2.add(v128.load(x + at), f64x2.mul(alpha, v128.load(p + at))));
    v128.store(r + at, f64x2.sub(v128.load(r + at), f64x2.mul(alpha, v128.load(q + at))));
  }
  dot(from, to, sums, r, r);
}

/** The nodes of αx in single precision. */
export function narrow(from: usize, to: usize, n: usize, x: usize, target: usize): void {
  const alpha = load<f64>(FACTOR);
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

/** The nodes of z = αx in double precision, with the sum r·z. */
export function widen(from: usize, to: usize, sums: usize, n: usize, x: usize, z: usize, r: usize): void {
  const alpha = load<f64>(FACTOR);
  if (n !== 3) {
    for (let k = from * n; k < to * n; k++) setReal(z, k, alpha * f64(single(x, k)));
    setReal(sums, from >> CHUNK_BITS, inner(r + ((from * n) << 3), z + ((from * n) << 3), (to - from) * n));
    return;
  }
  const factor = f64x2.splat(alpha);
  let sum = f64x2.splat(0);
  for (let i = from; i < to; i++) {
    const head = f64x2.mul(factor, f64x2.promote_low_f32x4(v128.load64_zero(x + (i << 4))));
    const tail = f64x2.mul(factor, f64x2.promote_low_f32x4(v128.load32_zero(x + (i << 4), 8)));
    v128.store(z + i * 24, head);
    store<f64>(z + i * 24, f64x2.extract_lane(tail, 0), 16);
    const last = f64x2.mul(tail, v128.load64_zero(r + i * 24, 16));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(head, v128.load(r + i * 24)), last));
  }
  setReal(sums, from >> CHUNK_BITS, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}
