// Smoothed aggregation for systems (Vaněk, Mandel and Brezina): an aggregate has an unknown for each mode.
import { BlockRowsRecord, Kernels, MatrixRecord } from "../generated/kernels.js";
import { randomNumbers } from "../random.js";
import { Vector } from "../runtime/vector.js";
import { cut, type Workspace } from "../runtime/workspace.js";
import { Blocks } from "../sparse/blocks.js";
import { wholeRows } from "../sparse/entries.js";
import { groupBy, type Lists, productOf, range, renumbered, transpose } from "../sparse/lists.js";
import { partitionNodes } from "../sparse/partition.js";
import type { Aggregates } from "./aggregation.js";
import type { Coarsening } from "./coarsening.js";
import type { Modes } from "./hierarchy.js";

/** On an aggregate, a mode that the earlier ones leave this share of is no new one. */
const DEPENDENT = 1e-8;
const POWER_STEPS = 12;
/** Rows of blocks are dear, so a thread takes few at a time. */
const ROWS_PER_TASK = 512;

/** Lists of blocks in the workspace. */
interface BlockRows extends Lists {
  height: number;
  width: number;
  sources?: Int32Array;
  values: number;
}

function putRows(workspace: Workspace, { height, width, offsets, items, sources, values }: BlockRows): number {
  const lists = { offsets: workspace.putWords(offsets), items: workspace.putWords(items) };
  return workspace.putRecord(BlockRowsRecord, {
    height,
    width,
    ...lists,
    sources: sources ? workspace.putWords(sources) : 0,
    values,
  });
}

/** Adds left · right to the blocks that `product` has. */
function multiplyRows(workspace: Workspace, left: number, right: number, product: BlockRows, columns: number): void {
  workspace.scoped(() => {
    const args = { left, right, product: putRows(workspace, product), places: workspace.perThread(4 * columns) };
    workspace.runRanges(Kernels.multiplyBlockRows, cut(product.offsets.length - 1, ROWS_PER_TASK), args);
  });
}

/** Makes the modes orthonormal on each aggregate, in place, by Gram-Schmidt. Returns the modes of the coarse level. */
function orthonormalize({ count, values }: Modes, members: Lists, blockSize: number): Modes {
  const aggregates = members.offsets.length - 2;
  const coarse = new Float64Array(aggregates * count * count);
  for (let a = 0; a < aggregates; a++) {
    const nodes = members.items.subarray(members.offsets[a], members.offsets[a + 1]);
    const starts = new Int32Array(nodes.length * blockSize).map(
      (_, k) => (nodes[Math.floor(k / blockSize)] * blockSize + (k % blockSize)) * count,
    );
    const dot = (m: number, l: number): number => {
      let sum = 0;
      for (let k = 0; k < starts.length; k++) sum += values[starts[k] + m] * values[starts[k] + l];
      return sum;
    };
    for (let m = 0; m < count; m++) {
      const before = Math.sqrt(dot(m, m));
      for (let l = 0; l < m; l++) {
        const share = dot(m, l);
        for (let k = 0; k < starts.length; k++) values[starts[k] + m] -= share * values[starts[k] + l];
        coarse[(a * count + l) * count + m] = share;
      }
      const rest = Math.sqrt(dot(m, m));
      const isNew = rest > DEPENDENT * before;
      for (let k = 0; k < starts.length; k++) values[starts[k] + m] *= isNew ? 1 / rest : 0;
      coarse[(a * count + m) * count + m] = isNew ? rest : 0;
    }
  }
  return { count, values: coarse };
}

/** out = factor · D⁻¹ · block, for a block of `width` columns in row i. The smoother stores D⁻¹ by columns. */
function applyInverse(
  inverses: Float32Array,
  i: number,
  n: number,
  factor: number,
  block: Float64Array,
  from: number,
  width: number,
  out: Float64Array,
): void {
  for (let r = 0; r < n; r++) {
    for (let m = 0; m < width; m++) {
      let sum = 0;
      for (let c = 0; c < n; c++) sum += inverses[(i * n + c) * n + r] * block[from + c * width + m];
      out[r * width + m] = factor * sum;
    }
  }
  for (let k = 0; k < n * width; k++) block[from + k] = out[k];
}

function smootherInverses({ workspace, address, rows, blockSize }: Blocks): Float32Array {
  return workspace.singles(workspace.fields(MatrixRecord, address).inverses, rows * blockSize ** 2);
}

/** The spectral radius of D⁻¹A, by the power method. */
function spectralRadius(fine: Blocks): number {
  const { workspace, size, rows, blockSize } = fine;
  return workspace.scoped(() => {
    const [x, y, spare] = [new Vector(workspace, size), new Vector(workspace, size), new Float64Array(blockSize)];
    x.values.set(Float64Array.from({ length: size }, randomNumbers()));
    let radius = 1;
    for (let step = 0; step < POWER_STEPS; step++) {
      fine.apply(x, y);
      const [inverses, values] = [smootherInverses(fine), y.values];
      for (let i = 0; i < rows; i++) applyInverse(inverses, i, blockSize, 1, values, i * blockSize, 1, spare);
      radius = y.norm() / x.norm();
      x.combine(1 / y.norm(), y, 0);
    }
    return radius;
  });
}

