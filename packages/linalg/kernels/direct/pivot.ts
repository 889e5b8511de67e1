// Threshold pivoting among the fully summed rows and columns of a front (Duff and Reid). The matrix is scaled to
// entries of about 1. A column gets the pending updates only when it is tried, as in Crout's method.
import { Factorization, Front, Reals } from "../records";
import { columnOf, pendingColumn, tiled } from "./front";
import { subtractColumns } from "./update";

/** A pivot has at least this share of the largest entry in its column, which bounds L. */
const THRESHOLD = 0.01;
/** The same for its row. Stability does not need it, but a small pivot then means a nearly singular matrix. */
const ROW_THRESHOLD = 0.001;
/** The diagonal is preferred while it has this share of the best pivot: it needs no exchange. */
const DIAGONAL_SHARE = 0.25;
/** Bunch and Kaufman's (1 + √17)/8: a 2 x 2 pivot has diagonal entries below this share of the other. */
const ALPHA = 0.64;
/** Cholesky's pivots change no entry by more than this, and so are stable without a threshold, down to rounding. */
const CHOLESKY_GROWTH = 2.0;
const LEAST_CHOLESKY_PIVOT = 1e-10;

function largestIn(values: Reals, from: i32, to: i32): f64 {
  let most = f64x2.splat(0);
  for (; from + 1 < to; from += 2) most = f64x2.pmax(most, f64x2.abs(v128.load(values.address(from))));
  if (from < to) most = f64x2.pmax(most, f64x2.splat(abs(values[from])));
  return f64x2.extract_lane(f64x2.pmax(most, v128.shuffle<f64>(most, most, 1, 0)), 0);
}

/** The largest entry of a column of the front, apart from those in two rows. */
function largestBeside(front: Front, column: Reals, i: i32, j: i32): f64 {
  const first = column[i];
  const second = column[j];
  column[i] = 0;
  column[j] = 0;
  const most = largestIn(column, front.eliminated, front.height);
  column[i] = first;
  column[j] = second;
  return most;
}

/** The fully summed row, other than `skipped`, with the largest entry of a column; -1 if all are 0. */
function bestRow(front: Front, column: Reals, skipped: i32): i32 {
  let best = -1;
  for (let i = front.eliminated, most = 0.0; i < front.summed; i++) {
    if (i === skipped || !(abs(column[i]) > most)) continue;
    best = i;
    most = abs(column[i]);
  }
  return best;
}

function applyPending(front: Front, target: Reals, columns: Reals, factors: Reals): Reals {
  const k = front.eliminated;
  subtractColumns(
    target.from(k),
    front.height - k,
    columns.from(k),
    tiled(front),
    factors,
    tiled(front),
    front.pending,
  );
  return target;
}

function loadColumn(front: Front, j: i32, target: Reals, symmetric: bool): Reals {
  const top = symmetric ? j : front.eliminated;
  for (let i = front.eliminated; i < top; i++) target[i] = columnOf(front, i, true)[j];
  target.from(top).copy(columnOf(front, j, symmetric).from(top), front.height - top, 1);
  return applyPending(front, target, front.left, front.right.from(j));
}

function loadRow(front: Front, i: i32, target: Reals): Reals {
  const stride = tiled(front);
  const row = front.values.from(i);
  for (let j = front.eliminated, end = front.height; j < end; j++) target[j] = row[j * stride];
  return applyPending(front, target, front.right, front.left.from(i));
}

/** Exchanges two rows of the pending columns, and of the two that are being tried. */
function swapPending(front: Front, columns: Reals, a: i32, b: i32): void {
  for (let t = 0; t < front.pending + 2; t++) {
    const column = pendingColumn(front, columns, t);
    column.swap(a, column, b);
  }
}

/** Exchanges rows and columns a ≤ b of a symmetric front. */
function swapSymmetric(front: Front, a: i32, b: i32): void {
  if (a === b) return;
  const first = columnOf(front, a, true);
  const second = columnOf(front, b, true);
  for (let j = front.eliminated; j < a; j++) columnOf(front, j, true).swap(a, columnOf(front, j, true), b);
  first.swap(a, second, b);
  for (let j = a + 1; j < b; j++) first.swap(j, columnOf(front, j, true), b);
  for (let i = b + 1; i < front.height; i++) first.swap(i, second, i);
  swapPending(front, front.left, a, b);
  swapPending(front, front.right, a, b);
  front.rows.swap(a, b);
}

