import { DirectSolver, ROUNDING } from "../direct/direct-solver.js";
import type { Factors } from "../direct/factors.js";
import { Kernels } from "../generated/kernels.js";
import type { Blocks } from "../sparse/blocks.js";
import { diagonalOf } from "../sparse/entries.js";
import { aggregate, couplesComponents, smoothedWeights } from "./aggregation.js";
import { type Coarsening, type Plan, padded, planCoarsening, ScalarCoarsening } from "./coarsening.js";
import type { Hierarchy, Modes } from "./hierarchy.js";
import { ModeCoarsening } from "./mode-coarsening.js";
import { allocateMask, prepareSmoother } from "./smoother.js";
import { upwind } from "./upwind.js";

/** Where a level's coarser ones come from. */
export interface Source {
  /** With the row of each node. Without it, coarser levels are found from the matrix alone. */
  known?: { hierarchy: Hierarchy; permutation: Int32Array };
  modes?: Modes;
}

export interface LevelOptions extends Source {
  /** Up to this many unknowns are solved for directly. */
  directSize: number;
  /** Symmetric sweeps in addition to one forwards before, and one backwards after, the coarse correction. */
  extraSweeps: number;
  /** The unknowns that stay zero. Coarser levels have none: their basis functions are cut off instead. */
  fixed: Int32Array;
  isCoarse: boolean;
}

/** Aggregates correct less than a coarser grid does. If there are this many times fewer, a second visit is cheap. */
const REVISIT_RATIO = 4;
/** A second visit corrects a residual in single precision, which is mostly rounding once A⁻¹ amplifies by this much. */
const REVISIT_CONDITION = 1e6;

/**
 * A level of a multigrid cycle. It smooths by block Gauss-Seidel in single precision, and the Galerkin products are in
 * double.
 */
export class Level {
  /** The addresses of the right-hand side, which a cycle destroys, and of the result. */
  readonly b: number;
  readonly x: number;
  readonly #blocks: Blocks;
  readonly #options: LevelOptions;
  readonly #stride: number;
  readonly #length: number;
  readonly #residual: number;
  readonly #spare: number;
  /** A byte for each unknown, or 0. */
  readonly #mask: number;
  readonly #direct: DirectSolver | undefined;
  #factors: Factors | undefined;
  #spectrum: Level["coarsest"];
  /** Null if there is none. */
  #coarse: { level: Level; transfer: Coarsening; visits: number } | undefined | null;
  #plan: Plan | undefined | null;
  #scale = 1;

