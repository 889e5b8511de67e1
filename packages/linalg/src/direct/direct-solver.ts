import { CurvedError } from "@curved/core";
import { FactorizationRecord, LANES } from "../generated/kernels.js";
import { formatGibibytes, MAX_BYTES } from "../runtime/arena.js";
import { runtimeInfo } from "../runtime/settings.js";
import { Workspace } from "../runtime/workspace.js";
import type { Entries } from "../sparse/entries.js";
import { type AssemblyTree, analyse, columnBlocks, frontBorders } from "./analysis.js";
import { type Budget, budgetOf, peakBytes, withSlack } from "./budget.js";
import { Factors } from "./factors.js";
import { factorizeFronts } from "./fronts.js";
import { type Scaling, scalingsOf } from "./scaling.js";

/** A singular value of the scaled matrix up to this is rounding: each row sums several entries of about 1. */
export const ROUNDING: number = 16 * Number.EPSILON;
/** A smaller singular value may be the fault of the scaling. */
const DOUBTFUL = 1e-11;
/** A matrix with fewer numbers is factorized before a thread has started. */
const PARALLEL_ENTRIES = 2 ** 17;
/** The first room for delayed pivots. Memory that is never touched costs nothing. */
const FIRST_SLACK = 0.5;
/** For each unknown: its scales, its pivot and its indices, and the vectors of a solve. */
const UNKNOWN_BYTES = 64 + 3 * 8 * LANES;

/** What a factorization takes if no pivot is delayed, as none is for a definite matrix. */
export interface DirectCost extends Omit<Budget, "parts"> {
  bytes: number;
  fits: boolean;
}

/**
 * A multifrontal solver for one pattern. It has a memory of its own, so that its factors do not share 4 GiB with the
 * matrix. The constructor does the analysis.
 */
export class DirectSolver {
  readonly #workspace: Workspace;
  readonly #matrix: Pick<Entries, "blockSize" | "rows">;
  readonly #blockCount: number;
  readonly #tree: AssemblyTree;
  readonly #budgets = new Map<boolean, Budget>();
  /** The addresses of the `Factorization` record and of the row of each unknown, and where their arrays end. */
  #stored: { matrix: number; unknowns: number; end: number } | undefined;
  #slack = FIRST_SLACK;

  constructor({ pattern, blockSize, rows }: Pick<Entries, "pattern" | "blockSize" | "rows">) {
    this.#blockCount = pattern.items.length;
    this.#workspace = new Workspace(this.#blockCount * blockSize ** 2 < PARALLEL_ENTRIES ? 1 : runtimeInfo().threads);
    this.#workspace.wake();
    this.#matrix = { blockSize, rows };
    this.#tree = analyse(this.#workspace, pattern, blockSize);
  }

  cost(symmetric: boolean): DirectCost {
    const { entries, flops } = this.#budget(symmetric);
    const bytes = this.#bytes(symmetric, 0);
    return { entries, flops, bytes, fits: bytes <= MAX_BYTES };
  }

  /**
   * Factorizes values of the pattern, without the `fixed` unknowns. Earlier factors end.
   * @throws LIMIT_EXCEEDED before any work if the factors cannot fit.
   */
  factorize(entries: Entries, fixed: Int32Array, rounding: number = ROUNDING): Factors {
    const { symmetric } = entries;
    if (!this.cost(symmetric).fits) throw this.#tooLarge(`need ${formatGibibytes(this.#bytes(symmetric, 0))}`);
    const [first, second] = scalingsOf(entries, fixed);
    const factors = this.#factorizeScaled(entries, first, rounding);
    if (!second || (factors.nullity === 0 && factors.smallestSingularValue > DOUBTFUL)) return factors;
    // A matrix is only as singular as it is in its best scaling.
    const other = this.#factorizeScaled(entries, second, rounding);
    const gain = factors.nullity - other.nullity || other.smallestSingularValue - factors.smallestSingularValue;
    return gain >= 0 ? other : this.#factorizeScaled(entries, first, rounding);
  }

