import { FactorizationRecord, Kernels, LANES } from "../generated/kernels.js";
import { randomNumbers } from "../random.js";
import type { Workspace } from "../runtime/workspace.js";
import { range } from "../sparse/lists.js";

/** Where a factorization lies in its workspace. */
export interface FactorsLayout {
  /** Of the `Factorization` record, and of the list of `Panels` records. */
  matrix: number;
  parts: number;
  /** Of the matrix's row for each unknown. */
  unknowns: number;
  size: number;
  symmetric: boolean;
  /** The last unknowns, which the threads' subtrees share. */
  sharedCount: number;
  /** The highest front. */
  height: number;
}

/** Only a pivot below this, in the scaled matrix, can be the rounding of a zero. */
const SMALL_PIVOT = 1e-4;
/** A matrix whose inverse makes a random vector this much larger gets a closer look. */
const LARGE_GROWTH = 1e7;

/** The factors L D U of a scaled matrix, and what they say of it. They last until their solver factorizes again. */
export class Factors {
  /** The dimension of the null space, to working precision. A solution is 0 at one unknown for each. */
  nullity: number = 0;
  /** For a symmetric matrix: the number of its negative eigenvalues, by Sylvester's law of inertia. */
  negative: number = 0;
  /** Of the scaled matrix beside its null space: an estimate, which is rough unless it is small. */
  readonly smallestSingularValue: number;
  readonly #workspace: Workspace;
  readonly #layout: FactorsLayout;
  readonly #fields: Record<(typeof FactorizationRecord)[number], number>;

