import { CurvedError, requireOptions } from "@curved/core";
import { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { checkedVector } from "../sparse/csr.js";
import { type SolveOptions, type SolveResult, settingsOf } from "./options.js";
import { plainDiagnosis } from "./singular.js";
import { SolverState } from "./solver-state.js";
import { solveRequest } from "./strategy.js";

export function requireMatrix(what: string, matrix: BlockSparseMatrix): void {
  if (matrix instanceof BlockSparseMatrix) return;
  throw new CurvedError(
    "INVALID_ARGUMENT",
    `${what} needs a matrix from BlockSparseMatrix.fromCsr({ offsets, columns, values })`,
  );
}

/**
 * Solves Ax = b. The matrix is not changed, and keeps its analysis, factors or multigrid for the next call.
 *
 * @example
 * const matrix = BlockSparseMatrix.fromCsr({ offsets: [0, 1, 2], columns: [1, 0], values: [2, 4] });
 * solve(matrix, [2, 8]).solution; // [2, 1]
 * @throws ConvergenceError if the matrix is singular, or the tolerance is not met.
 */
export function solve(
  matrix: BlockSparseMatrix,
  rightHandSide: ArrayLike<number>,
  options: SolveOptions = {},
): SolveResult {
  requireMatrix("solve()", matrix);
  requireOptions("solve", options, ["tolerance", "maxIterations", "initialGuess", "preconditioner", "allowSingular"]);
  const { size, equations } = matrix;
  const b = checkedVector("The right-hand side", rightHandSide, size);
  return solveRequest(matrix, {
    ...settingsOf(options),
    load: equations ? b.map((_, row) => b[equations[row]]) : b,
    guess: options.initialGuess && checkedVector("The initial guess", options.initialGuess, size),
    fixed: { unknowns: new Int32Array(0), values: new Float64Array(0) },
    allowSingular: options.allowSingular ?? false,
    diagnose: plainDiagnosis(matrix),
    isSolid: true,
  });
}

/** What the direct solver takes for a matrix. Pivots that an indefinite matrix delays add a little. */
export interface FactorizationCost {
  /** The numbers in the factors. */
  entries: number;
  flops: number;
  /** The most memory at any time. */
  bytes: number;
  /** Whether that is within the 4 GiB of a WebAssembly memory. */
  fits: boolean;
}

/** Analyses the matrix, and factorizes nothing. A later solve uses the analysis. */
export function factorizationCost(matrix: BlockSparseMatrix): FactorizationCost {
  requireMatrix("factorizationCost()", matrix);
  return SolverState.of(matrix).cost();
}
