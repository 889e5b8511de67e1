import { CurvedError } from "@curved/core";
import { DirectSolver } from "../direct/direct-solver.js";
import type { Factors } from "../direct/factors.js";
import { Kernels, LANES } from "../generated/kernels.js";
import { Vector } from "../runtime/vector.js";
import type { Blocks } from "../sparse/blocks.js";
import { diagonalOf } from "../sparse/entries.js";

/** A shift that is an eigenvalue moves by its step, and the step grows by this factor, a few times. */
const [NUDGE_GROWTH, NUDGES] = [100, 4];

/** The factors of K - σM. */
export interface Shifted {
  shift: number;
  factors: Factors;
}

function rowSums(matrix: Blocks): Float64Array {
  return matrix.workspace.scoped(() => {
    const [ones, sums] = [new Vector(matrix.workspace, matrix.size), new Vector(matrix.workspace, matrix.size)];
    ones.values.fill(1);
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
  readonly #rowSums: { stiffness: Float64Array; mass: Float64Array };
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
    this.#rowSums = { stiffness: rowSums(stiffness), mass: rowSums(mass) };
    const ratios = this.#rowSums.stiffness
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
    throw new CurvedError("INVALID_ARGUMENT", `${message}. Fix the unknowns that neither has an equation for`);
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
    const { stiffness, mass } = this.#rowSums;
    const [errors, largest] = [new Float64Array(LANES), new Float64Array(LANES)];
    for (let row = 0; row < stiffness.length; row++) {
      for (let lane = 0, at = LANES * row; lane < values.length; lane++, at++) {
        const size = stiffness[row] + Math.max(Math.abs(values[lane]), Number.EPSILON * this.scale) * mass[row];
        const residual = Math.abs(kx[at] - values[lane] * mx[at]);
        if (!(residual <= errors[lane] * size)) errors[lane] = residual / size;
        if (Math.abs(vectors[at]) > largest[lane]) largest[lane] = Math.abs(vectors[at]);
      }
    }
    return { values, backwardError: Math.max(...values.map((_, lane) => errors[lane] / largest[lane])) };
  }

  dispose(): void {
    this.#solver.dispose();
  }
}
