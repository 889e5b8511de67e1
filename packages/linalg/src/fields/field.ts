import type { Hierarchy } from "../multigrid/hierarchy.js";
import type { Preconditioner } from "../operator.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";

/** A run of the unknowns of a matrix with single entries, as its maker knows it. */
export interface Field {
  offset: number;
  size: number;
  /** A matrix with the pattern of the field's own block, and no values yet. */
  emptyBlock(): BlockSparseMatrix;
  mass(): BlockSparseMatrix;
  hierarchy: Hierarchy;
  isSolid: boolean;
}

/** An approximate inverse of a field's own block or Schur complement, on vectors of `matrix`. */
export interface FieldSolver extends Preconditioner {
  readonly matrix: BlockSparseMatrix;
}
