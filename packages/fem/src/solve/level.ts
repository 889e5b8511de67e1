import type { LagrangeSpace } from "@curved/functions";
import { Kernel } from "../runtime/protocol.js";
import { Blocks } from "../sparse/blocks.js";
import { type Lists, range, renumbered, transpose } from "../sparse/lists.js";
import { orderItems } from "../sparse/ordering.js";
import { elementPattern } from "../sparse/system.js";
import { aggregationWeights, productPattern } from "./aggregation.js";
import { DirectSolver } from "./direct.js";
import { coarserSpace, interpolationWeights } from "./geometric.js";
import { upwind } from "./upwind.js";

/** A space with the row of each of its nodes. */
export interface RankedSpace {
  space: LagrangeSpace;
  ranks: Int32Array;
}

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

/** A level of a multigrid V-cycle. Smoothing is in single precision, and the Galerkin products are in double. */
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
  #coarse:
    | { level: Level; blocks: Blocks; prolongation: number; restriction: number; width: number }
    | undefined
    | null;
  #scale = 1;

  constructor(blocks: Blocks, options: LevelOptions) {
    const { engine, rows, components } = blocks;
    this.#blocks = blocks;
    this.#options = options;
    this.#stride = components === 3 ? 4 : components;
    this.#length = rows * this.#stride;
    [this.b, this.x, this.#residual, this.#spare] = [1, 2, 3, 4].map(() => engine.allocate(4 * this.#length));
    this.#mask = allocateMask(blocks, options.fixed);
    if (rows * components <= options.directSize) this.#direct = new DirectSolver(blocks);
    else blocks.allocateSmoother(true);
  }

  /** Takes up the values of the matrix, here and below. Cycles then solve with the matrix times `scale`. */
  update(scale: number): void {
    const blocks = this.#blocks;
    const { engine, rows, components } = blocks;
    this.#scale = scale;
    if (this.#direct) {
      this.#direct.factorize(this.#mask ? engine.bytes(this.#mask, rows * components) : undefined);
      return;
    }
    prepareSmoother(blocks, scale, this.#mask, true);
    if (this.#coarse === undefined) this.#coarsen();
    else this.#coarse?.blocks.clear();
    const coarse = this.#coarse;
    if (!coarse) return;
    engine.scoped(() => {
      const records = Math.min(coarse.blocks.rows, blocks.longestRow * coarse.width) + 1;
      const scratch = [
        engine.perThread(4 * coarse.blocks.rows),
        engine.perThread(records * (8 + 16 * components ** 2)),
      ];
      blocks.runParts(Kernel.galerkin, [
        blocks.address,
        coarse.blocks.address,
        coarse.prolongation,
        this.#mask,
        ...scratch,
      ]);
    });
    if (!blocks.symmetric && !coarse.level.#direct) upwind(coarse.blocks);
    coarse.level.update(scale);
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
    if (coarse) {
      this.#clearFixed(residual);
      engine.runChunks(Kernel.transfer, coarse.blocks.rows, [
        coarse.restriction,
        this.#stride,
        residual,
        coarse.level.b,
        0,
      ]);
      coarse.level.cycle();
      engine.runChunks(Kernel.transfer, rows, [coarse.prolongation, this.#stride, coarse.level.x, x, 1]);
      this.#clearFixed(x);
    }
    smoothMore();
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

  #coarsen(): void {
    const fine = this.#blocks;
    const { engine, rows, components } = fine;
    const { ranked, directSize } = this.#options;
    const space = ranked && coarserSpace(ranked.space);
    const { weights, count } = space
      ? { weights: interpolationWeights(ranked.space, ranked.ranks, space), count: space.nodeCount }
      : aggregationWeights(fine);
    this.#coarse = null;
    if (count === 0 || count >= rows) return;
    const { ranks, bounds } = orderItems(weights, count, range(rows), fine.bounds);
    const p = renumbered(weights, ranks);
    const blocks = space
      ? elementPattern(engine, space, components, ranks, bounds)
      : new Blocks(engine, components, bounds, ...productPattern(fine, p, count));
    blocks.allocateValues(fine.symmetric);
    const put = ({ offsets, items, weights }: Lists): number =>
      engine.putWords([engine.putWords(offsets), engine.putWords(items), engine.putReals(weights ?? [])]);
    let width = 0;
    for (let i = 0; i < rows; i++) width = Math.max(width, p.offsets[i + 1] - p.offsets[i]);
    // The first level of order 1 is large, and the error that is left above it is not its to remove.
    const extraSweeps = space?.order === 1 && ranked && ranked.space.order > 2 ? 0 : 1;
    const level = new Level(blocks, { ranked: space && { space, ranks }, directSize, extraSweeps });
    this.#coarse = { level, blocks, prolongation: put(p), restriction: put(transpose(p, count)), width };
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

export function prepareSmoother(blocks: Blocks, scale: number, mask: number, copies: boolean): void {
  const { engine, address, rows, components } = blocks;
  engine.scoped(() => {
    engine.setFactors(scale);
    engine.runChunks(Kernel.prepareSmoother, rows, [
      address,
      mask,
      Number(copies),
      engine.perThread(8 * components ** 2),
    ]);
  });
}
