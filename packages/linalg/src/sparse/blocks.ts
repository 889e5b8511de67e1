import { Kernels, MatrixRecord } from "../generated/kernels.js";
import type { Operator } from "../operator.js";
import type { Arguments, Kernel } from "../runtime/kernel.js";
import type { Vector } from "../runtime/vector.js";
import type { Workspace } from "../runtime/workspace.js";
import { Components } from "./components.js";
import type { Entries } from "./entries.js";
import { accumulate, type Lists } from "./lists.js";

/** Fewer numbers than this are not worth a second thread. */
export const PARALLEL_ENTRIES: number = 2 ** 17;
/** The rows that stand for all when the diagonal is sampled. */
const SAMPLED_ROWS = 4096;

/** A sparsity pattern as the product of two: the columns of row i are the items of the `lists` that `members` names for it. */
export interface Coupling {
  members: Lists;
  lists: Lists;
}

/** Of the entries on a diagonal. */
export interface DiagonalSample {
  /** Of their magnitudes, apart from zeros. */
  smallest: number;
  largest: number;
  mean: number;
  /** Whether all are positive or all are negative. */
  oneSign: boolean;
}

/** A block-sparse matrix in a workspace, with its rows in the order that the kernels use. */
export class Blocks implements Entries, Operator {
  readonly workspace: Workspace;
  readonly rows: number;
  readonly blockSize: number;
  /** See `Partition`. */
  readonly bounds: readonly number[];
  readonly count: number;
  readonly components: Components;
  /** Of its `Matrix` record. */
  readonly address: number;
  readonly #offsets: number;
  readonly #columns: number;
  #lower = 0;
  #upper = 0;

  /** `labels` are those of `Components`. */
  constructor(
    workspace: Workspace,
    blockSize: number,
    bounds: readonly number[],
    { members, lists }: Coupling,
    labels?: Int32Array,
  ) {
    const rows = members.offsets.length - 1;
    this.workspace = workspace;
    this.rows = rows;
    this.blockSize = blockSize;
    this.bounds = bounds;
    this.components = new Components(rows * blockSize, blockSize, labels);
    this.#offsets = workspace.allocate(4 * (rows + 1));
    const search = (columns: number): void =>
      workspace.scoped(() =>
        workspace.runChunks(Kernels.findColumns, rows, {
          memberOffsets: workspace.putWords(members.offsets),
          members: workspace.putWords(members.items),
          listOffsets: workspace.putWords(lists.offsets),
          items: workspace.putWords(lists.items),
          seen: workspace.perThread(4 * rows),
          offsets: this.#offsets,
          columns,
        }),
      );
    search(0);
    const offsets = workspace.words(this.#offsets, rows + 1);
    accumulate(offsets);
    this.count = offsets[rows];
    this.#columns = workspace.allocate(4 * this.count);
    search(this.#columns);
    this.address = workspace.putRecord(MatrixRecord, { blockSize, offsets: this.#offsets, columns: this.#columns });
  }

  get size(): number {
    return this.rows * this.blockSize;
  }

  get symmetric(): boolean {
    return this.#lower === this.#upper;
  }

  /** The numbers in `lower`. */
  get entries(): number {
    return this.count * this.blockSize ** 2;
  }

  get pattern(): Lists {
    return {
      offsets: this.workspace.words(this.#offsets, this.rows + 1),
      items: this.workspace.words(this.#columns, this.count),
    };
  }

  get lower(): Float64Array {
    return this.workspace.reals(this.#lower, this.entries);
  }

  get upper(): Float64Array {
    return this.workspace.reals(this.#upper, this.entries);
  }

  /** The entry in a row and a column, which count unknowns. */
  get(row: number, column: number): number {
    const { pattern, blockSize: n } = this;
    const [i, j] = [row, column].map((index) => Math.floor(index / n));
    const first = pattern.offsets[Math.max(i, j)];
    const k = pattern.items.subarray(first, pattern.offsets[Math.max(i, j) + 1]).indexOf(Math.min(i, j));
    if (k < 0) return 0;
    const [values, a, b] = j <= i ? [this.lower, row % n, column % n] : [this.upper, column % n, row % n];
    return values[((first + k) * n + a) * n + b];
  }

  sampleDiagonal(): DiagonalSample {
    const { pattern, lower, rows, blockSize: n } = this;
    let [smallest, largest, sum, signs, count] = [Infinity, 0, 0, 0, 0];
    for (let i = 1; i <= rows; i += Math.ceil(rows / SAMPLED_ROWS)) {
      for (let at = (pattern.offsets[i] - 1) * n * n, c = 0; c < n; c++, at += n + 1, count++) {
        smallest = Math.min(smallest, Math.abs(lower[at]) || Infinity);
        largest = Math.max(largest, Math.abs(lower[at]));
        sum += Math.abs(lower[at]);
        signs += Math.sign(lower[at]);
      }
    }
    return { smallest: Math.min(smallest, largest), largest, mean: sum / count, oneSign: Math.abs(signs) === count };
  }

  allocateValues(symmetric: boolean): void {
    const [lower, upper] = this.#allocatePair(8, symmetric);
    [this.#lower, this.#upper] = [lower, upper];
    this.workspace.setFields(MatrixRecord, this.address, { lower, upper });
    // A fresh page faults twice if it is read before it is written.
    this.clear();
  }

  /** Makes room for the inverses of the diagonal blocks and, if asked, for single-precision copies. */
  allocateSmoother(copies: boolean): void {
    const [lowerCopy, upperCopy] = copies ? this.#allocatePair(4, this.symmetric) : [0, 0];
    const inverses = this.workspace.allocate(4 * this.rows * this.blockSize ** 2);
    this.workspace.setFields(MatrixRecord, this.address, { lowerCopy, upperCopy, inverses });
  }

  clear(): void {
    for (const array of new Set([this.#lower, this.#upper])) {
      this.workspace.runChunks(Kernels.clear, this.count, { array, itemBytes: 8 * this.blockSize ** 2 });
    }
  }

  /** Runs a kernel on the parts, in parallel, and then on the separator; or in the opposite order. */
  runParts<Name extends string>(
    kernel: Kernel<Name>,
    args: Arguments<Name>,
    backwards: boolean = false,
    meanwhile?: () => void,
  ): void {
    const { workspace, bounds, rows } = this;
    const separator = bounds[bounds.length - 1];
    if (backwards) workspace.run(kernel, separator, rows, args);
    workspace.runRanges(kernel, this.entries < PARALLEL_ENTRIES ? [0, separator] : bounds, args, meanwhile);
    if (!backwards) workspace.run(kernel, separator, rows, args);
  }

  apply(x: Vector, y: Vector): void {
    this.runParts(Kernels.multiply, { matrix: this.address, x: x.address, y: y.address });
  }

  /** y = |A|x. */
  applyAbsolute(x: Vector, y: Vector): void {
    this.runParts(Kernels.multiplyAbsolute, { matrix: this.address, x: x.address, y: y.address });
  }

  #allocatePair(bytes: number, symmetric: boolean): number[] {
    const lower = this.workspace.allocate(bytes * this.entries);
    return [lower, symmetric ? lower : this.workspace.allocate(bytes * this.entries)];
  }
}
