import { CurvedError } from "@curved/core";
import { Matrix } from "ml-matrix";
import { Kernels, LANE_TILE, LANES } from "../generated/kernels.js";
import { cut } from "../runtime/workspace.js";
import type { Blocks } from "../sparse/blocks.js";

const AREA: number = LANES * LANES;
/** A thread takes this many rows at a time. */
const TASK_ROWS: number = 32 * LANE_TILE;
/**
 * A square that a projection leaves this share of is rounding: the vector was in the span. The first pass is more
 * careful, since a dominant eigenvector can leave little that matters.
 */
const IN_SPAN = { first: 1e-28, later: 1e-22 };
/** The least pivot of a Gram matrix, relative to its entry, that has a correct digit. */
const LEAST_PIVOT = 1e-14;
/** A projection that leaves this share of a square has cancelled nothing, so its result is orthogonal (Kahan, Parlett). */
const SETTLED = 0.25;
/** Coefficients below this change the Gram matrix by less than rounding. */
const NEGLIGIBLE = 1e-8;
const MAX_PASSES = 6;

/** W = V·projections + Q·factor, for the block W that was given, the earlier blocks V and the block Q that results. */
export interface Orthonormalization {
  projections: Matrix;
  factor: Matrix;
}

/** G = RᵀR by Cholesky's method. A dependent vector is left short for two passes, and then dropped. */
function gramFactor(
  gram: Matrix,
  before: number[],
  pass: number,
): { factor: Matrix; inverse: Matrix; isSettled: boolean } {
  const [factor, inverse] = [Matrix.zeros(LANES, LANES), Matrix.zeros(LANES, LANES)];
  let isSettled = true;
  for (let l = 0; l < LANES; l++) {
    const rest = (m: number): number => gram.get(l, m) - factor.getColumnVector(l).dot(factor.getColumnVector(m));
    const [square, pivot] = [gram.get(l, l), rest(l)];
    if (pivot < -NEGLIGIBLE * Math.abs(before[l])) {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "The mass matrix has a negative eigenvalue. Eigenpairs need one that is positive, or semidefinite",
      );
    }
    if (
      !(square > (pass === 0 ? IN_SPAN.first : IN_SPAN.later) * before[l]) ||
      (pass >= 2 && pivot <= LEAST_PIVOT * square)
    )
      continue;
    isSettled &&= pivot >= SETTLED * before[l];
    const length = Math.sqrt(Math.max(pivot, LEAST_PIVOT * square));
    factor.setRow(
      l,
      Array.from({ length: LANES }, (_, m) => (m < l ? 0 : m === l ? length : rest(m) / length)),
    );
    const earlier = inverse.mmul(factor.getColumnVector(l));
    for (let m = 0; m <= l; m++) inverse.set(m, l, (Number(m === l) - earlier.get(m, 0)) / length);
  }
  return { factor, inverse, isSettled };
}

/** Blocks of eight vectors, on the stack of the mass matrix's workspace. A vector is either of length 1 or zero. */
export class Basis {
  /** The number of the block that has M times the block that was last made orthonormal. */
  readonly image: number;
  readonly #mass: Blocks;
  readonly #start: number;
  readonly #stride: number;

  constructor(mass: Blocks, blocks: number) {
    this.#mass = mass;
    // The kernels take rows in pairs.
    this.#stride = 8 * LANES * (mass.size + 1);
    this.#start = mass.workspace.allocate(this.#stride * (blocks + 1));
    this.image = blocks;
  }

  /** Row by row. The view lasts until the next call of another method. */
  view(block: number): Float64Array {
    return this.#mass.workspace.reals(this.#address(block), LANES * this.#mass.size);
  }

  updateImage(block: number): void {
    this.#mass.runParts(Kernels.multiplyLanes, {
      matrix: this.#mass.address,
      x: this.#address(block),
      y: this.#address(this.image),
    });
  }

  /** The blocks from `target` on become the blocks from `first` on times a matrix. */
  combine(first: number, coefficients: Matrix, target: number): void {
    const { workspace, size } = this.#mass;
    const [count, targetCount] = [coefficients.rows / LANES, coefficients.columns / LANES];
    const factors = new Float64Array(coefficients.size);
    for (let i = 0; i < coefficients.rows; i++) {
      for (let j = 0; j < coefficients.columns; j++)
        factors[(Math.floor(j / LANES) * coefficients.rows + i) * LANES + (j % LANES)] = -coefficients.get(i, j);
    }
    workspace.scoped(() =>
      workspace.runRanges(Kernels.combineLanes, cut(size, TASK_ROWS), {
        ...{ blocks: this.#address(first), count, stride: this.#stride, targets: this.#address(target), targetCount },
        factors: workspace.putReals(factors),
        scratch: workspace.perThread(8 * LANES * LANE_TILE * targetCount),
      }),
    );
  }

  /**
   * Makes a block orthonormal in the mass, to itself and to all before it, by classical Gram-Schmidt and Cholesky QR.
   * The first pass takes only the blocks from `near` on, and passes follow until one cancels nothing.
   */
  orthonormalize(block: number, near: number): Orthonormalization {
    const projections = Matrix.zeros(LANES * block, LANES);
    let factor = Matrix.eye(LANES);
    let isOrthonormal = false;
    this.updateImage(block);
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const first = pass === 0 ? near : 0;
      const removed = this.#project(block, first);
      if (block > first)
        projections.setSubMatrix(
          removed.mmul(factor).add(projections.subMatrix(LANES * first, LANES * block - 1, 0, LANES - 1)),
          LANES * first,
          0,
        );
      if (isOrthonormal && removed.norm() < NEGLIGIBLE) break;
      const gram = this.#products(block, 1);
      const before = gram
        .diag()
        .map((square, l) => square + (block > first ? removed.getColumnVector(l).norm() ** 2 : 0));
      const step = gramFactor(gram, before, pass);
      this.combine(block, step.inverse, block);
      this.updateImage(block);
      factor = step.factor.mmul(factor);
      if (step.isSettled && pass > 0) break;
      isOrthonormal = this.#products(block, 1).sub(Matrix.eye(LANES)).norm() < LANES ** 2 * LEAST_PIVOT;
    }
    return { projections, factor };
  }

  /** Takes from a block its share in the blocks from `first` up to it, and returns that. */
  #project(block: number, first: number): Matrix {
    const shares = this.#products(first, block - first);
    if (block === first) return shares;
    const coefficients = Matrix.zeros(shares.rows + LANES, LANES).setSubMatrix(Matrix.mul(shares, -1), 0, 0);
    this.combine(first, coefficients.setSubMatrix(Matrix.eye(LANES), shares.rows, 0), block);
    this.updateImage(block);
    return shares;
  }

  /** The transposes of some blocks times the image. */
  #products(first: number, count: number): Matrix {
    const { workspace, size } = this.#mass;
    return workspace.scoped(() => {
      const products = workspace.perThread(8 * AREA * count);
      const args = {
        blocks: this.#address(first),
        count,
        stride: this.#stride,
        y: this.#address(this.image),
        products,
      };
      workspace.runRanges(Kernels.laneProducts, cut(size, TASK_ROWS), args);
      const sums = new Float64Array(AREA * count);
      for (const address of workspace.words(products, workspace.threads)) {
        for (const [k, share] of workspace.reals(address >>> 0, sums.length).entries()) sums[k] -= share;
      }
      return Matrix.from1DArray(LANES * count, LANES, sums);
    });
  }

  #address(block: number): number {
    return this.#start + block * this.#stride;
  }
}