/** For a symmetric matrix whose smoother is prepared. The modes must be 0 at the fixed unknowns, and are destroyed. */
export class ModeCoarsening implements Coarsening {
  readonly blocks: Blocks;
  /** Those of the coarse level. */
  readonly modes: Modes;
  readonly #fine: Blocks;
  readonly #prolongation: number;
  readonly #restriction: number;
  /** The pattern of AP. */
  readonly #image: Lists;

  constructor(fine: Blocks, { aggregates, count }: Aggregates, modes: Modes) {
    const { workspace, rows, blockSize } = fine;
    const whole = wholeRows(fine.pattern);
    const members = groupBy(
      aggregates.map((aggregate) => (aggregate < 0 ? count : aggregate)),
      count + 1,
    );
    const unsorted = transpose(
      { offsets: members.offsets.subarray(0, count + 1), items: members.items.subarray(0, members.offsets[count]) },
      rows,
    );
    const reach = productOf(whole, unsorted, count);
    const { permutation, bounds } = partitionNodes(reach, count, range(rows), fine.bounds);
    const [tentative, pattern] = [renumbered(unsorted, permutation), renumbered(reach, permutation)];
    const shape = { height: blockSize, width: modes.count };
    const area = blockSize * modes.count;
    const p = { ...shape, ...pattern, values: workspace.allocate(8 * area * pattern.items.length) };
    this.#fine = fine;
    this.modes = orthonormalize(
      modes,
      groupBy(
        aggregates.map((a) => (a < 0 ? count : permutation[a])),
        count + 1,
      ),
      blockSize,
    );

    // P = (I - ωD⁻¹A)T, with the tentative prolongation T and ω = 4/(3ρ).
    const factor = -4 / (3 * spectralRadius(fine)) || 0;
    workspace.scoped(() => {
      const t = { ...shape, ...tentative, values: workspace.reserve(8 * area * tentative.items.length) };
      const blocks = workspace.reals(t.values, area * tentative.items.length);
      for (let i = 0; i < rows; i++)
        if (aggregates[i] >= 0)
          blocks.set(modes.values.subarray(i * area, (i + 1) * area), tentative.offsets[i] * area);
      multiplyRows(workspace, this.#putFine(whole), putRows(workspace, t), p, count);
    });
    const [inverses, values, spare] = [
      smootherInverses(fine),
      workspace.reals(p.values, area * p.items.length),
      new Float64Array(area),
    ];
    for (let i = 0; i < rows; i++) {
      for (let k = p.offsets[i]; k < p.offsets[i + 1]; k++) {
        applyInverse(inverses, i, blockSize, factor, values, k * area, modes.count, spare);
        if (p.items[k] !== permutation[aggregates[i]]) continue;
        for (let at = 0; at < area; at++) values[k * area + at] += modes.values[i * area + at];
      }
    }

    const transposed = transpose(pattern, count);
    const sources = groupBy(pattern.items, count).items.map((k) => 2 * k + 1);
    this.#prolongation = putRows(workspace, p);
    this.#restriction = putRows(workspace, {
      height: modes.count,
      width: blockSize,
      ...transposed,
      sources,
      values: p.values,
    });
    this.#image = productOf(whole, pattern, count);
    this.blocks = new Blocks(workspace, modes.count, bounds, { members: transposed, lists: this.#image });
    this.blocks.allocateValues(true);
  }

  multiply(): void {
    const { workspace, rows, blockSize: width, address } = this.blocks;
    const height = this.#fine.blockSize;
    workspace.scoped(() => {
      const image = {
        height,
        width,
        ...this.#image,
        values: workspace.allocate(8 * height * width * this.#image.items.length),
      };
      workspace.scoped(() =>
        multiplyRows(workspace, this.#putFine(wholeRows(this.#fine.pattern)), this.#prolongation, image, rows),
      );
      const { offsets, items } = this.blocks.pattern;
      const coarse = {
        height: width,
        width,
        offsets: offsets.slice(),
        items: items.slice(),
        values: workspace.fields(MatrixRecord, address).lower,
      };
      multiplyRows(workspace, this.#restriction, putRows(workspace, image), coarse, rows);
    });
  }

  restrict(x: number, target: number): void {
    const args = { by: this.#restriction, x, target, adds: false };
    this.blocks.workspace.runRanges(Kernels.transferBlocks, cut(this.blocks.rows, ROWS_PER_TASK), args);
  }

  prolong(x: number, target: number): void {
    this.blocks.workspace.runChunks(Kernels.transferBlocks, this.#fine.rows, {
      by: this.#prolongation,
      x,
      target,
      adds: true,
    });
  }

  #putFine(whole: Lists): number {
    const { workspace, blockSize, address } = this.#fine;
    return putRows(workspace, {
      height: blockSize,
      width: blockSize,
      ...whole,
      values: workspace.fields(MatrixRecord, address).lower,
    });
  }
}
