import { ConvergenceError, CurvedError, requireInteger, requireOptions } from "@curved/core";
import { LANES } from "../generated/kernels.js";
import { LEAST_BACKWARD_ERROR } from "../solve/attempt.js";
import { requireTolerance } from "../solve/options.js";
import { peakOf } from "../solve/singular.js";
import { requireMatrix } from "../solve/solve.js";
import { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { areEqual } from "../sparse/lists.js";
import { Pencil } from "./pencil.js";
import { type Found, search } from "./search.js";

export interface EigenOptions {
  /** How many. Default 6, or all if there are fewer. */
  count?: number;
  /** Finds the eigenvalues nearest to this number. Default: the lowest. */
  near?: number;
  /** Of each pair's relative residual. The values have about twice as many digits. Default 1e-8. */
  tolerance?: number;
}

export interface EigenResult {
  /** Ascending, and each as often as its multiplicity. */
  values: number[];
  /** Orthonormal in the mass, with their largest entry positive. */
  vectors: Float64Array[];
  /** The largest share by which an equation must change to hold for a pair, measured on the result. */
  backwardError: number;
}

/** The measured error may exceed the method's own by this factor, since it takes the largest entry and not the norm. */
const ERROR_FACTOR = 10;

function havePattern(a: BlockSparseMatrix, b: BlockSparseMatrix): boolean {
  const [first, second] = [a.blocks.pattern, b.blocks.pattern];
  return (
    areEqual(a.permutation, b.permutation) &&
    areEqual(first.offsets, second.offsets) &&
    areEqual(first.items, second.items)
  );
}

/** Copies of both matrices with the entries of either. */
function onOnePattern(stiffness: BlockSparseMatrix, mass: BlockSparseMatrix): BlockSparseMatrix[] {
  const parts = [stiffness.toCsr(), mass.toCsr()];
  const offsets = parts[0].offsets.map((offset, i) => offset + parts[1].offsets[i]);
  const columns = new Int32Array(offsets[stiffness.size]);
  const values = parts.map((part, p) => {
    const own = new Float64Array(columns.length);
    for (let i = 0; i < stiffness.size; i++) {
      const [from, to] = [part.offsets[i], part.offsets[i + 1]];
      const at = p === 0 ? offsets[i] : offsets[i + 1] - (to - from);
      columns.set(part.columns.subarray(from, to), at);
      own.set(part.values.subarray(from, to), at);
    }
    return own;
  });
  return values.map((own) =>
    BlockSparseMatrix.fromCsr({ offsets, columns, values: own }, { blockSize: stiffness.blocks.blockSize }),
  );
}

function vectorsOf({ values, lanczos }: Found, mass: BlockSparseMatrix): Float64Array[] {
  const rows = mass.rowsOf(new Int32Array(mass.size).map((_, k) => k));
  return values.map((_, k) => {
    const [block, vector] = [lanczos.basis.view(Math.floor(k / LANES)), new Float64Array(mass.size)];
    for (let i = 0; i < vector.length; i++) vector[i] = block[rows[i] * LANES + (k % LANES)];
    // Subtracting from 0 keeps a fixed unknown from becoming -0.
    if (vector[peakOf(vector)] < 0) for (let i = 0; i < vector.length; i++) vector[i] = 0 - vector[i];
    return vector;
  });
}

function resultOf(found: Found, mass: BlockSparseMatrix): EigenResult {
  const { values, backwardError } = found;
  const [vectors, order] = [vectorsOf(found, mass), [...values.keys()].sort((a, b) => values[a] - values[b])];
  return { values: order.map((i) => values[i]), vectors: order.map((i) => vectors[i]), backwardError };
}

/** `eigenpairs` without some unknowns, at which the vectors are 0. */
export function constrainedEigenpairs(
  stiffness: BlockSparseMatrix,
  mass: BlockSparseMatrix,
  fixed: Int32Array,
  options: EigenOptions,
): EigenResult {
  const free = stiffness.size - fixed.length;
  const { count = Math.max(1, Math.min(6, free)), near, tolerance = 1e-8 } = options;
  if (mass.size !== stiffness.size)
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `The stiffness matrix has ${stiffness.size} rows, and the mass matrix ${mass.size}`,
    );
  for (const [name, matrix] of Object.entries({ stiffness, mass })) {
    if (!matrix.symmetric)
      throw new CurvedError("UNSUPPORTED", `Eigenpairs need symmetric matrices, and the ${name} matrix is not`);
  }
  requireInteger(`The count of eigenpairs of ${free} free unknowns`, count, 1, free);
  requireTolerance(tolerance);
  if (near !== undefined && !Number.isFinite(near))
    throw new CurvedError("INVALID_ARGUMENT", `The option near must be a finite number, not ${near}`);
  const copies = havePattern(stiffness, mass) ? [] : onOnePattern(stiffness, mass);
  const [k = stiffness, m = mass] = copies;
  const pencil = new Pencil(k.blocks, m.blocks, k.rowsOf(fixed));
  try {
    const goal = ERROR_FACTOR * Math.max(tolerance, LEAST_BACKWARD_ERROR);
    // Lanczos's residual is relative to the distance from the shift, which a wide spectrum makes large.
    for (let own = Math.max(tolerance, LEAST_BACKWARD_ERROR); ; ) {
      const result = m.blocks.workspace.scoped(() => resultOf(search(pencil, { count, near, tolerance: own }), m));
      if (result.backwardError <= goal) return result;
      if (!(own > LEAST_BACKWARD_ERROR && result.backwardError < Infinity)) {
        throw new ConvergenceError(
          `Rounding keeps the eigenpairs from the tolerance ${tolerance}: give one above the residual`,
          0,
          result.backwardError,
        );
      }
      own = Math.max((own * tolerance) / result.backwardError, LEAST_BACKWARD_ERROR);
    }
  } finally {
    pencil.dispose();
    for (const copy of copies) copy.dispose();
  }
}

/**
 * Solves Kx = λMx for symmetric K, which may be singular or indefinite, and positive semidefinite M. Inertia proves
 * that no eigenvalue before the last is missing.
 *
 * @example
 * const { values, vectors } = eigenpairs(stiffness, mass, { count: 10, near: 100 });
 */
export function eigenpairs(
  stiffness: BlockSparseMatrix,
  mass: BlockSparseMatrix,
  options: EigenOptions = {},
): EigenResult {
  for (const matrix of [stiffness, mass]) requireMatrix("eigenpairs()", matrix);
  requireOptions("eigenpairs", options, ["count", "near", "tolerance"]);
  return constrainedEigenpairs(stiffness, mass, new Int32Array(0), options);
}
