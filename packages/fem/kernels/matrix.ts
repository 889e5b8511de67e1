/**
 * A block-sparse matrix: see src/sparse/blocks.ts. Row i holds the columns j ≤ i, with the diagonal last.
 * `lower` has the blocks A_ij by rows and `upper` the transposes of A_ji, so a symmetric matrix has one array for both.
 */
@unmanaged
export class Matrix {
  components: usize;
  offsets: usize;
  columns: usize;
  lower: usize;
  upper: usize;
  /** Single-precision copies, and the inverses of the diagonal blocks, for smoothing. */
  lowerCopy: usize;
  upperCopy: usize;
  inverses: usize;
}
