import { Matrix } from "./matrix";
import { addReal, real, setReal, word } from "./memory";

function multiplyTriples(from: usize, to: usize, matrix: Matrix, x: usize, y: usize): void {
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
      s0 = f64x2.add(s0, f64x2.mul(v128.load(a), head));
      t0 += load<f64>(a, 16) * tail;
      s1 = f64x2.add(s1, f64x2.mul(v128.load(a, 24), head));
      t1 += load<f64>(a, 40) * tail;
      s2 = f64x2.add(s2, f64x2.mul(v128.load(a, 48), head));
      t2 += load<f64>(a, 64) * tail;
      // What the diagonal block adds here is overwritten below.
      const u = a + shift;
      const pair = f64x2.add(f64x2.mul(v128.load(u), x0), f64x2.mul(v128.load(u, 24), x1));
      v128.store(y + j, f64x2.add(v128.load(y + j), f64x2.add(pair, f64x2.mul(v128.load(u, 48), x2))));
      const last = load<f64>(u, 16) * f64x2.extract_lane(x0, 0) + load<f64>(u, 40) * f64x2.extract_lane(x1, 0);
      store<f64>(y + j, load<f64>(y + j, 16) + (last + load<f64>(u, 64) * f64x2.extract_lane(x2, 0)), 16);
    }
    store<f64>(y + i * 24, f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1) + t0);
    store<f64>(y + i * 24, f64x2.extract_lane(s1, 0) + f64x2.extract_lane(s1, 1) + t1, 8);
    store<f64>(y + i * 24, f64x2.extract_lane(s2, 0) + f64x2.extract_lane(s2, 1) + t2, 16);
  }
}

function multiplyBlocks(from: usize, to: usize, matrix: Matrix, x: usize, y: usize, n: usize): void {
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
          sum += real(lower, (k * n + a) * n + b) * real(x, j + b);
          addReal(y, j + b, real(upper, (k * n + a) * n + b) * own);
        }
      }
      for (let b: usize = 0; b < n; b++) sum += real(lower, (diagonal * n + a) * n + b) * real(x, i * n + b);
      setReal(y, i * n + a, sum);
    }
  }
}

/** y = Ax. Each row sets its own entry and adds to earlier ones, so rows go in rising order. */
export function multiply(from: usize, to: usize, at: usize, x: usize, y: usize): void {
  const matrix = changetype<Matrix>(at);
  if (matrix.components === 3) multiplyTriples(from, to, matrix, x, y);
  else if (matrix.components === 1) inline.always(multiplyBlocks(from, to, matrix, x, y, 1));
  else if (matrix.components === 2) inline.always(multiplyBlocks(from, to, matrix, x, y, 2));
  else multiplyBlocks(from, to, matrix, x, y, matrix.components);
}