  /** Singular values up to `rounding` count as zero. */
  constructor(workspace: Workspace, layout: FactorsLayout, rounding: number) {
    this.#workspace = workspace;
    this.#layout = layout;
    this.#fields = workspace.fields(FactorizationRecord, layout.matrix);
    let growth = this.#inverseGrowth();
    if (!(growth < LARGE_GROWTH) && this.#dropNullPivots(rounding)) growth = this.#inverseGrowth();
    this.smallestSingularValue = 1 / growth || 0;
    const { inverses, couplings } = this.#pivots;
    for (let i = 0; i < layout.size; i++) {
      // A 2 x 2 pivot has one eigenvalue of each sign.
      this.negative += couplings[i] !== 0 ? 0.5 : Number(inverses[i] < 0);
      this.nullity += Number(couplings[i] === 0 && inverses[i] === 0);
    }
  }

  get definite(): boolean {
    return this.#layout.symmetric && this.negative === 0;
  }

  /** x = A⁻¹b, for one vector or for `LANES` side by side. It is 0 at the fixed unknowns. */
  solve(b: Float64Array, x: Float64Array): void {
    const workspace = this.#workspace;
    const { matrix, size, unknowns } = this.#layout;
    const lanes = b.length / size;
    workspace.scoped(() => {
      const [outer, inner] = [workspace.reserve(8 * b.length), this.#reserveForward(lanes)];
      workspace.reals(outer, b.length).set(b);
      workspace.runChunks(Kernels.permuteRows, size, {
        unknowns,
        scales: this.#fields.rowScales,
        outer,
        inner,
        lanes,
        back: false,
      });
      this.#forward(inner, lanes, false);
      workspace.runChunks(Kernels.divide, size, { matrix, x: inner, y: outer, lanes });
      this.#backward(outer, lanes);
      this.#export(outer, inner, lanes);
      x.set(workspace.reals(inner, b.length));
    });
  }

  /** A vector that the matrix maps to zero, with a share of each direction that does. */
  nullVector(): Float64Array {
    const workspace = this.#workspace;
    const { size, symmetric } = this.#layout;
    return workspace.scoped(() => {
      const [inner, outer] = [workspace.allocate(8 * size), workspace.allocate(8 * size)];
      const [{ inverses, couplings, partners }, values, random] = [
        this.#pivots,
        workspace.reals(inner, size),
        randomNumbers(),
      ];
      for (let i = 0; i < size; i++)
        if (inverses[i] === 0 && couplings[i] === 0) values[symmetric ? i : partners[i]] = 2 + random() / 2;
      this.#backward(inner, 1);
      this.#export(inner, outer, 1);
      return workspace.reals(outer, size).slice();
    });
  }

  get #pivots(): { inverses: Float64Array; couplings: Float64Array; partners: Int32Array } {
    const [workspace, { size }, { inverses, couplings, partners }] = [this.#workspace, this.#layout, this.#fields];
    return {
      inverses: workspace.reals(inverses, size),
      couplings: workspace.reals(couplings, size),
      partners: workspace.words(partners, size),
    };
  }

  /**
   * The norm of the scaled inverse, from below, by inverse iteration. The start is positive, as the rounding of equal
   * rows is. Small pivots would not tell: many fair ones can make a huge inverse.
   */
  #inverseGrowth(): number {
    const workspace = this.#workspace;
    const { matrix, size } = this.#layout;
    return workspace.scoped(() => {
      const [x, y, random] = [this.#reserveForward(1), workspace.reserve(8 * size), randomNumbers()];
      const start = workspace.reals(x, size);
      for (let k = 0; k < size; k++) start[k] = 0.75 + random() / 7;
      const step = (): number => {
        this.#forward(x, 1, false);
        workspace.runChunks(Kernels.divide, size, { matrix, x, y, lanes: 1 });
        this.#backward(y, 1);
        const image = workspace.reals(y, size);
        let largest = 0;
        for (let k = 0; k < size; k++) largest = Math.max(largest, Math.abs(image[k]));
        return largest;
      };
      const first = step();
      if (first < LARGE_GROWTH) return Math.max(first, 1);
      workspace.reals(x, size).set(workspace.reals(y, size));
      return Math.max(first, step() / first);
    });
  }

  /**
   * Returns whether any pivot was null. A pivot d adds z yᵀ/d to the inverse, with a row y of L⁻¹ and a column z of U⁻¹, so it stands for the singular value
   * d/(|y||z|). The pivot alone does not tell: the rounding of all rows adds up in it.
   */
  #dropNullPivots(rounding: number): boolean {
    const { size, symmetric } = this.#layout;
    const first = this.#pivots;
    const small = range(size).filter(
      (i) => Math.max(Math.abs(first.inverses[i]), Math.abs(first.couplings[i])) > 1 / SMALL_PIVOT,
    );
    if (small.length === 0) return false;
    const partnersOf = small.map((i) => first.partners[i]);
    const ofLower = this.#inverseNorms(false);
    const ofUpper = symmetric ? ofLower : this.#inverseNorms(true);
    const { inverses, couplings } = this.#pivots;
    const values = Float64Array.from(
      small,
      (i, k) => 1 / (Math.max(Math.abs(inverses[i]), Math.abs(couplings[i])) * ofLower[i] * ofUpper[partnersOf[k]]),
    );
    const dropped = small.filter((_, k) => !(values[k] > rounding));
    for (const i of dropped) inverses[i] = couplings[i] = 0;
    return dropped.length > 0;
  }

  /** Estimates the lengths of the rows of L⁻¹, or of U⁻ᵀ, from their products with random vectors. */
  #inverseNorms(withUpper: boolean): Float64Array {
    const workspace = this.#workspace;
    return workspace.scoped(() => {
      const x = this.#reserveForward(LANES);
      const [samples, random] = [workspace.reals(x, LANES * this.#layout.size), randomNumbers()];
      for (let k = 0; k < samples.length; k++) samples[k] = random();
      this.#forward(x, LANES, withUpper);
      const products = workspace.reals(x, LANES * this.#layout.size);
      const squares = new Float64Array(this.#layout.size);
      for (let k = 0; k < products.length; k++) squares[Math.floor(k / LANES)] += products[k] ** 2 / LANES;
      // The unit diagonal is in each row.
      return squares.map((square) => Math.sqrt(Math.max(square, 1)));
    });
  }

  /** A vector, and after it each thread's own sums for the shared unknowns. */
  #reserveForward(lanes: number): number {
    const { size, sharedCount } = this.#layout;
    return this.#workspace.reserve(8 * lanes * (size + this.#workspace.threads * sharedCount));
  }

  #forward(x: number, lanes: number, withUpper: boolean): void {
    const workspace = this.#workspace;
    const { threads } = workspace;
    const { matrix, parts, size, sharedCount, height } = this.#layout;
    const sharedStart = size - sharedCount;
    const args = { matrix, parts, x, lanes, sharedStart, withUpper, local: workspace.perThread(8 * lanes * height) };
    const length = lanes * sharedCount;
    const shared = workspace.reals(x + 8 * lanes * sharedStart, (threads + 1) * length).fill(0, length);
    workspace.runRanges(Kernels.forward, range(threads + 1), args);
    for (let thread = 1; thread <= threads; thread++)
      for (let k = 0; k < length; k++) shared[k] += shared[thread * length + k];
    workspace.run(Kernels.forward, threads, threads + 1, args);
  }

  #backward(x: number, lanes: number): void {
    const workspace = this.#workspace;
    const { threads } = workspace;
    const { matrix, parts, height } = this.#layout;
    const args = { matrix, parts, x, lanes, local: workspace.perThread(8 * lanes * height) };
    workspace.run(Kernels.backward, threads, threads + 1, args);
    workspace.runRanges(Kernels.backward, range(threads + 1), args);
  }

  /** Writes x to `outer`, in the order and the units of the matrix. */
  #export(x: number, outer: number, lanes: number): void {
    const { size, unknowns } = this.#layout;
    this.#workspace.runChunks(Kernels.permuteRows, size, {
      unknowns,
      scales: this.#fields.columnScales,
      outer,
      inner: x,
      lanes,
      back: true,
    });
  }
}
