import { addReal, PerThread, padded, real, setReal, setSingle, single, word } from "../memory";
import { Matrix } from "../records";

/** A pivot of a diagonal block that cancels to this share of its entry is rounding. */
const CANCELLED: f64 = 1e-13;

/** Gauss-Jordan in place. Fixed and dependent unknowns get a zero row and column, and so are never changed. */
function invert(block: usize, original: usize, n: usize, fixed: usize): void {
  for (let p: usize = 0; p < n; p++) {
    const pivot = real(block, p * n + p);
    const dropped = (fixed && load<u8>(fixed + p)) || !(abs(pivot) > CANCELLED * abs(real(original, p * n + p)));
    const inverse: f64 = dropped ? 0 : 1 / pivot;
    setReal(block, p * n + p, 1);
    for (let c: usize = 0; c < n; c++) setReal(block, p * n + c, real(block, p * n + c) * inverse);
    for (let r: usize = 0; r < n; r++) {
      if (r === p) continue;
      const factor = real(block, r * n + p);
      setReal(block, r * n + p, 0);
      for (let c: usize = 0; c < n; c++) addReal(block, r * n + c, -factor * real(block, p * n + c));
    }
  }
}

function copyScaled(target: usize, source: usize, from: usize, to: usize, scale: f64): void {
  const factor = f64x2.splat(scale);
  for (; from + 1 < to; from += 2) {
    const pair = f32x4.demote_f64x2_zero(f64x2.mul(v128.load(source + (from << 3)), factor));
    v128.store64_lane(target + (from << 2), pair, 0);
  }
  if (from < to) setSingle(target, from, f32(real(source, from) * scale));
}

/** Fills the single-precision parts of a matrix, times `scale`. Inverses are stored by columns. */
export function prepareSmoother(
  from: usize,
  to: usize,
  matrix: Matrix,
  fixed: usize,
  scratch: PerThread,
  scale: f64,
): void {
  const n = matrix.blockSize;
  const copies = matrix.lowerCopy !== 0;
  const first = word(matrix.offsets, from) * n * n;
  const last = word(matrix.offsets, to) * n * n;
  if (copies) copyScaled(matrix.lowerCopy, matrix.lower, first, last, scale);
  if (copies && matrix.upper !== matrix.lower) copyScaled(matrix.upperCopy, matrix.upper, first, last, scale);
  for (let i = from; i < to; i++) {
    const diagonal = matrix.lower + (((word(matrix.offsets, i + 1) - 1) * n * n) << 3);
    for (let c: usize = 0; c < n * n; c++) setReal(scratch, c, real(diagonal, c));
    invert(scratch, diagonal, n, fixed ? fixed + i * n : 0);
    for (let r: usize = 0; r < n; r++) {
      for (let c: usize = 0; c < n; c++) {
        setSingle(matrix.inverses, (i * n + c) * n + r, f32(real(scratch, r * n + c) / scale));
      }
    }
  }
}

/** Rows of a block are loaded four numbers wide; the fourth lane of every vector is 0 and cancels the extra one. */
function sweepTriples(from: usize, to: usize, matrix: Matrix, x: usize, source: usize, rest: usize, b: usize): void {
  const columns = matrix.columns;
  const offsets = matrix.offsets;
  const zero = f32x4.splat(0);
  const step = usize(b ? 4 : -4);
  for (let count = from; count < to; count++) {
    const i = b ? count : from + to - 1 - count;
    const first = columns + (word(offsets, i) << 2);
    const diagonal = columns + ((word(offsets, i + 1) - 1) << 2);
    let s0 = zero;
    let s1 = zero;
    let s2 = zero;
    // Backwards, a row is read backwards too: one falling stream is twice as fast as many short rising ones.
    const start = b ? first : diagonal - 4;
    const end = b ? diagonal : first - 4;
    for (let k = start, a = matrix.lowerCopy + (start - columns) * 9; k !== end; k += step, a += step * 9) {
      const other = v128.load(x + (load<usize>(k) << 4));
      s0 = f32x4.add(s0, f32x4.mul(v128.load(a), other));
      s1 = f32x4.add(s1, f32x4.mul(v128.load(a, 12), other));
      s2 = f32x4.add(s2, f32x4.mul(v128.load(a, 24), other));
    }
    const given = v128.load(source + (i << 4));
    const defect = f32x4.sub(given, totals(s0, s1, s2));
    const inverse = matrix.inverses + i * 36;
    const r0 = f32x4.mul(v128.load(inverse), v128.shuffle<f32>(defect, defect, 0, 0, 0, 3));
    const r1 = f32x4.mul(v128.load(inverse, 12), v128.shuffle<f32>(defect, defect, 1, 1, 1, 3));
    const r2 = f32x4.mul(v128.load(inverse, 24), v128.shuffle<f32>(defect, defect, 2, 2, 2, 3));
    const own = f32x4.add(f32x4.add(r0, r1), r2);
    if (b) v128.store(rest + (i << 4), f32x4.sub(v128.load(b + (i << 4)), given));
    v128.store(x + (i << 4), own);
    const x0 = v128.shuffle<f32>(own, own, 0, 0, 0, 3);
    const x1 = v128.shuffle<f32>(own, own, 1, 1, 1, 3);
    const x2 = v128.shuffle<f32>(own, own, 2, 2, 2, 3);
    for (let k = start, a = matrix.upperCopy + (start - columns) * 9; k !== end; k += step, a += step * 9) {
      const target = rest + (load<usize>(k) << 4);
      const sum = f32x4.add(f32x4.mul(v128.load(a), x0), f32x4.mul(v128.load(a, 12), x1));
      v128.store(target, f32x4.sub(v128.load(target), f32x4.add(sum, f32x4.mul(v128.load(a, 24), x2))));
    }
  }
}

