import type { Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { inverted, lookUp, range } from "../sparse/lists.js";

/** One summand of a block preconditioner: an approximate inverse on the vectors of a smaller matrix. */
export interface Stage {
  readonly matrix: BlockSparseMatrix;
  /** The row of the whole matrix for each of its own. */
  readonly rows: Int32Array;
  readonly solver: Preconditioner;
  readonly factor: number;
}

/** A stage's `rows`, from the row of the whole matrix for each of its unknowns. */
export function stageRows(matrix: BlockSparseMatrix, rows: Int32Array): Int32Array {
  return lookUp(rows, inverted(matrix.rowsOf(range(rows.length))), new Int32Array(rows.length));
}

/** For each of `size` rows, its place among `rows`, or -1. */
export function placesOf(rows: Int32Array, size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  for (let k = 0; k < rows.length; k++) places[rows[k]] = k;
  return places;
}

function gather(whole: Float64Array, rows: Int32Array, own: Float64Array): void {
  for (let k = 0; k < rows.length; k++) own[k] = whole[rows[k]];
}

function scatter(own: Float64Array, factor: number, rows: Int32Array, whole: Float64Array): void {
  for (let k = 0; k < rows.length; k++) whole[rows[k]] += factor * own[k];
}

/** Adds to z what a stage makes of r. */
export function runStage({ matrix, rows, solver, factor }: Stage, r: Vector, z: Vector): void {
  matrix.blocks.workspace.scoped(() => {
    const [source, target] = [matrix.vector(), matrix.vector()];
    gather(r.values, rows, source.values);
    solver.apply(source, target);
    scatter(target.values, factor, rows, z.values);
  });
}
