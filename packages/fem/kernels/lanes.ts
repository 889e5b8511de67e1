/** The elements of a pack, which are integrated side by side. */
export const LANES: usize = 8;
/** The bytes of a register, which has a number for each of them. */
export const REGISTER: usize = 64;

/** out = Σₖ weights[k] · register k. */
function weightedSum(out: usize, weights: usize, registers: usize, count: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = weights + (count << 3);
  for (; weights < end; weights += 8, registers += 64) {
    const w = v128.load64_splat(weights);
    s0 = f64x2.add(s0, f64x2.mul(w, v128.load(registers)));
    s1 = f64x2.add(s1, f64x2.mul(w, v128.load(registers, 16)));
    s2 = f64x2.add(s2, f64x2.mul(w, v128.load(registers, 32)));
    s3 = f64x2.add(s3, f64x2.mul(w, v128.load(registers, 48)));
  }
  storeRegister(out, s0, s1, s2, s3);
}

export function storeRegister(out: usize, s0: v128, s1: v128, s2: v128, s3: v128): void {
  v128.store(out, s0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
}

export function copyRegister(out: usize, x: usize): void {
  storeRegister(out, v128.load(x), v128.load(x, 16), v128.load(x, 32), v128.load(x, 48));
}

/** Register i of `out` = Σₖ table[i][k] · register k, two rows at a time. */
export function product(out: usize, table: usize, registers: usize, rows: usize, count: usize): void {
  const width = count << 3;
  const end = registers + (count << 6);
  for (; rows >= 2; rows -= 2, out += 128, table += width) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let t0 = s0;
    let t1 = s0;
    let t2 = s0;
    let t3 = s0;
    let x = registers;
    do {
      const v = v128.load64_splat(table);
      const w = v128.load64_splat(table + width);
      const x0 = v128.load(x);
      s0 = f64x2.add(s0, f64x2.mul(v, x0));
      t0 = f64x2.add(t0, f64x2.mul(w, x0));
      const x1 = v128.load(x, 16);
      s1 = f64x2.add(s1, f64x2.mul(v, x1));
      t1 = f64x2.add(t1, f64x2.mul(w, x1));
      const x2 = v128.load(x, 32);
      s2 = f64x2.add(s2, f64x2.mul(v, x2));
      t2 = f64x2.add(t2, f64x2.mul(w, x2));
      const x3 = v128.load(x, 48);
      s3 = f64x2.add(s3, f64x2.mul(v, x3));
      t3 = f64x2.add(t3, f64x2.mul(w, x3));
      x += 64;
      table += 8;
    } while (x < end);
    storeRegister(out, s0, s1, s2, s3);
    storeRegister(out + 64, t0, t1, t2, t3);
  }
  if (rows > 0) weightedSum(out, table, registers, count);
}

/** out[q] = Σₜ weights[t][q] · registers[t][q], for up to four terms. A constant `terms` leaves no branch. */
export function combineAtPoints(out: usize, weights: usize, registers: usize, points: usize, terms: usize): void {
  const step = points << 3;
  const stride = points << 6;
  for (const end = out + stride; out < end; out += 64, weights += 8, registers += 64) {
    let w = v128.load64_splat(weights);
    let x = registers;
    let s0 = f64x2.mul(w, v128.load(x));
    let s1 = f64x2.mul(w, v128.load(x, 16));
    let s2 = f64x2.mul(w, v128.load(x, 32));
    let s3 = f64x2.mul(w, v128.load(x, 48));
    if (terms > 1) {
      w = v128.load64_splat(weights + step);
      x += stride;
      s0 = f64x2.add(s0, f64x2.mul(w, v128.load(x)));
      s1 = f64x2.add(s1, f64x2.mul(w, v128.load(x, 16)));
      s2 = f64x2.add(s2, f64x2.mul(w, v128.load(x, 32)));
      s3 = f64x2.add(s3, f64x2.mul(w, v128.load(x, 48)));
    }
    if (terms > 2) {
      w = v128.load64_splat(weights + step * 2);
      x += stride;
      s0 = f64x2.add(s0, f64x2.mul(w, v128.load(x)));
      s1 = f64x2.add(s1, f64x2.mul(w, v128.load(x, 16)));
      s2 = f64x2.add(s2, f64x2.mul(w, v128.load(x, 32)));
      s3 = f64x2.add(s3, f64x2.mul(w, v128.load(x, 48)));
    }
    if (terms > 3) {
      w = v128.load64_splat(weights + step * 3);
      x += stride;
      s0 = f64x2.add(s0, f64x2.mul(w, v128.load(x)));
      s1 = f64x2.add(s1, f64x2.mul(w, v128.load(x, 16)));
      s2 = f64x2.add(s2, f64x2.mul(w, v128.load(x, 32)));
      s3 = f64x2.add(s3, f64x2.mul(w, v128.load(x, 48)));
    }
    inline.always(storeRegister(out, s0, s1, s2, s3));
  }
}
