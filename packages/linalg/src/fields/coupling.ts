import type { Entries } from "../sparse/entries.js";
import { accumulate, type Lists, transpose } from "../sparse/lists.js";

/** The entries in the rows with a place, and in the columns with an inverse; or the other way round if `mirrored`. */
function offDiagonalBlock(
  matrix: Entries,
  places: Int32Array,
  count: number,
  inverses: Float64Array,
  mirrored: boolean,
): Required<Lists> {
  const { offsets, items } = matrix.pattern;
  const [below, above] = mirrored ? [matrix.upper, matrix.lower] : [matrix.lower, matrix.upper];
  const visit = (add: (place: number, column: number, value: number) => void): void => {
    for (let i = 0; i < matrix.rows; i++) {
      for (let k = offsets[i]; k < offsets[i + 1]; k++) {
        const j = items[k];
        if (places[i] >= 0 && inverses[j] !== 0) add(places[i], j, below[k]);
        else if (places[j] >= 0 && inverses[i] !== 0) add(places[j], i, above[k]);
      }
    }
  };
  const starts = new Int32Array(count + 1);
  visit((place) => void starts[place + 1]++);
  accumulate(starts);
  const [next, columns, weights] = [starts.slice(), new Int32Array(starts[count]), new Float64Array(starts[count])];
  visit((place, column, value) => {
    columns[next[place]] = column;
    weights[next[place]++] = value;
  });
  return { offsets: starts, items: columns, weights };
}

/**
 * B diag(A)⁻¹ Bᵀ, for the rows that have one of `count` places. For a pressure it is a Laplacian with the boundary
 * conditions that the velocity's ask for. `inverses` is 0 but for the free unknowns of the primal fields.
 */
export function couplingMatrix(
  matrix: Entries,
  places: Int32Array,
  count: number,
  inverses: Float64Array,
): Required<Lists> {
  const left = offDiagonalBlock(matrix, places, count, inverses, false);
  const right = transpose(
    matrix.symmetric ? left : offDiagonalBlock(matrix, places, count, inverses, true),
    matrix.rows,
  ) as Required<Lists>;
  const [offsets, positions] = [new Int32Array(count + 1), new Int32Array(count).fill(-1)];
  const [items, weights]: number[][] = [[], []];
  for (let i = 0; i < count; offsets[++i] = items.length) {
    for (let k = left.offsets[i]; k < left.offsets[i + 1]; k++) {
      const middle = left.items[k];
      const factor = left.weights[k] * inverses[middle];
      for (let m = right.offsets[middle]; m < right.offsets[middle + 1]; m++) {
        const j = right.items[m];
        if (positions[j] < offsets[i]) {
          positions[j] = items.push(j) - 1;
          weights.push(0);
        }
        weights[positions[j]] += factor * right.weights[m];
      }
    }
  }
  return { offsets, items: Int32Array.from(items), weights: Float64Array.from(weights) };
}
