import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";

/** A row maps a vector to zero if its terms cancel to this share. */
const CANCELLED = 1e-12;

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
    const floor = x.largest() * 1e-2;
    for (let k = 0; k < values.length; k++) values[k] = values[k] === 0 ? 0 : Math.abs(values[k]) + floor;
    blocks.applyAbsolute(x, sizes);
    const [sums, terms] = [image.values, sizes.values];
    for (let k = 0; k < sums.length; k++) sums[k] = Number(Math.abs(sums[k]) <= CANCELLED * terms[k]);
    for (const k of fixed) sums[k] = 1;
    return new Uint8Array(matrix.read(image));
  });
}

/** The vector that is 1 in one component of each node. */
export function constantOf(size: number, blockSize: number, component: number): Float64Array {
  const vector = new Float64Array(size);
  for (let k = component; k < size; k += blockSize) vector[k] = 1;
  return vector;
}

/** The unknown at which a vector is largest. */
export function peakOf(vector: Float64Array): number {
  let peak = 0;
  for (let k = 1; k < vector.length; k++) if (Math.abs(vector[k]) > Math.abs(vector[peak])) peak = k;
  return peak;
}

/** For a matrix of which nothing else is known. */
export function plainDiagnosis({ size, blocks: { blockSize } }: BlockSparseMatrix): Diagnosis {
  return ({ nullRows, found }) => {
    const advice = "Fix or remove an unknown for each direction that is left open";
    const directions = found && found.nullity > 1 ? `its null space has the dimension ${found.nullity}, and ` : "";
    for (let c = 0; c < blockSize; c++) {
      if (!nullRows(constantOf(size, blockSize, c)).every(Boolean)) continue;
      return {
        cause: `${directions}a constant can be added to ${blockSize > 1 ? `component ${c} of ` : ""}a solution`,
        advice,
      };
    }
    return (
      found && {
        cause: `${directions}the equations leave unknown ${peakOf(found.vector)} open, among others perhaps`,
        advice,
      }
    );
  };
}
