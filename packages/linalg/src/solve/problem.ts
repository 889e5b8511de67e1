import type { Operator } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import type { Blocks } from "../sparse/blocks.js";

/** A residual up to this share of the terms of its row is the rounding of their sum. */
export const ROW_ROUNDING: number = 16 * Number.EPSILON;

/** How well a vector solves a problem, measured on its true residual r. */
export interface Accuracy {
  /**
   * The largest |rᵢ| / (|A|X + |b|)ᵢ, where X has the largest value of each component: the share by which each equation
   * must change for x to solve it. The units of equations and of components drop out.
   */
  backwardError: number;
  /** The same for x = 0. Where it is tiny, x is huge for its right-hand side, and any backward error is small. */
  loadShare: number;
}

/** Components whose constants the matrix maps to zero. A residual loses the multiple of `direction` that makes its sum 0. */
export interface OpenConstants {
  components: readonly number[];
  direction: Vector;
}

/** Ax = b on the unknowns that are not fixed. */
export class Problem implements Operator {
  readonly size: number;
  readonly symmetric: boolean;
  /** The right-hand side less what the fixed values cause. */
  readonly load: Vector;
  /** The solution so far, with the fixed values, and its residual. */
  readonly x: Vector;
  readonly r: Vector;
  /** What the right-hand side and x were divided by, so that their squares stay within the range of numbers. */
  readonly unit: number;
  readonly #blocks: Blocks;
  readonly #b: Vector;
  readonly #fixed: Int32Array;
  readonly #fixedValues: Float64Array;
  readonly #open: OpenConstants | undefined;
  /** For each component, the largest value of the initial guess: what is far below that is zero for its user. */
  #floors: number[] = [];

  constructor(
    blocks: Blocks,
    b: Vector,
    fixed: Int32Array,
    fixedValues: Float64Array,
    open: OpenConstants | undefined,
  ) {
    this.size = blocks.size;
    this.symmetric = blocks.symmetric;
    this.#blocks = blocks;
    this.#b = b;
    this.#fixed = fixed;
    this.#fixedValues = fixedValues;
    this.#open = open;
    [this.x, this.r] = [b.sibling(), b.sibling()];
    this.load = fixed.length > 0 ? b.sibling() : b;
    this.#setFixed(1);
    if (fixed.length > 0) this.load.copy(this.updateResidual());
    this.restrict(this.load);
    const largest = this.load.largest();
    this.unit =
      largest > 0 && Math.abs(Math.log10(largest)) > 60 ? 2 ** Math.round(Math.log2(Math.max(largest, 1e-300))) : 1;
    if (this.unit !== 1) for (const vector of new Set([b, this.load])) vector.combine(0, vector, 1 / this.unit);
  }

  /** Sets x and r. Returns (x, Ax) + 2(x, r) on the free unknowns. */
  start(guess?: Vector): number {
    const { x, r, load } = this;
    if (guess) x.copy(guess);
    else x.clear();
    if (guess && this.unit !== 1) x.combine(0, x, 1 / this.unit);
    this.#setFixed(1 / this.unit);
    this.#floors = guess ? this.largestValues() : [];
    if (guess) return x.dot(load) + x.dot(this.updateResidual());
    r.copy(load);
    return 0;
  }

  apply(x: Vector, y: Vector): void {
    this.#blocks.apply(x, y);
    this.restrict(y);
  }

  /** Removes from a residual what no correction can change. */
  restrict(r: Vector): Vector {
    const { values } = r;
    for (const k of this.#fixed) values[k] = 0;
    if (!this.#open) return r;
    const direction = this.#open.direction.values;
    for (const c of this.#open.components) {
      const rows = this.#blocks.components.rows(c);
      let [part, whole] = [0, 0];
      for (let i = 0; i < rows.length; i++) {
        part += values[rows[i]];
        whole += direction[rows[i]];
      }
      for (let i = 0; i < rows.length; i++) values[rows[i]] -= (part / whole) * direction[rows[i]];
    }
    return r;
  }

  updateResidual(): Vector {
    this.#blocks.apply(this.x, this.r);
    return this.restrict(this.r.combine(1, this.#b, -1));
  }

  /** Allocates the sum of the magnitudes in each row, or 1 for a row of zeros. */
  rowSizes(): Vector {
    const sizes = this.termSizes(new Array(this.#blocks.components.count).fill(1));
    const { values } = sizes;
    for (let k = 0; k < values.length; k++) values[k] ||= 1;
    return sizes;
  }

  /** Computes the true residual. With `removesRounding`, what rounding alone explains is then left out of it. */
  measure(removesRounding: boolean = false): Accuracy {
    const { r, load } = this;
    return r.workspace.scoped(() => {
      this.updateResidual();
      const sizes = this.termSizes(this.largestValues().map((value, c) => Math.max(value, this.#floors[c] ?? 0)));
      const accuracy = { backwardError: r.largestRatio(sizes, this.#b), loadShare: load.largestRatio(sizes, this.#b) };
      if (!removesRounding) return accuracy;
      const [residual, terms, b] = [r.values, sizes.values, this.#b.values];
      for (let k = 0; k < terms.length; k++)
        if (Math.abs(residual[k]) <= ROW_ROUNDING * (terms[k] + Math.abs(b[k]))) residual[k] = 0;
      this.restrict(r);
      return accuracy;
    });
  }

  /**
   * The backward error of Oettli and Prager for the residual as it is: the largest |rᵢ| / (|A||x| + |b|)ᵢ. It is small
   * only if the small values of x are right too.
   */
  componentwiseError(): number {
    const { x, r } = this;
    return x.workspace.scoped(() => {
      const [magnitudes, sizes] = [x.sibling(), x.sibling()];
      const [from, to] = [x.values, magnitudes.values];
      // Values that underflow cannot be right.
      const floor = x.largest() * 1e-290;
      for (let k = 0; k < to.length; k++) to[k] = Math.abs(from[k]) + floor;
      this.#blocks.applyAbsolute(magnitudes, sizes);
      return r.largestRatio(sizes, this.#b);
    });
  }

  /** Gives x its true size. */
  finish(): Vector {
    if (this.unit !== 1) this.x.combine(0, this.x, this.unit);
    this.#setFixed(1);
    return this.x;
  }

  /** Of each component of x. */
  largestValues(): number[] {
    return this.#blocks.components.largest(this.x);
  }

  /** Allocates |A|X, for the vector X that has one value for each component. */
  termSizes(components: readonly number[]): Vector {
    const sizes = this.x.sibling();
    const blocks = this.#blocks;
    sizes.workspace.scoped(() => blocks.applyAbsolute(blocks.components.spread(components, sizes.sibling()), sizes));
    return sizes;
  }

  #setFixed(factor: number): void {
    const { values } = this.x;
    for (let i = 0; i < this.#fixed.length; i++) values[this.#fixed[i]] = factor * this.#fixedValues[i];
  }
}