  constructor(blocks: Blocks, options: LevelOptions) {
    const { workspace, rows, blockSize } = blocks;
    this.#blocks = blocks;
    this.#options = options;
    this.#stride = padded(blockSize);
    this.#length = rows * this.#stride;
    [this.b, this.x, this.#residual] = [1, 2, 3].map(() => workspace.allocate(4 * this.#length));
    this.#spare = options.extraSweeps > 0 ? workspace.allocate(4 * this.#length) : 0;
    this.#mask = allocateMask(blocks, options.fixed);
    if (blocks.size <= options.directSize) this.#direct = new DirectSolver(blocks);
    else blocks.allocateSmoother(true);
  }

  /** What the factors of the coarsest level say of the finest matrix: its smooth null vectors are theirs too. */
  get coarsest(): Pick<Factors, "nullity" | "smallestSingularValue"> | undefined {
    return this.#factors ? this.#spectrum : this.#coarse?.level.coarsest;
  }

  /**
   * Takes up the values of the matrix, here and below. Cycles then solve with the matrix times `scale`.
   * `trace` is about that of the finest matrix.
   */
  update(scale: number, trace: number): void {
    const blocks = this.#blocks;
    this.#scale = scale;
    if (this.#direct) {
      // The energy of a null vector is the rounding of the finest matrix, of all its rows together.
      const excess = Math.max(1, trace / (blocks.sampleDiagonal().mean * blocks.size) || 1);
      this.#factors = this.#direct.factorize(blocks, this.#options.fixed, ROUNDING * excess);
      // A coarse function that the fixed unknowns cut off wholly is no null vector.
      const cutOff = this.#options.isCoarse ? diagonalOf(blocks).filter((entry) => entry === 0).length : 0;
      const { nullity, smallestSingularValue } = this.#factors;
      this.#spectrum = {
        nullity: nullity - cutOff,
        smallestSingularValue: smallestSingularValue / excess,
      };
      return;
    }
    prepareSmoother(blocks, scale, this.#mask, () => this.#planAhead());
    const isNew = this.#coarse === undefined;
    if (isNew) this.#coarsen();
    else this.#coarse?.transfer.blocks.clear();
    const coarse = this.#coarse;
    if (!coarse) return;
    coarse.transfer.multiply(() => coarse.level.#planAhead());
    if (!blocks.symmetric && !coarse.level.#direct) upwind(coarse.transfer.blocks);
    coarse.level.update(scale, trace);
    if (isNew && this.#gainsBySecondVisit(coarse.level)) coarse.visits = 2;
  }

  /** x ≈ A⁻¹b, from zero. Symmetric if A is. */
  cycle(): void {
    const { b, x } = this;
    const [residual, spare, coarse] = [this.#residual, this.#spare, this.#coarse];
    if (this.#factors) {
      this.#solveDirectly(this.#factors);
      return;
    }
    const smoothMore = (): void => {
      for (let sweep = 0; sweep < this.#options.extraSweeps; sweep++) {
        this.#view(spare).set(this.#view(b));
        this.#sweep(spare, spare, false);
        this.#sweep(spare, residual, true);
      }
    };
    this.#sweep(b, residual, true);
    smoothMore();
    for (let visit = 0; coarse && visit < coarse.visits; visit++) {
      const { level, transfer } = coarse;
      this.#clearFixed(residual);
      transfer.restrict(residual, level.b);
      level.cycle();
      transfer.prolong(level.x, x);
      this.#clearFixed(x);
      smoothMore();
    }
    this.#sweep(b, b, false);
  }

  dispose(): void {
    this.#direct?.dispose();
    this.#coarse?.level.dispose();
  }

  #solveDirectly(factors: Factors): void {
    const { rows, blockSize: n, size } = this.#blocks;
    const [b, x, values, stride] = [this.#view(this.b), this.#view(this.x), new Float64Array(size), this.#stride];
    for (let i = 0; i < rows; i++) for (let c = 0; c < n; c++) values[i * n + c] = b[i * stride + c];
    factors.solve(values, values);
    for (let i = 0; i < rows; i++) for (let c = 0; c < n; c++) x[i * stride + c] = values[i * n + c] / this.#scale;
  }

  #sweep(source: number, rest: number, forwards: boolean): void {
    const args = { matrix: this.#blocks.address, x: this.x, source, rest, b: this.b, forwards };
    this.#blocks.runParts(Kernels.sweep, args, !forwards);
  }

  #view(address: number): Float32Array {
    return this.#blocks.workspace.singles(address, this.#length);
  }

  #clearFixed(address: number): void {
    const [values, n] = [this.#view(address), this.#blocks.blockSize];
    for (const k of this.#options.fixed) values[Math.floor(k / n) * this.#stride + (k % n)] = 0;
  }

  /** Work for this thread while the others run a kernel. */
  #planAhead(): void {
    if (this.#direct || this.#coarse !== undefined || this.#plan !== undefined) return;
    const { known } = this.#options;
    const space = known?.hierarchy.coarser(known.permutation);
    this.#plan = space && planCoarsening(this.#blocks, space.prolongation, space.nodeCount, space);
  }

  /** Modes matter only where components are coupled: otherwise constants are all that the smoother leaves. */
  #modes(): Modes | undefined {
    const { known, modes, fixed } = this.#options;
    if (modes || !known || !this.#blocks.symmetric || !couplesComponents(this.#blocks)) return modes;
    const found = known.hierarchy.modes(known.permutation);
    if (found) for (const k of fixed) found.values.fill(0, k * found.count, (k + 1) * found.count);
    return found;
  }

  #coarsen(): void {
    const blocks = this.#blocks;
    let plan = this.#plan;
    [this.#coarse, this.#plan] = [null, null];
    if (plan === undefined) {
      const [aggregates, modes] = [aggregate(blocks), this.#modes()];
      if (modes && aggregates.count > 0 && aggregates.count * modes.count < blocks.size) {
        const transfer = new ModeCoarsening(blocks, aggregates, modes);
        this.#attach(transfer, { modes: transfer.modes }, 1);
        return;
      }
      plan = planCoarsening(blocks, smoothedWeights(aggregates), aggregates.count);
    }
    if (!plan) return;
    const { space, permutation } = plan;
    const known = space && { hierarchy: space.hierarchy, permutation };
    this.#attach(new ScalarCoarsening(blocks, this.#mask, plan), { known }, space?.isHeavy ? 0 : 1);
  }

  #attach(transfer: Coarsening, source: Source, extraSweeps: number): void {
    const { directSize } = this.#options;
    const level = new Level(transfer.blocks, {
      ...source,
      directSize,
      extraSweeps,
      fixed: new Int32Array(0),
      isCoarse: true,
    });
    this.#coarse = { level, transfer, visits: 1 };
  }

  #gainsBySecondVisit(coarse: Level): boolean {
    const blocks = this.#blocks;
    const isWeak = !coarse.#options.known && !coarse.#direct && REVISIT_RATIO * coarse.#blocks.rows <= blocks.rows;
    // A second visit needs the residual that the extra sweeps leave.
    if (!isWeak || this.#options.extraSweeps === 0 || !blocks.symmetric) return false;
    const [load, b] = [this.#scale * blocks.sampleDiagonal().mean, this.#view(this.b)];
    for (let k = 0; k < b.length; k++) b[k] = k % this.#stride < blocks.blockSize ? load : 0;
    this.cycle();
    return this.#view(this.x).every((value) => Math.abs(value) < REVISIT_CONDITION);
  }
}