/** Takes the next diagonal entry as the pivot, whose column is given. A column of zeros leaves a zero in D⁻¹. */
function eliminateOne(matrix: Factorization, front: Front, column: Reals, partner: i32): void {
  const k = front.eliminated++;
  const inverse = abs(column[k]) > 0 ? 1 / column[k] : 0;
  pendingColumn(front, front.left, front.pending++)
    .from(k)
    .copy(column.from(k), front.height - k, inverse);
  matrix.inverses[front.rows[k]] = inverse;
  matrix.couplings[front.rows[k]] = 0;
  matrix.partners[front.rows[k]] = partner;
}

/** Takes the next 2 x 2 block as the pivot, whose columns are given. */
function eliminateTwo(matrix: Factorization, front: Front, first: Reals, second: Reals): void {
  const k = front.eliminated;
  // Relative to the large entry, so that the determinant cannot underflow.
  const a = first[k] / first[k + 1];
  const c = second[k + 1] / first[k + 1];
  const coupling = 1 / (first[k + 1] * (1 - a * c));
  const left = pendingColumn(front, front.left, front.pending);
  const next = pendingColumn(front, front.left, front.pending + 1);
  for (let i = k + 2; i < front.height; i++) {
    left[i] = coupling * (second[i] - c * first[i]);
    next[i] = coupling * (first[i] - a * second[i]);
  }
  left[k + 1] = 0;
  for (let t = 0; t < 2; t++) {
    const row = front.rows[k + t];
    matrix.inverses[row] = -coupling * (t === 0 ? c : a);
    matrix.couplings[row] = coupling;
    matrix.partners[row] = front.rows[k + 1 - t];
  }
  front.eliminated += 2;
  front.pending += 2;
}

/** Tries column j of a symmetric front: its diagonal, or else that of its best partner, or else both together. */
export function trySymmetricPivot(matrix: Factorization, front: Front, j: i32): bool {
  const k = front.eliminated;
  const first = loadColumn(front, j, pendingColumn(front, front.right, front.pending), true);
  const diagonal = first[j];
  const most = largestBeside(front, first, j, j);
  const isCholesky = diagonal >= LEAST_CHOLESKY_PIVOT && most * most <= CHOLESKY_GROWTH * diagonal;
  if (!isCholesky && !(abs(diagonal) >= THRESHOLD * most)) {
    const r = bestRow(front, first, j);
    if (r < 0) return false;
    const second = loadColumn(front, r, pendingColumn(front, front.right, front.pending + 1), true);
    const link = abs(first[r]);
    const mostOfSecond = largestBeside(front, second, j, r);
    if (abs(second[r]) < ALPHA * link) {
      // |D⁻¹| times the largest entries of both columns must stay below 1/THRESHOLD.
      const a = abs(diagonal) / link;
      const c = abs(second[r]) / link;
      const mostOfFirst = largestBeside(front, first, j, r);
      const growth = max(c * mostOfFirst + mostOfSecond, mostOfFirst + a * mostOfSecond);
      if (!(a < ALPHA && THRESHOLD * growth <= link * (1 - a * c))) return false;
      swapSymmetric(front, k, j);
      swapSymmetric(front, k + 1, r === k ? j : r);
      eliminateTwo(matrix, front, first, second);
      return true;
    }
    if (!(abs(second[r]) >= THRESHOLD * mostOfSecond)) return false;
    first.from(k).copy(second.from(k), front.height - k, 1);
    j = r;
  }
  swapSymmetric(front, k, j);
  eliminateOne(matrix, front, first, front.rows[k]);
  return true;
}

/** Tries column j of an unsymmetric front, with any fully summed row. */
export function tryPivot(matrix: Factorization, front: Front, j: i32): bool {
  const k = front.eliminated;
  const column = loadColumn(front, j, pendingColumn(front, front.left, front.pending), false);
  const most = largestIn(column, k, front.height);
  const r = abs(column[j]) >= DIAGONAL_SHARE * most ? j : bestRow(front, column, -1);
  if (r < 0 || !(abs(column[r]) >= THRESHOLD * most)) return false;
  const row = loadRow(front, r, pendingColumn(front, front.right, front.pending));
  row[j] = column[r];
  if (!(abs(column[r]) >= ROW_THRESHOLD * largestIn(row, k, front.height))) return false;
  // The pivot's own row and column are loaded, so only those that make way for them are moved.
  if (j !== k) {
    columnOf(front, j, false)
      .from(k)
      .copy(columnOf(front, k, false).from(k), front.height - k, 1);
    swapPending(front, front.right, k, j);
    front.columns.swap(k, j);
  }
  if (r !== k) {
    for (let c = k; c < front.height; c++) columnOf(front, c, false)[r] = columnOf(front, c, false)[k];
    swapPending(front, front.left, k, r);
    front.rows.swap(k, r);
  }
  eliminateOne(matrix, front, column, front.columns[k]);
  return true;
}
