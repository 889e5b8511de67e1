import type { Hierarchy } from "../multigrid/hierarchy.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";

/** A run of the unknowns of a matrix with single entries, as its maker knows it. */
export interface Field {
  offset: number;
  size: number;
  /** A matrix with the pattern of the field's own block, and no values yet. */
  emptyBlock(): BlockSparseMatrix;
  mass(): BlockSparseMatrix;
  /** The coefficients of a function that varies only over the whole grid, and has about the mean 0. */
  smoothFunction(): Float64Array;
  hierarchy: Hierarchy;
  isSolid: boolean;
}
