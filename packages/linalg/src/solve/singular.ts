import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";

/** A row maps a vector to zero if its terms cancel to this share. */
const CANCELLED = 1e-12;
/** An entry counts as at least this share of the largest. */
const LEAST_SHARE = 1e-2;

/** What is known of a matrix that may be singular. Vectors are in the order of the unknowns. */
export interface Evidence {
  /** For each row, whether it maps a vector to zero. The vector counts as zero at the fixed unknowns. */
  nullRows(vector: Float64Array): Uint8Array;
  /** From the factors, if there are any: the dimension of the null space, and a vector in it. */
  found?: { nullity: number; vector: Float64Array };
}

/** Why a matrix is singular. */
export interface Singularity {
  /** Completes "The matrix is singular: ". */
  cause: string;
  /** What to do, as a sentence with no full stop. */
  advice: string;
}

/** Looks for the cause among the vectors that it suspects. It must answer if there is a `found` one. */
export type Diagnosis = (evidence: Evidence) => Singularity | undefined;

export function nullRowsOf(matrix: BlockSparseMatrix, fixed: Int32Array, vector: Float64Array): Uint8Array {
  const { blocks } = matrix;
  return blocks.workspace.scoped(() => {
    const [x, image, sizes] = [matrix.vector(vector), matrix.vector(), matrix.vector()];
    const { values } = x;
    for (const k of fixed) values[k] = 0;
    blocks.apply(x, image);
    // A rotation vanishes on its axis, where only the rounding of the coordinates is left.
    const floor = x.largest() * LEAST_SHARE;
    for (let k = 0; k < values.length; k++) values[k] = values[k] === 0 ? 0 : Math.abs(values[k]) + floor;
    blocks.applyAbsolute(x, sizes);
    // In the rows of another field, all terms may be rounding: some integrals of a pressure with a velocity vanish.
    const { components } = blocks;
    const floors = components.isLabelled
      ? components.spread(components.largest(sizes), matrix.vector()).values
      : undefined;
    const [sums, terms, given] = [image.values, sizes.values, x.values];
    for (let k = 0; floors && k < sums.length; k++) if (given[k] === 0) terms[k] += LEAST_SHARE * floors[k];
    for (let k = 0; k < sums.length; k++) sums[k] = Number(Math.abs(sums[k]) <= CANCELLED * terms[k]);
    for (const k of fixed) sums[k] = 1;
    return new Uint8Array(matrix.read(image));
  });
}

/** Those of some components whose constants the matrix maps to zero, apart from the rows of the `fixed` unknowns. */
export function nullConstants(
  matrix: BlockSparseMatrix,
  fixed: Int32Array = new Int32Array(0),
  among?: readonly number[],
): number[] {
  const { components, workspace } = matrix.blocks;
  const all = Array.from({ length: components.count }, (_, c) => c);
  return (among ?? all).filter((c) => {
    const ones = all.map((other) => Number(other === c));
    const constant = workspace.scoped(() => matrix.read(components.spread(ones, matrix.vector())));
    return !nullRowsOf(matrix, matrix.rowsOf(fixed), constant).includes(0);
  });
}

/** The unknown at which a vector is largest. */
export function peakOf(vector: Float64Array): number {
  let peak = 0;
  for (let k = 1; k < vector.length; k++) if (Math.abs(vector[k]) > Math.abs(vector[peak])) peak = k;
  return peak;
}

/** For a matrix of which nothing else is known. */
export function plainDiagnosis(matrix: BlockSparseMatrix): Diagnosis {
  return ({ found }) => {
    const advice = "Fix or remove an unknown for each direction that is left open";
    const directions = found && found.nullity > 1 ? `its null space has the dimension ${found.nullity}, and ` : "";
    const [component] = nullConstants(matrix);
    const part = matrix.blocks.blockSize > 1 ? `component ${component} of ` : "";
    if (component !== undefined) return { cause: `${directions}a constant can be added to ${part}a solution`, advice };
    return found && { cause: `${directions}the equations leave unknown ${peakOf(found.vector)} open`, advice };
  };
}
