import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Factors } from "../direct/factors.js";
import { LANES } from "../generated/kernels.js";
import { randomNumbers } from "../random.js";
import type { Blocks } from "../sparse/blocks.js";
import { Basis } from "./basis.js";

/** A Ritz value this far below the largest is a zero: of a vector that was dropped, or of an infinite eigenvalue. */
const ZERO = 1e-14;

export interface RitzPair {
  /** The eigenvalue of (K - σM)⁻¹M. */
  theta: number;
  /** The norm of its residual, relative to θ. */
  residual: number;
  /** The vector's share in each vector of the basis. */
  coordinates: number[];
}

/**
 * The block Lanczos method for (K - σM)⁻¹M in the inner product of M (Ericsson and Ruhe; Grimes, Lewis and Simon), with
 * full reorthogonalization and the thick restart of Wu and Simon.
 */
export class Lanczos {
  readonly basis: Basis;
  /** The blocks that the operator has been applied to. The next one is ready behind them. */
  blocks: number = 0;
  steps: number = 0;
  /** The operator in the basis, on and above the diagonal. */
  readonly #projected: Matrix;
  /** The share of the next block in the image of the last. */
  #coupling = Matrix.zeros(LANES, LANES);
  /** The first block that the next image has more than rounding of. */
  #near = 0;
  readonly #random = randomNumbers();

  constructor(mass: Blocks, capacity: number) {
    this.basis = new Basis(mass, capacity + 1);
    this.#projected = Matrix.zeros(LANES * capacity, LANES * capacity);
  }

  /** Makes the next block a random one. It comes from the operator, which leaves out fixed and massless unknowns. */
  randomize(factors: Factors): void {
    const { basis, blocks } = this;
    const values = basis.view(blocks);
    for (let k = 0; k < values.length; k++) values[k] = this.#random();
    this.applyOperator(factors, blocks);
    // What is known would drown the rest.
    if (blocks > 0) basis.orthonormalize(blocks, 0);
    if (blocks > 0) this.applyOperator(factors, blocks);
    basis.orthonormalize(blocks, 0);
  }

  applyOperator(factors: Factors, block: number): void {
    const { basis } = this;
    basis.updateImage(block);
    factors.solve(basis.view(basis.image), basis.view(block));
  }

  step(factors: Factors): void {
    const { basis, blocks } = this;
    factors.solve(basis.view(basis.image), basis.view(blocks + 1));
    const { projections, factor } = basis.orthonormalize(blocks + 1, this.#near);
    this.#projected.setSubMatrix(projections, 0, LANES * blocks);
    this.#coupling = factor;
    this.#near = blocks;
    this.blocks++;
    this.steps++;
  }

  /** Whether the basis spans an invariant subspace, so that steps add nothing. */
  get isExhausted(): boolean {
    return this.#coupling.norm() === 0;
  }

  ritzPairs(): RitzPair[] {
    const size = LANES * this.blocks;
    const symmetric = new Matrix(size, size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) symmetric.set(i, j, this.#projected.get(Math.min(i, j), Math.max(i, j)));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
    const largest = Math.max(...realEigenvalues.map(Math.abs));
    const tails = this.#coupling.mmul(eigenvectorMatrix.subMatrix(size - LANES, size - 1, 0, size - 1));
    return realEigenvalues
      .map((theta, k) => ({
        theta,
        residual: Math.hypot(...tails.getColumn(k)) / Math.abs(theta),
        coordinates: eigenvectorMatrix.getColumn(k),
      }))
      .filter(({ theta }) => Math.abs(theta) > ZERO * largest);
  }

  /** Replaces the basis by some Ritz vectors, in their order. The next block stays. */
  restart(kept: readonly RitzPair[]): void {
    const { basis } = this;
    const blocks = Math.ceil(kept.length / LANES);
    const rotation = Matrix.zeros(LANES * this.blocks, LANES * blocks);
    this.#projected.fill(0);
    for (const [k, { theta, coordinates }] of kept.entries()) {
      rotation.setColumn(k, coordinates);
      this.#projected.set(k, k, theta);
    }
    if (blocks > 0) basis.combine(0, rotation, 0);
    basis.view(blocks).set(basis.view(this.blocks));
    this.blocks = blocks;
    this.#near = 0;
  }
}
