// Where the numbers of a frontal matrix, of a contribution block and of the factors lie.
import { Front, Ints, Reals } from "../records";

/** The pivots that update a front together. More would stream the front less often, and cost more to find. */
export const PANEL_WIDTH: i32 = 48;
/** The bytes before the indices of a `Panel` or a `Contribution`. */
export const HEADER_BYTES: usize = 16;

/** A front's height, rounded up to tiles of 4 x 4. */
export function tiled(front: Front): i32 {
  return (front.height + 3) & ~3;
}

/** Column j of a front, indexed by row. A symmetric front has only the tiles on and below the diagonal. */
export function columnOf(front: Front, j: i32, symmetric: bool): Reals {
  const height = tiled(front);
  if (!symmetric) return front.values.from(j * height);
  const first = j & ~3;
  return front.values.from(first * height - (first >> 1) * (first - 4) + (j & 3) * (height - first) - first);
}

/** Column t of the front's `left` or `right`. */
export function pendingColumn(front: Front, columns: Reals, t: i32): Reals {
  return columns.from(t * tiled(front));
}

/** The room for a list of unknowns, so that numbers after it are aligned. */
function listLength(height: i32): i32 {
  return (height + 1) & ~1;
}

/** Some columns of L, and rows of U, with unit diagonals. The pivots are the first rows and columns. */
@unmanaged
export class Panel {
  width: i32;
  height: i32;
  previous: usize;
  next: usize;

  /** The unknowns of the rows of L, or of the columns of U. */
  @inline
  unknowns(ofUpper: bool): Ints {
    return changetype<Ints>(changetype<usize>(this) + HEADER_BYTES).from(ofUpper ? listLength(this.height) : 0);
  }

  /** L or Uᵀ, by columns. */
  @inline
  values(ofUpper: bool, symmetric: bool): Reals {
    const start = this.unknowns(!symmetric).address(listLength(this.height));
    return changetype<Reals>(start).from(ofUpper ? this.width * this.height : 0);
  }
}

/** The Schur complement that a front hands to its parent. Its first rows and columns are delayed pivots. */
@unmanaged
export class Contribution {
  height: i32;
  delayed: i32;

  @inline
  unknowns(ofColumns: bool): Ints {
    return changetype<Ints>(changetype<usize>(this) + HEADER_BYTES).from(ofColumns ? listLength(this.height) : 0);
  }

  /** By columns, and from the diagonal down if it is symmetric. */
  @inline
  values(): Reals {
    return changetype<Reals>(this.unknowns(true).address(listLength(this.height)));
  }
}

/** The bytes of a `Panel` or a `Contribution` with some lists of unknowns and some numbers. */
export function recordBytes(height: i32, lists: i32, numbers: i64): u64 {
  return u64(HEADER_BYTES) + u64(4 * lists * listLength(height)) + u64(numbers << 3);
}
