import { CurvedError } from "@curved/core";
import { DirectSolver } from "../direct/direct-solver.js";
import type { Factors } from "../direct/factors.js";
import { Kernels, LANES } from "../generated/kernels.js";
import { Vector } from "../runtime/vector.js";
import type { Blocks } from "../sparse/blocks.js";
import { diagonalOf } from "../sparse/entries.js";
import { range } from "../sparse/lists.js";

/** A shift that is an eigenvalue moves by its step, and the step grows by this factor, a few times. */
const [NUDGE_GROWTH, NUDGES] = [100, 4];

/** The factors of K - σM. */
export interface Shifted {
  shift: number;
  factors: Factors;
}

function rowSums(matrix: Blocks, columns: Int32Array): Float64Array {
  return matrix.workspace.scoped(() => {
    const [ones, sums] = [new Vector(matrix.workspace, matrix.size), new Vector(matrix.workspace, matrix.size)];
    const { values } = ones;
    for (const k of columns) values[k] = 1;
    matrix.applyAbsolute(ones, sums);
    return sums.values.slice();
  });
}

/** Kx = λMx on the unknowns that are not fixed, for symmetric matrices of one pattern. */
export class Pencil {
  readonly mass: Blocks;
  /** Of the rows' sizes in K over their masses: the median, about the top of the spectrum, and the largest. */
  readonly scale: number;
  readonly bound: number;
  readonly #stiffness: Blocks;
  readonly #fixed: Int32Array;
  /** The rows that have one unit, the sums of the magnitudes in their columns, and their size in a vector of mass 1. */
  readonly #groups: { rows: Int32Array; stiffness: Float64Array; mass: Float64Array; amplitude: number }[];
  readonly #solver: DirectSolver;
  readonly #values: Float64Array;

  constructor(stiffness: Blocks, mass: Blocks, fixed: Int32Array) {
    const masses = diagonalOf(mass);
    for (const k of fixed) masses[k] = 0;
    if (masses.some((entry) => entry < 0) || !masses.some((entry) => entry > 0)) {
      const message =
        "The mass matrix must be positive, or semidefinite and not zero on the free unknowns, unlike its diagonal";
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
    this.mass = mass;
    this.#stiffness = stiffness;
    this.#fixed = fixed;
    const { components } = stiffness;
    const groups = components.isLabelled
      ? Array.from({ length: components.count }, (_, c) => components.rows(c))
      : [range(mass.size)];
    this.#groups = groups.map((rows) => {
      const sums = rowSums(mass, rows);
      const total = rows.reduce((sum, row) => sum + sums[row], 0);
      return { rows, stiffness: rowSums(stiffness, rows), mass: sums, amplitude: total > 0 ? total ** -0.5 : 0 };
    });
    const ratios = rowSums(stiffness, range(mass.size))
      .map((sum, k) => sum / masses[k])
      .filter((ratio) => ratio > 0 && ratio < Infinity)
      .sort();
    this.scale = ratios[ratios.length >> 1] ?? 1;
    this.bound = ratios.at(-1) ?? 1;
    this.#solver = new DirectSolver(stiffness);
    this.#values = new Float64Array(stiffness.entries);
  }

  /** Earlier factors end. Their negative pivots count the eigenvalues below the shift, but for a constant. */
  factorize(shift: number): Factors {
    const { rows, blockSize, pattern, lower: stiffness } = this.#stiffness;
    const [mass, values] = [this.mass.lower, this.#values];
    for (let k = 0; k < values.length; k++) values[k] = stiffness[k] - shift * mass[k];
    return this.#solver.factorize(
      { rows, blockSize, pattern, symmetric: true, lower: values, upper: values },
      this.#fixed,
    );
  }

  /** At the shift, or lower by `step` or more if that is an eigenvalue. */
  factorizeNear(first: number, step: number): Shifted {
    for (let nudge = 0, shift = first; nudge <= NUDGES; shift -= step * NUDGE_GROWTH ** nudge++) {
      const factors = this.factorize(shift);
      if (factors.nullity === 0) return { shift, factors };
    }
    const message = "The stiffness and the mass matrix map the same vector to zero, so every number is an eigenvalue";
    throw new CurvedError(
      "INVALID_ARGUMENT",
      `${message}. Fix the unknowns that neither has an equation for, or name a field with an open constant in zeroMean`,
    );
  }

  /**
   * For some of eight vectors side by side: their Rayleigh quotients, and the largest share by which an equation must
   * change to hold for them.
   */
  measure(x: Float64Array, count: number): { values: number[]; backwardError: number } {
    const vectors = x.slice();
    const [kx, mx] = [this.#stiffness, this.mass].map((matrix) => {
      const { workspace } = matrix;
      return workspace.scoped(() => {
        const args = {
          matrix: matrix.address,
          x: workspace.putReals(vectors),
          y: workspace.reserve(8 * vectors.length),
        };
        matrix.runParts(Kernels.multiplyLanes, args);
        return workspace.reals(args.y, vectors.length).slice();
      });
    });
    for (const k of this.#fixed) for (const image of [kx, mx]) image.fill(0, LANES * k, LANES * (k + 1));
    const [energies, squares] = [new Float64Array(LANES), new Float64Array(LANES)];
    for (let at = 0; at < vectors.length; at++) {
      energies[at % LANES] += vectors[at] * kx[at];
      squares[at % LANES] += vectors[at] * mx[at];
    }
    const values = Array.from({ length: count }, (_, lane) => energies[lane] / squares[lane]);
    const errors = values.map((value, lane) => {
      const [sizes, factor] = [
        new Float64Array(this.mass.size),
        Math.max(Math.abs(value), Number.EPSILON * this.scale),
      ];
      for (const { rows, stiffness, mass, amplitude } of this.#groups) {
        // A field that has no part in a mode is rounding, with no size of its own.
        let largest = amplitude * Math.sqrt(squares[lane]);
        for (let i = 0; i < rows.length; i++) largest = Math.max(largest, Math.abs(vectors[LANES * rows[i] + lane]));
        for (let row = 0; row < sizes.length; row++) sizes[row] += largest * (stiffness[row] + factor * mass[row]);
      }
      let error = 0;
      for (let row = 0, at = lane; row < sizes.length; row++, at += LANES) {
        const residual = Math.abs(kx[at] - value * mx[at]);
        if (!(residual <= error * sizes[row])) error = Math.max(error, residual / sizes[row]);
      }
      return error;
    });
    return { values, backwardError: Math.max(...errors) };
  }

  dispose(): void {
    this.#solver.dispose();
  }
}
