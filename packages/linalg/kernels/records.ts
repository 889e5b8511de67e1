// The records that kernels share with TypeScript. Every field is a word: a count or an address.
import { Ints, Reals } from "./arrays";

export { Ints, Reals };

/**
 * A block-sparse matrix with a symmetric pattern. Row i holds the columns j ≤ i, with the diagonal last.
 * `lower` has the blocks A_ij by rows and `upper` the transposes of A_ji, so a symmetric matrix has one array for both.
 */
@unmanaged
export class Matrix {
  blockSize: usize;
  offsets: usize;
  columns: usize;
  lower: usize;
  upper: usize;
  /** Single-precision copies, and the inverses of the diagonal blocks, for smoothing. */
  lowerCopy: usize;
  upperCopy: usize;
  inverses: usize;
}

/** A sparse matrix of weights that act on each component alike. */
@unmanaged
export class Transfer {
  offsets: usize;
  items: usize;
  weights: usize;
}

/** The parts of PᵀAP. */
@unmanaged
export class Galerkin {
  fine: Matrix;
  coarse: Matrix;
  prolongation: Transfer;
  restriction: Transfer;
  /** A byte for each fine unknown that is left out, or 0. */
  fixed: usize;
  fineRows: usize;
}

/** Rows of rectangular blocks, which may be a view of the transposed blocks of another matrix. */
@unmanaged
export class BlockRows {
  height: i32;
  width: i32;
  offsets: Ints;
  items: Ints;
  /** For each item: twice the number of its block in `values`, plus 1 if that is stored transposed. 0: they are in order. */
  sources: Ints;
  values: Reals;
}

/** A graph with weighted vertices, and the elimination order that is being found for it. */
@unmanaged
export class Dissection {
  size: i32;
  offsets: Ints;
  neighbours: Ints;
  weights: Ints;
  /** The vertex at each position, and the position of each vertex. */
  order: Ints;
  positions: Ints;
  /** The size of each thread's scratch memory. */
  scratchBytes: usize;
}

/** A matrix in elimination order, its assembly tree, and the block diagonal D of its factors L D U. */
@unmanaged
export class Factorization {
  blockSize: i32;
  symmetric: i32;
  /** For each node, its blocks with itself and later nodes: those nodes, and `sources` as in `BlockRows`. */
  offsets: Ints;
  items: Ints;
  sources: Ints;
  lower: Reals;
  upper: Reals;
  /** Of each unknown. 0 for one that is fixed. */
  rowScales: Reals;
  columnScales: Reals;
  /** For each supernode: its first node, the later nodes in its front, and its children. */
  firstNodes: Ints;
  borderOffsets: Ints;
  borders: Ints;
  childOffsets: Ints;
  children: Ints;
  /** The address of each supernode's contribution block, until its parent has taken it. */
  contributions: Ints;
  /** By the row of each pivot: its entry of D⁻¹, and for a 2 x 2 pivot the entry beside that. */
  inverses: Reals;
  couplings: Reals;
  /** The other row of a 2 x 2 pivot, or the row itself. Without symmetry: the pivot's column. */
  partners: Ints;
}

/** One thread's share of a factorization: the frontal matrix that it works on, and where its results go. */
@unmanaged
export class Front {
  /** Set if delayed pivots need more room than there is. */
  overflow: i32;
  /** Set with it if a root is left with no pivot, which only numbers that are not finite can cause. */
  notFinite: i32;
  /** The largest `height` that the arrays hold. */
  capacity: i32;
  height: i32;
  /** The first rows and columns are fully summed, and may be pivots. The first of those are eliminated. */
  summed: i32;
  eliminated: i32;
  /** The column to try next, and how many have failed since the last pivot. */
  candidate: i32;
  failures: i32;
  /** The unknown of each row and column, and the row of each unknown. */
  rows: Ints;
  columns: Ints;
  places: Ints;
  values: Reals;
  /** The pivots whose update `values` has not had yet: their number, their columns of L, and their rows of DU. */
  pending: i32;
  left: Reals;
  right: Reals;
  /** The same in tiles of four rows. */
  leftTiles: Reals;
  rightTiles: Reals;
  /** The stack of contribution blocks. */
  stackStart: usize;
  stackTop: usize;
  stackEnd: usize;
  /** The panels of the factors, one after the other. */
  lastPanel: usize;
  panelsTop: usize;
  panelsEnd: usize;
}

/** One thread's share of the factors. */
@unmanaged
export class Panels {
  first: usize;
  last: usize;
  /** Forward substitution adds to the unknowns from `sharedStart` on at this distance, since other threads do too. */
  sharedShift: i32;
}
