import { conjugateGradients } from "../krylov/conjugate-gradients.js";
import type { Iteration } from "../krylov/iteration.js";
import type { Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { diagonalOf } from "../sparse/entries.js";

/** The mass only resembles the Schur complement, so a few steps of CG invert it well enough. */
const [TOLERANCE, MOST_STEPS] = [0.02, 12];

function scale(source: Vector, factors: Float64Array, target: Vector): Vector {
  const [from, to] = [source.values, target.values];
  for (let k = 0; k < to.length; k++) to[k] = factors[k] * from[k];
  return target;
}

/**
 * The inverse of the mass matrix, scaled on both sides to the diagonal of a Schur complement. For Stokes flow that is
 * the pressure's mass over the viscosity (Silvester and Wathen), whatever the units are, and also where it varies.
 */
export function weightedMass(matrix: BlockSparseMatrix, diagonal: Float64Array): Preconditioner {
  const { blocks } = matrix;
  const masses = diagonalOf(blocks);
  const inverses = masses.map((mass) => 1 / mass);
  const mean = diagonal.reduce((sum, entry, k) => sum + entry / masses[k], 0) / diagonal.length || 1;
  const factors = diagonal.map((entry, k) => 1 / Math.sqrt(Math.abs(entry / masses[k] || mean)));
  const signed = factors.map((factor) => Math.sign(mean) * factor);
  return {
    apply(source, x) {
      const r = scale(source, factors, source.sibling());
      x.values.fill(0);
      const state: Iteration = {
        ...{ operator: blocks, x, r, b: r, energy: 0, tolerance: TOLERANCE, iterations: 0, residual: 1 },
        preconditioner: { apply: (from, to) => void scale(from, inverses, to) },
        mayGoOn: () => state.iterations < MOST_STEPS,
      };
      conjugateGradients(state);
      scale(x, signed, x);
    },
  };
}
