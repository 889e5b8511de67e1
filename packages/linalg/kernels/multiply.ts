import { addReal, real, setReal, word } from "./memory";
import { Matrix } from "./records";

// Nothing but a constant `absolute` reaches these, so no branch is left once they are inlined.

function entry(address: usize, absolute: bool): f64 {
  return absolute ? abs(load<f64>(address)) : load<f64>(address);
}

function entries(address: usize, absolute: bool): v128 {
  return absolute ? f64x2.abs(v128.load(address)) : v128.load(address);
}

function multiplyTriples(from: usize, to: usize, matrix: Matrix, x: usize, y: usize, absolute: bool): void {
  const columns = matrix.columns;
  const shift = matrix.upper - matrix.lower;
  let k = word(matrix.offsets, from);
  let a = matrix.lower + k * 72;
  for (let i = from; i < to; i++) {
    const x0 = v128.load64_splat(x + i * 24);
    const x1 = v128.load64_splat(x + i * 24, 8);
    const x2 = v128.load64_splat(x + i * 24, 16);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let t0: f64 = 0;
    let t1: f64 = 0;
    let t2: f64 = 0;
    const diagonal = word(matrix.offsets, i + 1) - 1;
    for (; k <= diagonal; k++, a += 72) {
      const j = word(columns, k) * 24;
      const head = v128.load(x + j);
      const tail = load<f64>(x + j, 16);
      s0 = f64x2.add(s0, f64x2.mul(entries(a, absolute), head));
      t0 += entry(a + 16, absolute) * tail;
      s1 = f64x2.add(s1, f64x2.mul(entries(a + 24, absolute), head));
      t1 += entry(a + 40, absolute) * tail;
      s2 = f64x2.add(s2, f64x2.mul(entries(a + 48, absolute), head));
      t2 += entry(a + 64, absolute) * tail;
      // What the diagonal block adds here is overwritten below.
      const u = a + shift;
      const pair = f64x2.add(f64x2.mul(entries(u, absolute), x0), f64x2.mul(entries(u + 24, absolute), x1));
      v128.store(y + j, f64x2.add(v128.load(y + j), f64x2.add(pair, f64x2.mul(entries(u + 48, absolute), x2))));
      const last =
        entry(u + 16, absolute) * f64x2.extract_lane(x0, 0) + entry(u + 40, absolute) * f64x2.extract_lane(x1, 0);
      store<f64>(y + j, load<f64>(y + j, 16) + (last + entry(u + 64, absolute) * f64x2.extract_lane(x2, 0)), 16);
    }
    store<f64>(y + i * 24, f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1) + t0);
    store<f64>(y + i * 24, f64x2.extract_lane(s1, 0) + f64x2.extract_lane(s1, 1) + t1, 8);
    store<f64>(y + i * 24, f64x2.extract_lane(s2, 0) + f64x2.extract_lane(s2, 1) + t2, 16);
  }
}

function multiplyBlocks(from: usize, to: usize, matrix: Matrix, x: usize, y: usize, n: usize, absolute: bool): void {
  const columns = matrix.columns;
  const lower = matrix.lower;
  const upper = matrix.upper;
  for (let i = from; i < to; i++) {
    const diagonal = word(matrix.offsets, i + 1) - 1;
    for (let a: usize = 0; a < n; a++) {
      const own = real(x, i * n + a);
      let sum: f64 = 0;
      for (let k = word(matrix.offsets, i); k < diagonal; k++) {
        const j = word(columns, k) * n;
        for (let b: usize = 0; b < n; b++) {
          sum += entry(lower + (((k * n + a) * n + b) << 3), absolute) * real(x, j + b);
          addReal(y, j + b, entry(upper + (((k * n + a) * n + b) << 3), absolute) * own);
        }
      }
      for (let b: usize = 0; b < n; b++)
        sum += entry(lower + (((diagonal * n + a) * n + b) << 3), absolute) * real(x, i * n + b);
      setReal(y, i * n + a, sum);
    }
  }
}

function multiplyAny(from: usize, to: usize, matrix: Matrix, x: usize, y: usize, absolute: bool): void {
  const n = matrix.blockSize;
  if (n === 3) inline.always(multiplyTriples(from, to, matrix, x, y, absolute));
  else if (n === 1) inline.always(multiplyBlocks(from, to, matrix, x, y, 1, absolute));
  else if (n === 2) inline.always(multiplyBlocks(from, to, matrix, x, y, 2, absolute));
  else inline.always(multiplyBlocks(from, to, matrix, x, y, n, absolute));
}

/** y = Ax. Each row sets its own entry and adds to earlier ones, so rows go in rising order. */
export function multiply(from: usize, to: usize, matrix: Matrix, x: usize, y: usize): void {
  inline.always(multiplyAny(from, to, matrix, x, y, false));
}

/** y = |A|x. */
export function multiplyAbsolute(from: usize, to: usize, matrix: Matrix, x: usize, y: usize): void {
  inline.always(multiplyAny(from, to, matrix, x, y, true));
}
