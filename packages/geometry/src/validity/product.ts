import { BernsteinSpace } from "./bernstein-space.js";

/** Multiplies the polynomials of two spaces. It takes coefficients of plain powers λ^α, where exponents just add. */
export class Product {
  readonly space: BernsteinSpace;
  /** The places of each space's exponents in a box that holds those of the product. */
  readonly #left: Int32Array;
  readonly #right: Int32Array;
  readonly #result: Int32Array;
  readonly #box: Float64Array;

  constructor(left: BernsteinSpace, right: BernsteinSpace) {
    const degrees = left.degrees.map((degree, f) => degree + right.degrees[f]);
    const side = Math.max(...degrees) + 1;
    const places = ({ lattice }: BernsteinSpace): Int32Array =>
      Int32Array.from(lattice, (a) => a.reduceRight((place, c) => place * side + c, 0));
    this.space = new BernsteinSpace(left.factors, degrees);
    this.#left = places(left);
    this.#right = places(right);
    this.#result = places(this.space);
    this.#box = new Float64Array(side ** left.lattice[0].length);
  }

  /** Adds the product a·b to a running sum. */
  add(a: Float64Array, b: Float64Array): void {
    const left = this.#left;
    const right = this.#right;
    const box = this.#box;
    for (let i = 0; i < left.length; i++) {
      const place = left[i];
      const x = a[i];
      for (let j = 0; j < right.length; j++) box[place + right[j]] += x * b[j];
    }
  }

  /** Adds a₀b₁ - a₁b₀ to the sum. */
  addMinor(a0: Float64Array, a1: Float64Array, b0: Float64Array, b1: Float64Array): void {
    const left = this.#left;
    const right = this.#right;
    const box = this.#box;
    for (let i = 0; i < left.length; i++) {
      const place = left[i];
      const x = a0[i];
      const y = a1[i];
      for (let j = 0; j < right.length; j++) box[place + right[j]] += x * b1[j] - y * b0[j];
    }
  }

  /** Moves the sum to `out`, and starts a new one. */
  take(out: Float64Array): void {
    const result = this.#result;
    const box = this.#box;
    for (let n = 0; n < result.length; n++) {
      out[n] = box[result[n]];
      box[result[n]] = 0;
    }
  }
}
