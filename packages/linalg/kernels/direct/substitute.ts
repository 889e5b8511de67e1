// Solves with the factors, for one vector or for eight side by side.
import { copyRow, subtractRows, subtractRowsTwice } from "../lanes";
import { PerThread, zero } from "../memory";
import { Factorization, Ints, Panels, Reals } from "../records";
import { inner } from "../vectors";
import { Panel } from "./front";
import { subtractColumns } from "./update";

function forwardOne(
  panel: Panel,
  rows: Ints,
  values: Reals,
  x: Reals,
  local: Reals,
  sharedStart: i32,
  shift: i32,
): void {
  const width = panel.width;
  const height = panel.height;
  for (let i = 0; i < width; i++) {
    let sum = x[rows[i]];
    for (let j = 0; j < i; j++) sum -= values[j * height + i] * local[j];
    local[i] = sum;
    x[rows[i]] = sum;
  }
  zero(local.address(width), usize(height - width) << 3);
  subtractColumns(local.from(width), height - width, values.from(width), height, local, 1, width);
  for (let i = width; i < height; i++) x[rows[i] + select(shift, 0, rows[i] >= sharedStart)] += local[i];
}

function rowAddress(x: Reals, row: i32, sharedStart: i32, shift: i32): usize {
  return x.address((row + select(shift, 0, row >= sharedStart)) << 3);
}

function forwardLanes(
  panel: Panel,
  rows: Ints,
  values: Reals,
  x: Reals,
  local: Reals,
  sharedStart: i32,
  shift: i32,
): void {
  const width = panel.width;
  const height = panel.height;
  const step = usize(height) << 3;
  const pivots = local.address(0);
  for (let i = 0; i < width; i++) {
    inline.always(subtractRows(x.address(rows[i] << 3), values.address(i), step, pivots, i));
    inline.always(copyRow(local.address(i << 3), x.address(rows[i] << 3)));
  }
  let i = width;
  for (; i + 1 < height; i += 2) {
    const first = rowAddress(x, rows[i], sharedStart, shift);
    const second = rowAddress(x, rows[i + 1], sharedStart, shift);
    inline.always(subtractRowsTwice(first, second, values.address(i), 8, step, pivots, width));
  }
  if (i < height) subtractRows(rowAddress(x, rows[i], sharedStart, shift), values.address(i), step, pivots, width);
}

/** x = L⁻¹x, or U⁻ᵀx, for the panels of part `from`. `local` has a row for each of the highest panel's. */
export function forward(
  from: i32,
  _to: i32,
  matrix: Factorization,
  parts: Ints,
  x: Reals,
  lanes: i32,
  sharedStart: i32,
  withUpper: bool,
  local: PerThread,
): void {
  const part = changetype<Panels>(usize(parts[from]));
  for (let at = part.first; at <= part.last; at = changetype<Panel>(at).next) {
    const panel = changetype<Panel>(at);
    const rows = panel.unknowns(withUpper);
    const values = panel.values(withUpper, matrix.symmetric !== 0);
    if (lanes === 1) forwardOne(panel, rows, values, x, changetype<Reals>(local), sharedStart, part.sharedShift);
    else forwardLanes(panel, rows, values, x, changetype<Reals>(local), sharedStart, part.sharedShift);
  }
}

function backwardOne(panel: Panel, columns: Ints, values: Reals, x: Reals, local: Reals): void {
  const height = panel.height;
  for (let i = 0; i < height; i++) local[i] = x[columns[i]];
  for (let j = panel.width - 1; j >= 0; j--) {
    local[j] -= inline.always(inner(values.address(j * height + j + 1), local.address(j + 1), height - j - 1));
    x[columns[j]] = local[j];
  }
}

function backwardLanes(panel: Panel, columns: Ints, values: Reals, x: Reals, local: Reals): void {
  const height = panel.height;
  for (let i = 0; i < height; i++) inline.always(copyRow(local.address(i << 3), x.address(columns[i] << 3)));
  let j = panel.width - 1;
  for (; j > 0; j -= 2) {
    const row = local.address(j << 3);
    const factors = values.address((j - 1) * height + j + 1);
    inline.always(subtractRowsTwice(row - 64, row, factors, usize(height) << 3, 8, row + 64, height - j - 1));
    inline.always(subtractRows(row - 64, factors - 8, 8, row, 1));
  }
  if (j === 0) subtractRows(local.address(0), values.address(1), 8, local.address(8), height - 1);
  for (let i = 0; i < panel.width; i++) inline.always(copyRow(x.address(columns[i] << 3), local.address(i << 3)));
}

/** x = U⁻¹x, for the panels of part `from`. */
export function backward(
  from: i32,
  _to: i32,
  matrix: Factorization,
  parts: Ints,
  x: Reals,
  lanes: i32,
  local: PerThread,
): void {
  const symmetric = matrix.symmetric !== 0;
  for (let at = changetype<Panels>(usize(parts[from])).last; at !== 0; at = changetype<Panel>(at).previous) {
    const panel = changetype<Panel>(at);
    const columns = panel.unknowns(!symmetric);
    const values = panel.values(!symmetric, symmetric);
    if (lanes === 1) backwardOne(panel, columns, values, x, changetype<Reals>(local));
    else backwardLanes(panel, columns, values, x, changetype<Reals>(local));
  }
}

/** y = D⁻¹x. */
export function divide(from: i32, to: i32, matrix: Factorization, x: Reals, y: Reals, lanes: i32): void {
  for (let i = from; i < to; i++) {
    const partner = matrix.partners[i];
    const coupling = matrix.couplings[i];
    const target = y.from((matrix.symmetric ? i : partner) * lanes);
    target.copy(x.from(i * lanes), lanes, matrix.inverses[i]);
    for (let lane = 0; coupling !== 0 && lane < lanes; lane++) target[lane] += coupling * x[partner * lanes + lane];
  }
}

/** Scales the rows of a vector, and copies them from `outer`, where row i is `unknowns[i]`, to `inner`; or back. */
export function permuteRows(
  from: i32,
  to: i32,
  unknowns: Ints,
  scales: Reals,
  outer: Reals,
  inner: Reals,
  lanes: i32,
  back: bool,
): void {
  for (let i = from; i < to; i++) {
    const there = outer.from(unknowns[i] * lanes);
    const here = inner.from(i * lanes);
    (back ? there : here).copy(back ? here : there, lanes, scales[i]);
  }
}
