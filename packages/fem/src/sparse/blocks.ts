import type { Engine } from "../runtime/engine.js";
import { Kernel } from "../runtime/protocol.js";
import { accumulate, type Lists } from "./lists.js";

/** The fields of `Matrix` in kernels/matrix.ts. */
const LOWER = 3;
const COPIES = 5;

/** Fewer numbers than this are not worth a second thread. */
export const PARALLEL_ENTRIES: number = 2 ** 17;

/**
 * A block-sparse matrix with a symmetric pattern, in an engine's memory. Row i holds the columns j ≤ i, with the
 * diagonal last: A_ij in `lower`, and the transpose of A_ji in `upper`, which a symmetric matrix does not need.
 */
export class Blocks {
  readonly engine: Engine;
  readonly rows: number;
  readonly components: number;
  /** See `Ordering`. */
  readonly bounds: readonly number[];
  readonly count: number;
  /** The address of the matrix for kernels. */
  readonly address: number;
  readonly #offsets: number;
  readonly #columns: number;
  #lower = 0;
  #upper = 0;

  /** Row i meets the `lists` that `members` has for it, and their items are its columns. */
  constructor(engine: Engine, components: number, bounds: readonly number[], members: Lists, lists: Lists) {
    const rows = members.offsets.length - 1;
    this.engine = engine;
    this.rows = rows;
    this.components = components;
    this.bounds = bounds;
    this.#offsets = engine.allocate(4 * (rows + 1));
    const search = (columns: number): void =>
      engine.scoped(() => {
        const arrays = [members.offsets, members.items, lists.offsets, lists.items].map((array) =>
          engine.putWords(array),
        );
        engine.runChunks(Kernel.findColumns, rows, [...arrays, engine.perThread(4 * rows), this.#offsets, columns]);
      });
    search(0);
    const offsets = engine.words(this.#offsets, rows + 1);
    accumulate(offsets);
    this.count = offsets[rows];
    this.#columns = engine.allocate(4 * this.count);
    search(this.#columns);
    this.address = engine.putWords([components, this.#offsets, this.#columns, 0, 0, 0, 0, 0]);
  }

  get symmetric(): boolean {
    return this.#lower === this.#upper;
  }

  /** The numbers in `lower`. */
  get entries(): number {
    return this.count * this.components ** 2;
  }

  get pattern(): Lists {
    return {
      offsets: this.engine.words(this.#offsets, this.rows + 1),
      items: this.engine.words(this.#columns, this.count),
    };
  }

  get lower(): Float64Array {
    return this.engine.reals(this.#lower, this.entries);
  }

  get upper(): Float64Array {
    return this.engine.reals(this.#upper, this.entries);
  }

  /** The largest and the mean size of a diagonal entry, among a few thousand rows. */
  sampleDiagonal(): { largest: number; mean: number } {
    const { pattern, lower, rows, components: n } = this;
    let [largest, sum, count] = [0, 0, 0];
    for (let i = 1; i <= rows; i += Math.ceil(rows / 4096)) {
      for (let at = (pattern.offsets[i] - 1) * n * n, c = 0; c < n; c++, at += n + 1, count++) {
        largest = Math.max(largest, Math.abs(lower[at]));
        sum += Math.abs(lower[at]);
      }
    }
    return { largest, mean: sum / count };
  }

  allocateValues(symmetric: boolean): void {
    [this.#lower, this.#upper] = this.#allocatePair(LOWER, 8, symmetric);
    // A fresh page faults twice if it is read before it is written.
    this.clear();
  }

  /** Makes room for the inverses of the diagonal blocks and, if asked, for single-precision copies. */
  allocateSmoother(copies: boolean): void {
    if (copies) this.#allocatePair(COPIES, 4, this.symmetric);
    const inverses = this.engine.allocate(4 * this.rows * this.components ** 2);
    this.engine.words(this.address, 8)[7] = inverses;
  }

  clear(): void {
    for (const values of new Set([this.#lower, this.#upper])) {
      this.engine.runChunks(Kernel.clear, this.count, [values, 8 * this.components ** 2]);
    }
  }

  /** Runs a kernel on the parts, in parallel, and then on the separator; or in the opposite order. */
  runParts(kernel: number, args: readonly number[], backwards: boolean = false, meanwhile?: () => void): void {
    const { engine, bounds, rows } = this;
    const separator = bounds[bounds.length - 1];
    if (backwards) engine.run(kernel, separator, rows, args);
    engine.runRanges(kernel, this.entries < PARALLEL_ENTRIES ? [0, separator] : bounds, args, meanwhile);
    if (!backwards) engine.run(kernel, separator, rows, args);
  }

  /** y = Ax. */
  multiply(x: number, y: number): void {
    this.runParts(Kernel.multiply, [this.address, x, y]);
  }

  /** Calls `visit` with the unknowns, numbered by rows, and the value of each entry of both triangles. */
  forEach(visit: (row: number, column: number, value: number) => void): void {
    const { pattern, lower, upper, components: n } = this;
    const { offsets, items } = pattern;
    for (let i = 0; i < this.rows; i++) {
      for (let k = offsets[i], at = k * n * n; k < offsets[i + 1]; k++) {
        for (let row = i * n; row < (i + 1) * n; row++) {
          for (let column = items[k] * n; column < (items[k] + 1) * n; column++, at++) {
            visit(row, column, lower[at]);
            if (items[k] !== i) visit(column, row, upper[at]);
          }
        }
      }
    }
  }

  #allocatePair(field: number, bytes: number, symmetric: boolean): number[] {
    const lower = this.engine.allocate(bytes * this.entries);
    const pair = [lower, symmetric ? lower : this.engine.allocate(bytes * this.entries)];
    this.engine.words(this.address, 8).set(pair, field);
    return pair;
  }
}
