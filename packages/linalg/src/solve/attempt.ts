import type { Factors } from "../direct/factors.js";
import { conjugateGradients } from "../krylov/conjugate-gradients.js";
import { gmres } from "../krylov/gmres.js";
import { type Iteration, type KrylovMethod, residualLimit } from "../krylov/iteration.js";
import type { Preconditioner } from "../operator.js";
import { type Accuracy, type Problem, ROW_ROUNDING } from "./problem.js";
import type { Progress } from "./progress.js";

/** What one preconditioner has made of a problem. */
export interface Attempt extends Accuracy {
  method: KrylovMethod;
  iterations: number;
  /** In the method's own norm. */
  residual: number;
  /** Whether the method and the true residual both say so. */
  converged: boolean;
}

/** No backward error is asked to be smaller than this. */
export const LEAST_BACKWARD_ERROR: number = 4 * ROW_ROUNDING;
/** A round gains up to ten digits on the largest rows, so a few reach even the rows beside a penalty of 1e30. */
const MAX_ROUNDS = 8;
const ROUND_GAIN = 1e-10;
/** As in LAPACK. */
const MAX_REFINEMENTS = 5;

export function backwardGoal(tolerance: number, { loadShare }: Accuracy): number {
  return Math.min(Math.max(tolerance, LEAST_BACKWARD_ERROR), 10 * residualLimit(tolerance) * loadShare);
}

/**
 * Runs a Krylov method from the problem's x and r, whose `energy` is given. A method's own norm sees only the largest
 * rows. So while the backward error is too large, it runs again on the true residual, without the rows that are solved.
 */
export function iterate(
  problem: Problem,
  preconditioner: Preconditioner,
  energy: number,
  tolerance: number,
  progress: Progress,
  mayUseCg: boolean,
): Attempt {
  const { x, r } = problem;
  let method: KrylovMethod = problem.symmetric && mayUseCg ? "cg" : "gmres";
  let [iterations, residual] = [0, 1];
  for (let round = 0, gain = tolerance; ; round++) {
    const reached = x.workspace.scoped(() => {
      const state: Iteration = {
        ...{ operator: problem, preconditioner, x, r, iterations, residual: 1, tolerance: gain },
        ...(round === 0 ? { b: problem.load, energy } : { b: r.sibling().copy(r), energy: 0 }),
        mayGoOn: () => progress.mayGoOn(state),
      };
      progress.restart();
      if (method === "cg" && !x.workspace.scoped(() => conjugateGradients(state))) {
        method = "gmres";
        progress.restart();
      }
      if (method === "gmres") gmres(state, problem.rowSizes());
      iterations = state.iterations;
      if (round === 0) residual = state.residual;
      return state.residual <= gain;
    });
    const accuracy = problem.measure();
    const goal = backwardGoal(tolerance, accuracy);
    const converged = accuracy.backwardError <= goal && residual <= tolerance;
    if (converged || !reached || round + 1 === MAX_ROUNDS || !(accuracy.backwardError > ROW_ROUNDING)) {
      return { ...accuracy, method, iterations, residual, converged };
    }
    gain = Math.max((0.1 * goal) / accuracy.backwardError, ROUND_GAIN);
    problem.measure(true);
  }
}

/**
 * Solves with the factors, and refines while that halves the componentwise backward error (Wilkinson, Skeel). If that
 * is not enough, a Krylov method goes on.
 */
export function solveByFactors(
  problem: Problem,
  factors: Factors,
  hasGuess: boolean,
  tolerance: number,
  progress: Progress,
): Attempt {
  const { x, r } = problem;
  const preconditioner: Preconditioner = { apply: (source, target) => factors.solve(source.values, target.values) };
  let [iterations, error] = [0, hasGuess ? problem.componentwiseError() : Infinity];
  // Any other guess would only add its rounding to the small values.
  if (hasGuess && !(error <= LEAST_BACKWARD_ERROR)) {
    problem.start();
    error = Infinity;
  }
  for (
    let previous = Infinity;
    error > LEAST_BACKWARD_ERROR && 2 * error <= previous && iterations < MAX_REFINEMENTS;
    iterations++
  ) {
    preconditioner.apply(r, r);
    x.combine(1, r, 1);
    problem.updateResidual();
    [previous, error] = [error, problem.componentwiseError()];
  }
  const accuracy = problem.measure();
  const goal = factors.nullity > 0 ? backwardGoal(tolerance, accuracy) : Math.max(tolerance, LEAST_BACKWARD_ERROR);
  const method = factors.definite ? "cg" : "gmres";
  const first: Attempt = {
    ...accuracy,
    method,
    iterations,
    residual: accuracy.backwardError,
    converged: accuracy.backwardError <= goal,
  };
  // With a null space, only the means that are taken from the residual leave something to gain.
  if (first.converged || (factors.nullity > 0 && problem.symmetric)) return first;
  const energy = x.dot(problem.load) + x.dot(r);
  const kept = x.sibling().copy(x);
  const more = iterate(problem, preconditioner, energy, tolerance, progress, factors.definite);
  if (more.converged) return { ...more, iterations: iterations + more.iterations };
  x.copy(kept);
  problem.updateResidual();
  return first;
}
