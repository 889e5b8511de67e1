import { zero } from "../memory";
import { Factorization, Front, Ints } from "../records";
import { Contribution, columnOf, recordBytes, tiled } from "./front";

function contributionOf(matrix: Factorization, child: i32): Contribution {
  return changetype<Contribution>(usize(matrix.contributions[matrix.children[child]]));
}

/** Appends the unknowns of a node to the front's, from `place` on. */
function addNode(front: Front, node: i32, n: i32, place: i32): void {
  for (let c = 0; c < n; c++) {
    front.rows[place + c] = node * n + c;
    front.columns[place + c] = node * n + c;
    front.places[node * n + c] = place + c;
  }
}

/** Writes the scaled entries of the matrix in a node's rows and columns. A fixed unknown gets those of the identity. */
function addEntries(matrix: Factorization, front: Front, node: i32, n: i32): void {
  const symmetric = matrix.symmetric !== 0;
  const rowScales = matrix.rowScales;
  const columnScales = matrix.columnScales;
  for (let b = 0; b < n; b++) {
    const j = node * n + b;
    const own = front.places[j];
    const column = columnOf(front, own, symmetric);
    for (let k = matrix.offsets[node]; k < matrix.offsets[node + 1]; k++) {
      const other = matrix.items[k];
      const transposed = matrix.sources[k] & 1;
      const first = (matrix.sources[k] >> 1) * n * n;
      for (let a = symmetric && other === node ? b : 0; a < n; a++) {
        const i = other * n + a;
        const at = first + (transposed ? b * n + a : a * n + b);
        column[front.places[i]] = (transposed ? matrix.upper : matrix.lower)[at] * rowScales[i] * columnScales[j];
        if (symmetric || other === node) continue;
        const mirror = (transposed ? matrix.lower : matrix.upper)[at];
        columnOf(front, front.places[i], false)[own] = mirror * rowScales[j] * columnScales[i];
      }
    }
    if (rowScales[j] === 0) column[own] = 1;
  }
}

/** The extend-add of a child's block, whose delayed pivots go to `place` and after. */
function extendAdd(front: Front, block: Contribution, place: i32, symmetric: bool): void {
  const height = block.height;
  front.rows.from(place).copy(block.unknowns(false), block.delayed);
  front.columns.from(place).copy(block.unknowns(true), block.delayed);
  // No pivot is pending yet, so their tiles are free.
  const places = changetype<Ints>(front.leftTiles);
  for (let i = 0; i < height; i++) places[i] = i < block.delayed ? place + i : front.places[block.unknowns(false)[i]];
  let source = block.values().address(0);
  for (let j = 0; j < height; j++) {
    const column = columnOf(front, places[j], symmetric);
    for (let i = symmetric ? j : 0; i < height; i++, source += 8) column[places[i]] += load<f64>(source);
  }
}

/** Builds the frontal matrix of a supernode: first the pivots that its children delayed, then its own, then its border. */
export function assemble(matrix: Factorization, front: Front, supernode: i32): void {
  const n = matrix.blockSize;
  const symmetric = matrix.symmetric !== 0;
  const firstNode = matrix.firstNodes[supernode];
  const lastNode = matrix.firstNodes[supernode + 1];
  const firstChild = matrix.childOffsets[supernode];
  const lastChild = matrix.childOffsets[supernode + 1];
  const border = matrix.borders.from(matrix.borderOffsets[supernode]);
  const borderSize = matrix.borderOffsets[supernode + 1] - matrix.borderOffsets[supernode];
  let delayed = 0;
  for (let child = firstChild; child < lastChild; child++) delayed += contributionOf(matrix, child).delayed;
  front.summed = delayed + (lastNode - firstNode) * n;
  front.height = front.summed + borderSize * n;
  front.eliminated = 0;
  front.candidate = 0;
  front.failures = 0;
  front.pending = 0;
  if (front.height > front.capacity) {
    front.overflow = 1;
    return;
  }
  for (let node = firstNode; node < lastNode; node++) addNode(front, node, n, delayed + (node - firstNode) * n);
  for (let k = 0; k < borderSize; k++) addNode(front, border[k], n, front.summed + k * n);
  zero(
    front.values.address(0),
    columnOf(front, tiled(front) - 1, symmetric).address(tiled(front)) - front.values.address(0),
  );
  for (let node = firstNode; node < lastNode; node++) addEntries(matrix, front, node, n);
  for (let child = firstChild, place = 0; child < lastChild; child++) {
    const block = contributionOf(matrix, child);
    extendAdd(front, block, place, symmetric);
    place += block.delayed;
    const address = changetype<usize>(block);
    if (address >= front.stackStart && address < front.stackTop) front.stackTop = address;
  }
}

/** Pushes what is left of the front on the stack. */
export function contribute(matrix: Factorization, front: Front, supernode: i32): void {
  const symmetric = matrix.symmetric !== 0;
  const first = front.eliminated;
  const height = front.height - first;
  if (height === 0) return;
  const bytes = recordBytes(height, 2, symmetric ? (i64(height) * (height + 1)) >> 1 : i64(height) * height);
  if (bytes > u64(front.stackEnd - front.stackTop)) {
    front.overflow = 1;
    return;
  }
  const block = changetype<Contribution>(front.stackTop);
  matrix.contributions[supernode] = i32(u32(front.stackTop));
  front.stackTop += usize(bytes);
  block.height = height;
  block.delayed = front.summed - first;
  block.unknowns(false).copy(front.rows.from(first), height);
  block.unknowns(true).copy(front.columns.from(first), height);
  let target = block.values();
  for (let j = first; j < front.height; j++) {
    const top = symmetric ? j : first;
    target.copy(columnOf(front, j, symmetric).from(top), front.height - top, 1);
    target = target.from(front.height - top);
  }
}
