import { diagonalOf, type Entries } from "../sparse/entries.js";

/** A coupling below this share of the diagonal leaves a field to its own equations. */
const WEAK_COUPLING = 0.1;

/** For each row i, Σⱼ aᵢⱼ aⱼᵢ inversesⱼ over the other rows j. */
function couplingsOf(
  { pattern: { offsets, items }, lower, upper, rows }: Entries,
  inverses: Float64Array,
): Float64Array {
  const sums = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = offsets[i]; k < offsets[i + 1] - 1; k++) {
      const product = lower[k] * upper[k];
      sums[i] += product * inverses[items[k]];
      sums[items[k]] += product * inverses[i];
    }
  }
  return sums;
}

/** How the fields of a matrix [A Bᵀ; B C] divide. The arrays are by row. */
export interface Roles {
  /** The numbers of the fields in C. */
  constraints: number[];
  /** In their rows, the diagonal of C - B diag(A)⁻¹ Bᵀ. */
  schurDiagonal: Float64Array;
  /** diag(A)⁻¹ for the unknowns that are not fixed, and else 0. */
  inverses: Float64Array;
}

/**
 * Tells the constraints of a saddle point from its primal fields, which are given by their rows. A field is a constraint
 * if most of its diagonal is zero, or grows when the larger fields are eliminated, as that of a stabilized pressure does.
 */
export function rolesOf(matrix: Entries, fields: readonly Int32Array[], fixed: Int32Array): Roles {
  const diagonal = diagonalOf(matrix);
  const inverses = new Float64Array(diagonal.length);
  const isMostly = (rows: Int32Array, test: (row: number) => boolean): boolean =>
    2 * rows.filter(test).length > rows.length;
  let couplings: Float64Array = new Float64Array(diagonal.length);
  const primal = new Set<Int32Array>();
  for (const rows of fields.toSorted((a, b) => b.length - a.length)) {
    const constrains = (row: number): boolean => diagonal[row] === 0 || -couplings[row] / diagonal[row] > WEAK_COUPLING;
    if (isMostly(rows, constrains)) continue;
    primal.add(rows);
    for (const row of rows) inverses[row] = diagonal[row] === 0 ? 0 : 1 / diagonal[row];
    for (const row of fixed) inverses[row] = 0;
    couplings = couplingsOf(matrix, inverses);
  }
  const constraints = [...fields.keys()].filter((f) => !primal.has(fields[f]));
  return { constraints, schurDiagonal: diagonal.map((entry, row) => entry - couplings[row]), inverses };
}
