// The multifrontal method of Duff and Reid, with delayed pivots: L D Lᵀ for a symmetric matrix, and L D U for any other.
import { Factorization, Front } from "../records";
import { assemble, contribute } from "./assemble";
import { PANEL_WIDTH, Panel, pendingColumn, recordBytes } from "./front";
import { tryPivot, trySymmetricPivot } from "./pivot";
import { packTiles, updateFront } from "./update";

/** Appends the pending pivots to the factors. Each panel has its own list of rows, so later exchanges leave it alone. */
function storePanel(matrix: Factorization, front: Front): void {
  const symmetric = matrix.symmetric !== 0;
  const width = front.pending;
  const first = front.eliminated - width;
  const height = front.height - first;
  const sides = symmetric ? 1 : 2;
  const bytes = recordBytes(height, sides, i64(sides * width) * height);
  if (bytes > u64(front.panelsEnd - front.panelsTop)) {
    front.overflow = 1;
    return;
  }
  const panel = changetype<Panel>(front.panelsTop);
  panel.width = width;
  panel.height = height;
  panel.previous = front.lastPanel;
  front.lastPanel = front.panelsTop;
  front.panelsTop += usize(bytes);
  panel.next = front.panelsTop;
  for (let side = 0; side < sides; side++) {
    const isUpper = side === 1;
    panel.unknowns(isUpper).copy((isUpper ? front.columns : front.rows).from(first), height);
    for (let t = 0; t < width; t++) {
      const source = pendingColumn(front, isUpper ? front.right : front.left, t).from(first + t + 1);
      const factor = isUpper ? matrix.inverses[front.rows[first + t]] : 1;
      panel
        .values(isUpper, symmetric)
        .from(t * height + t + 1)
        .copy(source, height - t - 1, factor);
    }
  }
}

/** Assembles the front of supernode `from`. */
export function startFront(from: i32, _to: i32, matrix: Factorization, front: Front): void {
  assemble(matrix, front, from);
}

/** Finds the next pivots, stores them, and packs them for `updateFront`. None is pending once the front is done. */
export function nextPanel(_from: i32, _to: i32, matrix: Factorization, front: Front): void {
  front.pending = 0;
  while (!front.overflow && front.pending < PANEL_WIDTH && front.failures < front.summed - front.eliminated) {
    const j = front.candidate < front.summed ? max(front.candidate, front.eliminated) : front.eliminated;
    const found = matrix.symmetric ? trySymmetricPivot(matrix, front, j) : tryPivot(matrix, front, j);
    front.failures = found ? 0 : front.failures + 1;
    front.candidate = j + 1;
  }
  if (front.pending === 0) return;
  storePanel(matrix, front);
  packTiles(front, front.left, front.leftTiles);
  packTiles(front, front.right, front.rightTiles);
}

/** Hands the rest of the front of supernode `from` to its parent. */
export function finishFront(from: i32, _to: i32, matrix: Factorization, front: Front): void {
  if (front.overflow) return;
  front.notFinite = i32(front.summed === front.height && front.eliminated < front.summed);
  front.overflow = front.notFinite;
  contribute(matrix, front, from);
}

/** Factorizes a range of supernodes on one thread. */
export function factorizeFronts(from: i32, to: i32, matrix: Factorization, front: Front): void {
  for (let supernode = from; supernode < to && !front.overflow; supernode++) {
    startFront(supernode, to, matrix, front);
    for (nextPanel(0, 0, matrix, front); front.pending > 0; nextPanel(0, 0, matrix, front)) {
      updateFront(front.eliminated & ~3, front.height, matrix, front);
    }
    finishFront(supernode, to, matrix, front);
  }
}
