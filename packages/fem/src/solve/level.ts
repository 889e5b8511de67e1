import { Kernel } from "../runtime/protocol.js";
import type { Blocks } from "../sparse/blocks.js";
import { algebraicPlan, Coarsening, geometricPlan, type Plan, type RankedSpace } from "./coarsening.js";
import { DirectSolver } from "./direct.js";
import { upwind } from "./upwind.js";

export interface LevelOptions {
  /** Without one, coarser levels are found from the matrix alone. */
  ranked: RankedSpace | undefined;
  /** Up to this many unknowns are solved for directly. */
  directSize: number;
  /** Symmetric sweeps in addition to one forwards before, and one backwards after, the coarse correction. */
  extraSweeps: number;
  /** The unknowns that stay zero. Coarser levels have none: their basis functions are cut off instead. */
  fixed?: Int32Array;
}

/** A level of a multigrid cycle. Smoothing is in single precision, and the Galerkin products are in double. */
export class Level {
  /** The right-hand side, which a cycle destroys, and the result. */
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
  /** Null if there is none. */
  #coarse: { level: Level; transfer: Coarsening; visits: number } | undefined | null;
  #plan: Plan | undefined | null;
  #scale = 1;

  constructor(blocks: Blocks, options: LevelOptions) {
    const { engine, rows, components } = blocks;
    this.#blocks = blocks;
    this.#options = options;
    this.#stride = components === 3 ? 4 : components;
    this.#length = rows * this.#stride;
    [this.b, this.x, this.#residual] = [1, 2, 3].map(() => engine.allocate(4 * this.#length));
    this.#spare = options.extraSweeps > 0 ? engine.allocate(4 * this.#length) : 0;
    this.#mask = allocateMask(blocks, options.fixed);
    if (rows * components <= options.directSize) this.#direct = new DirectSolver(blocks);
    else blocks.allocateSmoother(true);
  }

  /**
   * Takes up the values of the matrix, here and below. Cycles then solve with the matrix times `scale`.
   * `trace` is about that of the finest matrix.
   */
  update(scale: number, trace: number): void {
    const blocks = this.#blocks;
    const { engine, rows, components } = blocks;
    this.#scale = scale;
    if (this.#direct) {
      this.#direct.factorize(this.#mask ? engine.bytes(this.#mask, rows * components) : undefined, trace);
      return;
    }
    prepareSmoother(blocks, scale, this.#mask, true, () => this.#planAhead());
    if (this.#coarse === undefined) this.#coarsen();
    else this.#coarse?.transfer.blocks.clear();
    const coarse = this.#coarse;
    if (!coarse) return;
    coarse.transfer.multiply(() => coarse.level.#planAhead());
    if (!blocks.symmetric && !coarse.level.#direct) upwind(coarse.transfer.blocks);
    coarse.level.update(scale, trace);
  }

  /** x ≈ A⁻¹b, from zero. Symmetric if A is. */
  cycle(): void {
    const { b, x } = this;
    const { engine, rows } = this.#blocks;
    const [residual, spare, coarse] = [this.#residual, this.#spare, this.#coarse];
    if (this.#direct) {
      this.#direct.solve(this.#view(b), this.#view(x), this.#stride, this.#scale);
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
      engine.runChunks(Kernel.transfer, level.#blocks.rows, [transfer.restriction, this.#stride, residual, level.b, 0]);
      level.cycle();
      engine.runChunks(Kernel.transfer, rows, [transfer.prolongation, this.#stride, level.x, x, 1]);
      this.#clearFixed(x);
      smoothMore();
    }
    this.#sweep(b, b, false);
  }

  #sweep(source: number, rest: number, forwards: boolean): void {
    this.#blocks.runParts(
      Kernel.sweep,
      [this.#blocks.address, this.x, source, rest, this.b, Number(forwards)],
      !forwards,
    );
  }

  #view(address: number): Float32Array {
    return this.#blocks.engine.singles(address, this.#length);
  }

  #clearFixed(address: number): void {
    const [values, n] = [this.#view(address), this.#blocks.components];
    for (const k of this.#options.fixed ?? []) values[Math.floor(k / n) * this.#stride + (k % n)] = 0;
  }

  /** Work for this thread while the others run a kernel. */
  #planAhead(): void {
    if (this.#direct || this.#coarse !== undefined || this.#plan !== undefined) return;
    this.#plan = geometricPlan(this.#blocks, this.#options.ranked);
  }

  #coarsen(): void {
    const plan = this.#plan === undefined ? algebraicPlan(this.#blocks) : this.#plan;
    [this.#coarse, this.#plan] = [null, null];
    if (!plan) return;
    const { space, ranks } = plan;
    const { directSize } = this.#options;
    const transfer = new Coarsening(this.#blocks, this.#mask, plan);
    // Levels of a higher order are large, and more sweeps on them save less than they cost.
    const extraSweeps = space && space.order > 1 ? 0 : 1;
    const level = new Level(transfer.blocks, { ranked: space && { space, ranks }, directSize, extraSweeps });
    // Aggregates correct less than a coarser grid does, and are so few that a second visit is cheap. It needs the
    // residual that the extra sweeps leave.
    const isWeak = !space && !level.#direct && 4 * transfer.blocks.rows <= this.#blocks.rows;
    const visits = isWeak && this.#options.extraSweeps > 0 && this.#blocks.symmetric ? 2 : 1;
    this.#coarse = { level, transfer, visits };
  }
}

/** The address of a byte for each unknown that says whether it is fixed; 0 if none is. */
export function allocateMask({ engine, rows, components }: Blocks, fixed: Int32Array | undefined): number {
  if (!fixed?.length) return 0;
  const address = engine.allocate(rows * components);
  const mask = engine.bytes(address, rows * components);
  for (const k of fixed) mask[k] = 1;
  return address;
}

export function prepareSmoother(
  blocks: Blocks,
  scale: number,
  mask: number,
  copies: boolean,
  meanwhile?: () => void,
): void {
  const { engine, address, rows, components } = blocks;
  engine.scoped(() => {
    const args = [address, mask, Number(copies), engine.perThread(8 * components ** 2)];
    engine.setFactors(scale);
    engine.runChunks(Kernel.prepareSmoother, rows, args, meanwhile);
  });
}
