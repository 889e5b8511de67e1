// The records that kernels share with TypeScript. Every field is a word: a count, an offset in bytes or an address.
import { Matrix } from "../../linalg/kernels/records";

export { Matrix };

/** Instructions for the registers of a pack: first those that run once, then those that run at each point. */
@unmanaged
export class Tape {
  points: usize;
  once: usize;
  onceBytes: usize;
  eachBytes: usize;
}

/** An integral for one local quadrature. */
@unmanaged
export class Program {
  tape: Tape;
  /** For one pack. */
  inputBytes: usize;
  /** Offsets from the start of a thread's scratch memory, which begins with the tape's registers. */
  coefficients: usize;
  column: usize;
  results: usize;
  resultBytes: usize;
  /** The nodes of an element. */
  size: usize;
  /** The offset in the results of each entry of an element's matrix. */
  entries: usize;
  contractionCount: usize;
  contractions: usize;
}

/** One contraction of coefficients with tabulated bases. */
@unmanaged
export class Contraction {
  /** Offsets from those of the `Program`. */
  coefficients: usize;
  results: usize;
  /** The table of the test function, with its rows and its columns. */
  test: usize;
  rows: usize;
  count: usize;
  /** The basis functions of the trial function. */
  columns: usize;
  /** Whether only the results with i ≥ j are needed. */
  triangular: usize;
  points: usize;
  /** For each derivative of the test function, its number of terms and their table; then 0. 0 if `test` is enough. */
  groups: usize;
}

/** Elements that one thread integrates, in packs of eight. */
@unmanaged
export class Batch {
  /** 1 + the first element whose matrix is not finite, or 0. */
  failed: usize;
  inputs: usize;
  /** The results, if they do not go into a matrix. */
  outputs: usize;
  /** The matrix's row for each node of each element. */
  rows: usize;
}
