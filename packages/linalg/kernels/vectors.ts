import { real, setReal } from "./memory";

/** Long loops are cut into ranges of this length. */
export const CHUNK: usize = 16384;
/** The address of the second page, where each range leaves its share of a sum. */
export const SUMS: usize = 65536;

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

export function dot(from: usize, to: usize, x: usize, y: usize): void {
  setReal(SUMS, from / CHUNK, inner(x + (from << 3), y + (from << 3), to - from));
}

/** y = αx + βy. Vectors have room for an even number of entries. */
export function combine(from: usize, to: usize, x: usize, y: usize, alpha: f64, beta: f64): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (let at = from << 3; at < to << 3; at += 16) {
    v128.store(y + at, f64x2.add(f64x2.mul(a, v128.load(x + at)), f64x2.mul(b, v128.load(y + at))));
  }
}

export function copy(from: usize, to: usize, source: usize, target: usize): void {
  for (let at = from << 3; at < to << 3; at += 16) v128.store(target + at, v128.load(source + at));
}

/** x += αp and r -= αq, with the sum r·r. */
export function step(from: usize, to: usize, x: usize, p: usize, r: usize, q: usize, alpha: f64): void {
  const a = f64x2.splat(alpha);
  for (let at = from << 3; at < to << 3; at += 16) {
    v128.store(x + at, f64x2.add(v128.load(x + at), f64x2.mul(a, v128.load(p + at))));
    v128.store(r + at, f64x2.sub(v128.load(r + at), f64x2.mul(a, v128.load(q + at))));
  }
  dot(from, to, r, r);
}

/** The sum is replaced by the largest magnitude, among every `stride`-th entry. */
export function largest(from: usize, to: usize, x: usize, stride: usize): void {
  let most: f64 = 0;
  for (let i = from; i < to; i++) {
    const size = abs(real(x, i * stride));
    if (!(size <= most)) most = max(most, size);
  }
  setReal(SUMS, from / CHUNK, most);
}

/** The sum is replaced by the largest |rᵢ| / (sizesᵢ + |bᵢ|), in which 0/0 is 0. */
export function largestRatio(from: usize, to: usize, r: usize, sizes: usize, b: usize): void {
  let most: f64 = 0;
  for (let i = from; i < to; i++) {
    const size = real(sizes, i) + abs(real(b, i));
    if (!(abs(real(r, i)) <= most * size)) most = max(most, abs(real(r, i)) / size);
  }
  setReal(SUMS, from / CHUNK, most);
}
