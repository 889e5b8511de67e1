import { GalerkinRecord, Kernels, TransferRecord } from "../generated/kernels.js";
import { cliqueCoupling } from "../sparse/block-sparse-matrix.js";
import { Blocks, type Coupling } from "../sparse/blocks.js";
import { ListBuilder, type Lists, range, renumbered, transpose } from "../sparse/lists.js";
import { type Partition, partitionNodes } from "../sparse/partition.js";
import type { CoarseSpace } from "./hierarchy.js";

/** A coarse matrix PᵀAP with its transfers, which act on single-precision vectors. */
export interface Coarsening {
  readonly blocks: Blocks;
  /** Adds the product to `blocks`. `meanwhile` must not allocate in the workspace. */
  multiply(meanwhile: () => void): void;
  /** coarse = Pᵀ fine. */
  restrict(fine: number, coarse: number): void;
  /** fine += P coarse. */
  prolong(coarse: number, fine: number): void;
}

/** The rows of a coarser level, and transfers with one weight for all components. */
export interface Plan extends Partition {
  /** Undefined for aggregates. */
  space: Pick<CoarseSpace, "isHeavy" | "hierarchy"> | undefined;
  prolongation: Lists;
  restriction: Lists;
  coupling: Coupling;
  /** At least the columns that a row of PᵀL and of PᵀLP have together, for the stored half L of the matrix. */
  records: number;
}

/** Single-precision vectors pad three components to four. */
export function padded(blockSize: number): number {
  return blockSize === 3 ? 4 : blockSize;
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

/**
 * The pattern of PᵀAP. Fine row i couples the coarse rows of Pᵢ with those of Pⱼ for its columns j: list 2i has the
 * former and list 2i + 1 the latter, and the rows in each are members of the other.
 */
function productCoupling(blocks: Blocks, p: Lists, count: number): Coupling {
  const { offsets, items } = blocks.pattern;
  const builder = new ListBuilder(2 * blocks.rows);
  const addRow = (j: number): void => {
    for (let m = p.offsets[j]; m < p.offsets[j + 1]; m++) builder.add(p.items[m], 0);
  };
  for (let i = 0; i < blocks.rows; i++) {
    addRow(i);
    builder.endList();
    for (let k = offsets[i]; k < offsets[i + 1]; k++) addRow(items[k]);
    builder.endList();
  }
  const lists = builder.finish();
  const own = transpose({ offsets: lists.offsets, items: lists.items }, count);
  return { members: { offsets: own.offsets, items: own.items.map((list) => list ^ 1) }, lists };
}

/** Null if nothing is gained. This needs no values of the matrix. */
export function planCoarsening(fine: Blocks, weights: Lists, count: number, space?: CoarseSpace): Plan | null {
  if (count === 0 || count >= fine.rows) return null;
  const { permutation, bounds } = partitionNodes(weights, count, range(fine.rows), fine.bounds);
  const prolongation = renumbered(weights, permutation);
  const coupling = space ? cliqueCoupling(space.cliques, permutation) : productCoupling(fine, prolongation, count);
  const restriction = transpose(prolongation, count);
  // The lists of a pattern name each pair of coupled rows from both sides.
  const records =
    longestUnion(restriction, fine.pattern.offsets) + longestUnion(coupling.members, coupling.lists.offsets);
  const kept = space && { isHeavy: space.isHeavy, hierarchy: space.hierarchy };
  return { permutation, bounds, space: kept, prolongation, restriction, coupling, records };
}

export class ScalarCoarsening implements Coarsening {
  readonly blocks: Blocks;
  readonly #prolongation: number;
  readonly #restriction: number;
  readonly #product: number;
  readonly #fineRows: number;
  readonly #records: number;

  /** `fixed` is the address of a mask of the fine unknowns to leave out. */
  constructor(fine: Blocks, fixed: number, { bounds, coupling, prolongation, restriction, records }: Plan) {
    const { workspace } = fine;
    const put = ({ offsets, items, weights }: Lists): number =>
      workspace.putRecord(TransferRecord, {
        offsets: workspace.putWords(offsets),
        items: workspace.putWords(items),
        weights: workspace.putReals(weights ?? []),
      });
    this.blocks = new Blocks(workspace, fine.blockSize, bounds, coupling);
    this.blocks.allocateValues(fine.symmetric);
    this.#prolongation = put(prolongation);
    this.#restriction = put(restriction);
    this.#product = workspace.putRecord(GalerkinRecord, {
      fine: fine.address,
      coarse: this.blocks.address,
      prolongation: this.#prolongation,
      restriction: this.#restriction,
      fixed,
      fineRows: fine.rows,
    });
    this.#fineRows = fine.rows;
    this.#records = records;
  }

  multiply(meanwhile: () => void): void {
    const { workspace, rows, blockSize } = this.blocks;
    workspace.scoped(() => {
      // A record has a block of each triangle and its column, rounded up to 16 bytes.
      const scratch = workspace.perThread((this.#records + 1) * (16 + 16 * blockSize ** 2));
      const places = workspace.perThread(4 * (this.#fineRows + rows));
      // Only rows I and J add to entry (I, J), and those of different parts have no entry.
      this.blocks.runParts(Kernels.galerkin, { product: this.#product, places, scratch }, false, meanwhile);
    });
  }

  restrict(x: number, target: number): void {
    const { workspace, rows, blockSize } = this.blocks;
    workspace.runChunks(Kernels.transfer, rows, {
      by: this.#restriction,
      stride: padded(blockSize),
      x,
      target,
      adds: false,
    });
  }

  prolong(x: number, target: number): void {
    const { workspace, blockSize } = this.blocks;
    workspace.runChunks(Kernels.transfer, this.#fineRows, {
      by: this.#prolongation,
      stride: padded(blockSize),
      x,
      target,
      adds: true,
    });
  }
}
