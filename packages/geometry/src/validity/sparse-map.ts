/** The entries of a row of a matrix. */
export type SparseRow = [column: number, weight: number][];

/** A fixed linear map between lists of coefficients. */
export class SparseMap {
  readonly size: number;
  /** The largest sum of a row's absolute values: by how much the map can enlarge a value or an error. */
  readonly norm: number;
  /** The most entries in a row. */
  readonly width: number;
  readonly #ends: Int32Array;
  readonly #columns: Int32Array;
  readonly #weights: Float64Array;

  constructor(given: SparseRow[]) {
    const rows = given.map((row) => row.filter(([, weight]) => weight !== 0));
    const entries = rows.flat();
    let end = 0;
    this.size = rows.length;
    this.norm = Math.max(...rows.map((row) => row.reduce((sum, [, weight]) => sum + Math.abs(weight), 0)));
    this.width = Math.max(...rows.map((row) => row.length));
    this.#ends = Int32Array.from(rows, (row) => {
      end += row.length;
      return end;
    });
    this.#columns = Int32Array.from(entries, ([column]) => column);
    this.#weights = Float64Array.from(entries, ([, weight]) => weight);
  }

  apply(x: Float64Array, out: Float64Array): void {
    const ends = this.#ends;
    const columns = this.#columns;
    const weights = this.#weights;
    for (let row = 0, at = 0; row < ends.length; row++) {
      let sum = 0;
      for (const end = ends[row]; at < end; at++) sum += weights[at] * x[columns[at]];
      out[row] = sum;
    }
  }
}
