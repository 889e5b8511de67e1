import type { LagrangeSpace } from "@curved/functions";
import { Kernel } from "../runtime/protocol.js";
import { Blocks } from "../sparse/blocks.js";
import { type Lists, range, renumbered, transpose } from "../sparse/lists.js";
import { type Ordering, orderItems } from "../sparse/ordering.js";
import { elementPattern } from "../sparse/system.js";
import { aggregationWeights, productPattern } from "./aggregation.js";
import { coarserSpace, interpolationWeights } from "./geometric.js";

/** A space with the row of each of its nodes. */
export interface RankedSpace {
  space: LagrangeSpace;
  ranks: Int32Array;
}

/** The rows of a coarser level, and the transfers to and from it. */
export interface Plan extends Ordering {
  /** Undefined for aggregates. */
  space: LagrangeSpace | undefined;
  prolongation: Lists;
  restriction: Lists;
  /** The members and lists of its `Blocks`. */
  pattern: [Lists, Lists];
  /** At least the columns that a row of PᵀL and of PᵀLP have together, for the stored half L of the matrix. */
  records: number;
}

/** The largest sum of the lengths of the lists that one list names. */
function longestUnion({ offsets, items }: Lists, starts: Int32Array): number {
  let longest = 0;
  for (let i = 1, k = 0; i < offsets.length; i++) {
    let sum = 0;
    for (; k < offsets[i]; k++) sum += starts[items[k] + 1] - starts[items[k]];
    longest = Math.max(longest, sum);
  }
  return longest;
}

/** Null if nothing is gained. */
function plan(fine: Blocks, weights: Lists, count: number, space?: LagrangeSpace): Plan | null {
  if (count === 0 || count >= fine.rows) return null;
  const { ranks, bounds } = orderItems(weights, count, range(fine.rows), fine.bounds);
  const prolongation = renumbered(weights, ranks);
  const pattern = space ? elementPattern(space, ranks) : productPattern(fine, prolongation, count);
  const restriction = transpose(prolongation, count);
  // The lists of a pattern name each pair of coupled rows from both sides.
  const records = longestUnion(restriction, fine.pattern.offsets) + longestUnion(pattern[0], pattern[1].offsets);
  return { ranks, bounds, space, prolongation, restriction, pattern, records };
}

/** From a coarser space, if there is one. This needs no values of the matrix. */
export function geometricPlan(fine: Blocks, ranked: RankedSpace | undefined): Plan | null | undefined {
  const space = ranked && coarserSpace(ranked.space);
  return space && plan(fine, interpolationWeights(ranked.space, ranked.ranks, space), space.nodeCount, space);
}

export function algebraicPlan(fine: Blocks): Plan | null {
  const { weights, count } = aggregationWeights(fine);
  return plan(fine, weights, count);
}

/** The matrix PᵀAP with its transfers. */
export class Coarsening {
  readonly blocks: Blocks;
  /** Addresses for kernels. */
  readonly prolongation: number;
  readonly restriction: number;
  readonly #product: number;
  readonly #fineRows: number;
  readonly #records: number;

  /** `mask` marks the fine unknowns to leave out. */
  constructor(fine: Blocks, mask: number, { bounds, pattern, prolongation, restriction, records }: Plan) {
    const { engine } = fine;
    const put = ({ offsets, items, weights }: Lists): number =>
      engine.putWords([engine.putWords(offsets), engine.putWords(items), engine.putReals(weights ?? [])]);
    this.blocks = new Blocks(engine, fine.components, bounds, ...pattern);
    this.blocks.allocateValues(fine.symmetric);
    this.prolongation = put(prolongation);
    this.restriction = put(restriction);
    this.#product = engine.putWords([
      fine.address,
      this.blocks.address,
      this.prolongation,
      this.restriction,
      mask,
      fine.rows,
    ]);
    this.#fineRows = fine.rows;
    this.#records = records;
  }

  /** Adds the product to `blocks`. `meanwhile` must not allocate in the engine. */
  multiply(meanwhile: () => void): void {
    const { engine, rows, components } = this.blocks;
    engine.scoped(() => {
      const records = engine.perThread((this.#records + 1) * (16 + 16 * components ** 2));
      const places = engine.perThread(4 * (this.#fineRows + rows));
      // Only rows I and J add to entry (I, J), and those of different parts have no entry.
      this.blocks.runParts(Kernel.galerkin, [this.#product, places, records], false, meanwhile);
    });
  }
}
