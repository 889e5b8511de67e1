import { lock, PerThread, setWord, unlock, word, zero } from "../../linalg/kernels/memory";
import { combineAtPoints, product } from "./lanes";
import { Batch, Contraction, Matrix, Program, Tape } from "./records";
import { runTape } from "./tape";

/** K[j][i] = Σ_{α,q} test[i][α][q] · Σ_β C[α][β][q] · trial[j][α][β][q]. */
function contract(block: Contraction, coefficients: usize, column: usize, results: usize): void {
  const rows = block.rows;
  const points = block.points;
  for (let j: usize = 0; j < block.columns; j++) {
    let source = coefficients;
    let out = column;
    for (let group = block.groups; load<usize>(group) > 0; group += 8, out += points << 6) {
      const terms = load<usize>(group);
      const trial = load<usize>(group, 4) + ((j * terms * points) << 3);
      if (terms === 1) inline.always(combineAtPoints(out, trial, source, points, 1));
      else if (terms === 2) inline.always(combineAtPoints(out, trial, source, points, 2));
      else if (terms === 3) inline.always(combineAtPoints(out, trial, source, points, 3));
      else inline.always(combineAtPoints(out, trial, source, points, 4));
      source += (terms * points) << 6;
    }
    const first = block.triangular ? j : 0;
    const test = block.test + ((first * block.count) << 3);
    product(results + ((j * rows + first) << 6), test, column, rows - first, block.count);
  }
}

function addBlock(target: usize, entries: usize, results: usize, area: usize): f64 {
  let sum: f64 = 0;
  for (const end = target + (area << 3); target < end; target += 8, entries += 4) {
    const value = load<f64>(results + load<usize>(entries));
    store<f64>(target, load<f64>(target) + value);
    sum += value;
  }
  return sum;
}

/** Adds one element's matrix to the rows of its nodes. Returns whether it was finite. */
function insert(program: Program, matrix: Matrix, nodes: usize, results: usize, places: usize): bool {
  const size = program.size;
  const area = matrix.blockSize * matrix.blockSize;
  const columns = matrix.columns;
  const lower = matrix.lower;
  const upper = matrix.upper;
  let sum: f64 = 0;
  for (let i: usize = 0; i < size; i++) {
    const row = word(nodes, i);
    const end = word(matrix.offsets, row + 1);
    for (let k = word(matrix.offsets, row); k < end; k++) setWord(places, word(columns, k), k);
    lock(row);
    for (let j: usize = 0; j < size; j++) {
      if (word(nodes, j) > row) continue;
      const place = (word(places, word(nodes, j)) * area) << 3;
      const entries = program.entries + (((i * size + j) * area) << 2);
      sum += inline.always(addBlock(lower + place, entries, results, area));
      if (upper !== lower) sum += addBlock(upper + place, entries + ((size * size * area) << 2), results, area);
    }
    unlock(row);
  }
  return sum - sum === 0;
}

/** Integrates over the first `count` elements of a batch. Results go into the matrix, or without one to its outputs. */
export function integrateBatch(
  _from: usize,
  count: usize,
  program: Program,
  batch: Batch,
  scratch: PerThread,
  matrix: Matrix,
  places: PerThread,
): void {
  const hasMatrix = changetype<usize>(matrix) !== 0;
  for (let first: usize = 0; first < count; first += 8) {
    const coefficients = scratch + program.coefficients;
    const results = hasMatrix ? scratch + program.results : batch.outputs + (first >> 3) * program.resultBytes;
    runTape(program.tape, scratch, batch.inputs + (first >> 3) * program.inputBytes, coefficients);
    // Register 0 of the results stands for every entry that the form does not have.
    zero(results, 64);
    for (let b: usize = 0; b < program.contractionCount; b++) {
      const block = changetype<Contraction>(word(program.contractions, b));
      const source = coefficients + block.coefficients;
      if (block.groups) contract(block, source, scratch + program.column, results + block.results);
      else product(results + block.results, block.test, source, block.rows, block.count);
    }
    for (let e = first; hasMatrix && e < min(first + 8, count); e++) {
      const nodes = batch.rows + ((e * program.size) << 2);
      const finite = insert(program, matrix, nodes, results + ((e - first) << 3), places);
      if (!finite && batch.failed === 0) batch.failed = e + 1;
    }
  }
}

/** Runs a tape that writes the arguments of a callback among the inputs. */
export function prepareBatch(
  _from: usize,
  count: usize,
  tape: Tape,
  inputs: usize,
  scratch: usize,
  inputBytes: usize,
  offset: usize,
): void {
  for (let first: usize = 0; first < count; first += 8, inputs += inputBytes) {
    runTape(tape, scratch, inputs, inputs + offset);
  }
}
