import type { Matrix, Point } from "./mapping.js";

/** Literals have their final size and hold doubles from the start; an array that grows is copied twice. */
function allocate(size: number): number[] {
  return size === 3 ? [0.5, 0.5, 0.5] : size === 2 ? [0.5, 0.5] : size === 1 ? [0.5] : [];
}

/** `out`, or a new array, as `size` zeros. */
export function zeros(size: number, out: number[] = allocate(size)): number[] {
  for (let i = 0; i < size; i++) out[i] = 0;
  if (out.length > size) out.length = size;
  return out;
}

/** `out`, or a new matrix, as `rows` x `columns` zeros. */
export function zeroMatrix(rows: number, columns: number, given?: Matrix): Matrix {
  if (!given && rows === 2) return [zeros(columns), zeros(columns)];
  if (!given && rows === 3) return [zeros(columns), zeros(columns), zeros(columns)];
  const out = given ?? [];
  for (let i = 0; i < rows; i++) out[i] = zeros(columns, out[i]);
  if (out.length > rows) out.length = rows;
  return out;
}

export function dot(a: Point, b: Point): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: Point): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Point, b: Point): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum);
}

/** The transpose of `a`, whose rows have `columns` entries (it may have no row). */
export function transpose(a: Matrix, columns: number, out?: Matrix): Matrix {
  const result = zeroMatrix(columns, a.length, out);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < columns; j++) result[j][i] = a[i][j];
  return result;
}

/** The determinant of a square matrix with at most three rows. */
export function determinant(m: Matrix): number {
  const a = m[0];
  const b = m[1];
  const c = m[2];
  if (m.length < 2) return m.length === 0 ? 1 : a[0];
  if (m.length === 2) return a[0] * b[1] - a[1] * b[0];
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** The vector n with n·v = det[v; rows], for d rows in d + 1 dimensions. */
export function crossProduct(rows: Matrix): number[] {
  const a = rows[0];
  const b = rows[1];
  if (rows.length === 1) return [a[1], -a[0]];
  if (rows.length === 2) return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  return zeros(rows.length + 1).map(
    (_, i) => (i % 2 ? -1 : 1) * determinant(rows.map((row) => row.filter((_, j) => j !== i))),
  );
}

/** rows = lower · orthonormal, by Gram-Schmidt. Unlike the Gram matrix, it does not square the condition number. */
export function orthonormalize(rows: Matrix): { lower: Matrix; orthonormal: Matrix } {
  const lower = zeroMatrix(rows.length, rows.length);
  const orthonormal = zeroMatrix(rows.length, rows[0]?.length ?? 0);
  for (let i = 0; i < rows.length; i++) {
    const q = orthonormal[i];
    for (let c = 0; c < q.length; c++) q[c] = rows[i][c];
    for (let j = 0; j < i; j++) {
      lower[i][j] = dot(q, orthonormal[j]);
      for (let c = 0; c < q.length; c++) q[c] -= lower[i][j] * orthonormal[j][c];
    }
    lower[i][i] = norm(q);
    if (lower[i][i] > 0) for (let c = 0; c < q.length; c++) q[c] /= lower[i][i];
  }
  return { lower, orthonormal };
}

/** sqrt(det(A Aᵀ)): the measure of the parallelepiped that the rows span. */
export function spannedMeasure(rows: Matrix): number {
  if (rows.length === 0 || rows.length === rows[0].length) return Math.abs(determinant(rows));
  if (rows.length === 1) return norm(rows[0]);
  if (rows[0].length === 3) return norm(crossProduct(rows));
  return orthonormalize(rows).lower.reduce((product, row, i) => product * row[i], 1);
}

/** Rows count as dependent when one's own part is below this share of the longest row. */
const DEPENDENT = 1e-14;

/** The vectors dᵢ in the span of the rows with dᵢ·rowⱼ = δᵢⱼ, or undefined if the rows are dependent. */
export function dualRows(rows: Matrix): Matrix | undefined {
  const { lower, orthonormal: dual } = orthonormalize(rows);
  let longest = 0;
  for (const row of rows) longest = Math.max(longest, norm(row));
  for (let i = rows.length - 1; i >= 0; i--) {
    if (!(lower[i][i] > DEPENDENT * longest)) return undefined;
    for (let c = 0; c < dual[i].length; c++) {
      for (let j = i + 1; j < rows.length; j++) dual[i][c] -= lower[j][i] * dual[j][c];
      dual[i][c] /= lower[i][i];
    }
  }
  return dual;
}
