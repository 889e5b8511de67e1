import type { Point } from "../mapping.js";

/**
 * Fills `out[r * size + n]` for the n-th function: row 0 with values, then `dimension` rows of first and
 * `dimension`² rows of second derivatives, as far as `derivatives` asks.
 */
export type BasisEvaluator = (x: Point, derivatives: number, out: Float64Array) => void;

/** An affine function `offset + slope·x` that is 0 on a face and 1 at the far side of the element. */
export interface FacetCoordinate {
  offset: number;
  slope: number[];
}

/** Rₘ(kλ) = Π_{i<m} (kλ - i)/(i + 1) and two derivatives in λ, for m = 0..k, at `out[3m..3m+2]`. */
export function silvester(k: number, lambda: number, out: Float64Array): void {
  out[0] = 1;
  out[1] = 0;
  out[2] = 0;
  for (let m = 1, at = 3; m <= k; m++, at += 3) {
    const t = k * lambda - (m - 1);
    out[at] = (out[at - 3] * t) / m;
    out[at + 1] = (out[at - 2] * t + k * out[at - 3]) / m;
    out[at + 2] = (out[at - 1] * t + 2 * k * out[at - 2]) / m;
  }
}

/**
 * On simplices, cubes and prisms the Lagrange function of a node is Π_faces Rₘ(kλ), where m counts the lattice
 * layers between the face and the node. No matrix is inverted, so high orders stay accurate.
 */
export function facetProduct(facets: FacetCoordinate[], order: number, lattice: number[][]): BasisEvaluator {
  const size = lattice.length;
  const dimension = lattice[0].length;
  const tables = facets.map(() => new Float64Array(3 * order + 3));
  const layers = facets.map(({ offset, slope }) =>
    Int32Array.from(lattice, (node) => 3 * node.reduce((sum, c, i) => sum + slope[i] * c, offset * order)),
  );
  return (x, derivatives, out) => {
    const end = size * (1 + (derivatives > 0 ? dimension : 0) + (derivatives > 1 ? dimension * dimension : 0));
    for (let n = 0; n < end; n++) out[n] = n < size ? 1 : 0;
    for (let f = 0; f < facets.length; f++) {
      const { offset, slope } = facets[f];
      const table = tables[f];
      const layer = layers[f];
      let lambda = offset;
      for (let i = 0; i < dimension; i++) lambda += slope[i] * x[i];
      silvester(order, lambda, table);
      // The product rule, highest derivative first so that it reads the lower ones before they change.
      for (let i = 0; i < dimension && derivatives > 1; i++) {
        for (let j = 0; j < dimension; j++) {
          const row = (1 + dimension + i * dimension + j) * size;
          for (let n = 0; n < size; n++) {
            const m = layer[n];
            const mixed = out[(1 + i) * size + n] * slope[j] + out[(1 + j) * size + n] * slope[i];
            out[row + n] = out[row + n] * table[m] + mixed * table[m + 1] + out[n] * slope[i] * slope[j] * table[m + 2];
          }
        }
      }
      for (let i = 0; i < dimension && derivatives > 0; i++) {
        const row = (1 + i) * size;
        for (let n = 0; n < size; n++) {
          out[row + n] = out[row + n] * table[layer[n]] + out[n] * slope[i] * table[layer[n] + 1];
        }
      }
      for (let n = 0; n < size; n++) out[n] *= table[layer[n]];
    }
  };
}