  #factorizeScaled(entries: Entries, scaling: Scaling, rounding: number): Factors {
    const workspace = this.#workspace;
    const { symmetric, blockSize } = entries;
    const { firstNodes, partBounds } = this.#tree;
    const size = entries.rows * blockSize;
    const { matrix, unknowns, end } = this.#stored ?? this.#store(entries);
    const sharedCount = size - blockSize * firstNodes[partBounds[workspace.threads]];
    for (let tried = -1; ; this.#slack = 2 * this.#slack + FIRST_SLACK) {
      let slack = this.#slack;
      while (slack > 0 && this.#bytes(symmetric, slack) > MAX_BYTES) slack = slack > 1e-3 ? 0.9 * slack : 0;
      if (slack <= tried) throw this.#tooLarge("with their delayed pivots need more");
      tried = slack;
      workspace.top = end;
      const inOrder = (scales: Float64Array): number => {
        const rows = workspace.words(unknowns, size);
        return workspace.putReals(scales.map((_, k) => scales[rows[k]]));
      };
      const lower = workspace.putReals(entries.lower);
      const upper = symmetric ? lower : workspace.putReals(entries.upper);
      const [rowScales, columnScales] = [inOrder(scaling.rows), inOrder(scaling.columns)];
      workspace.setFields(FactorizationRecord, matrix, { symmetric, lower, upper, rowScales, columnScales });
      const budgets = this.#budget(symmetric).parts.map((part) => withSlack(part, slack));
      const parts = factorizeFronts(workspace, { matrix, size, symmetric, partBounds, sharedCount, budgets });
      if (parts === undefined) continue;
      const height = Math.max(...budgets.map((budget) => budget.height));
      return new Factors(workspace, { matrix, parts, unknowns, size, symmetric, sharedCount, height }, rounding);
    }
  }

  /** Ends its threads. */
  dispose(): void {
    this.#workspace.stop();
  }

  #budget(symmetric: boolean): Budget {
    const budget = this.#budgets.get(symmetric) ?? budgetOf(this.#tree, this.#matrix.blockSize, symmetric);
    this.#budgets.set(symmetric, budget);
    return budget;
  }

  #bytes(symmetric: boolean, slack: number): number {
    const { blockSize, rows } = this.#matrix;
    const { heights } = this.#tree;
    const tree = 4 * heights.reduce((sum, height) => sum + height + 5, 0);
    const matrix = this.#blockCount * (8 + (symmetric ? 8 : 16) * blockSize ** 2);
    const parts = this.#budget(symmetric).parts.map((part) => withSlack(part, slack));
    return (
      tree + matrix + rows * blockSize * (UNKNOWN_BYTES + 4 * parts.length) + peakBytes(parts, symmetric) + 2 ** 20
    );
  }

  #tooLarge(need: string): CurvedError {
    const size = this.#matrix.rows * this.#matrix.blockSize;
    return new CurvedError(
      "LIMIT_EXCEEDED",
      `The factors of ${size} unknowns ${need}, and WebAssembly memory ends at 4 GiB`,
    );
  }

  /** Puts the analysis where the kernels read it. */
  #store({ pattern, blockSize, rows }: Entries): { matrix: number; unknowns: number; end: number } {
    const workspace = this.#workspace;
    const { order, firstNodes, children, heights } = this.#tree;
    const size = rows * blockSize;
    const columns = columnBlocks(pattern, this.#tree);
    const borders = frontBorders(columns, this.#tree);
    const matrix = workspace.putRecord(FactorizationRecord, {
      blockSize,
      offsets: workspace.putWords(columns.offsets),
      items: workspace.putWords(columns.items),
      sources: workspace.putWords(columns.sources),
      firstNodes: workspace.putWords(firstNodes),
      borderOffsets: workspace.putWords(borders.offsets),
      borders: workspace.putWords(borders.items),
      childOffsets: workspace.putWords(children.offsets),
      children: workspace.putWords(children.items),
      contributions: workspace.allocate(4 * heights.length),
      inverses: workspace.allocate(8 * size),
      couplings: workspace.allocate(8 * size),
      partners: workspace.allocate(4 * size),
    });
    const unknowns = workspace.putWords(
      new Int32Array(size).map((_, k) => order[Math.floor(k / blockSize)] * blockSize + (k % blockSize)),
    );
    this.#stored = { matrix, unknowns, end: workspace.top };
    return this.#stored;
  }
}