/** The sums of the lanes of three vectors, and 0. */
function totals(a: v128, b: v128, c: v128): v128 {
  const zero = f32x4.splat(0);
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const c0 = f32x4.add(v128.shuffle<f32>(c, zero, 0, 4, 1, 5), v128.shuffle<f32>(c, zero, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, c0, 0, 2), v128.shuffle<f64>(ab, c0, 1, 3));
}

function sweepBlocks(
  from: usize,
  to: usize,
  matrix: Matrix,
  x: usize,
  source: usize,
  rest: usize,
  b: usize,
  n: usize,
): void {
  const columns = matrix.columns;
  const lower = matrix.lowerCopy;
  const upper = matrix.upperCopy;
  for (let count = from; count < to; count++) {
    const i = b ? count : from + to - 1 - count;
    const first = word(matrix.offsets, i);
    const diagonal = word(matrix.offsets, i + 1) - 1;
    for (let r: usize = 0; r < n; r++) setSingle(x, i * n + r, 0);
    for (let c: usize = 0; c < n; c++) {
      let sum = single(source, i * n + c);
      if (b) setSingle(rest, i * n + c, single(b, i * n + c) - sum);
      for (let k = first; k < diagonal; k++) {
        for (let d: usize = 0; d < n; d++)
          sum -= single(lower, (k * n + c) * n + d) * single(x, word(columns, k) * n + d);
      }
      for (let r: usize = 0; r < n; r++) {
        setSingle(x, i * n + r, single(x, i * n + r) + single(matrix.inverses, (i * n + c) * n + r) * sum);
      }
    }
    for (let c: usize = 0; c < n; c++) {
      const own = single(x, i * n + c);
      for (let k = first; k < diagonal; k++) {
        const j = word(columns, k) * n;
        for (let d: usize = 0; d < n; d++)
          setSingle(rest, j + d, single(rest, j + d) - single(upper, (k * n + c) * n + d) * own);
      }
    }
  }
}

/**
 * Block Gauss-Seidel in one pass over half the matrix: xᵢ = D⁻¹(sourceᵢ - (Lx)ᵢ), and `rest` loses Ux.
 * Forwards, `source` is b - Ux for the old x, and `rest` becomes the residual. Backwards both start as b.
 */
export function sweep(
  from: usize,
  to: usize,
  matrix: Matrix,
  x: usize,
  source: usize,
  rest: usize,
  b: usize,
  forwards: bool,
): void {
  const right = forwards ? b : 0;
  if (matrix.blockSize === 3) sweepTriples(from, to, matrix, x, source, rest, right);
  else if (matrix.blockSize === 1) inline.always(sweepBlocks(from, to, matrix, x, source, rest, right, 1));
  else if (matrix.blockSize === 2) inline.always(sweepBlocks(from, to, matrix, x, source, rest, right, 2));
  else if (matrix.blockSize === 6) inline.always(sweepBlocks(from, to, matrix, x, source, rest, right, 6));
  else sweepBlocks(from, to, matrix, x, source, rest, right, matrix.blockSize);
}

/** x = D⁻¹b. */
export function jacobi(from: usize, to: usize, matrix: Matrix, x: usize, b: usize): void {
  const n = matrix.blockSize;
  for (let i = from; i < to; i++) {
    for (let r: usize = 0; r < n; r++) {
      let sum: f32 = 0;
      for (let c: usize = 0; c < n; c++)
        sum += single(matrix.inverses, (i * n + c) * n + r) * single(b, i * padded(n) + c);
      setSingle(x, i * padded(n) + r, sum);
    }
  }
}
