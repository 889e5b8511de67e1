import { ConvergenceError, CurvedError, requireInteger } from "@curved/core";
import { DiscreteGridViewFunction, type LagrangeSpace } from "@curved/functions";
import { assembleVector } from "../assembly/assemble.js";
import { inner } from "../form/term.js";
import { requireOptions } from "../options.js";
import { checkedVector, SparseMatrix } from "../sparse/sparse-matrix.js";
import { type DirichletCondition, fixedCoefficients } from "./dirichlet.js";
import { conjugateGradients, gmres, type Iteration, recomputeResidual, residualLimit } from "./krylov.js";
import { Operator } from "./operator.js";
import { preconditionerOf } from "./preconditioner.js";

export interface SolveOptions {
  dirichlet?: DirichletCondition | readonly DirichletCondition[];
  /** The relative error in the energy norm (CG) or the relative residual (GMRES) to reach. Default 1e-10. */
  tolerance?: number;
  /** Default 1000. */
  maxIterations?: number;
  /** Coefficients to start from, such as those of the last time step. They are not changed. */
  initialGuess?: ArrayLike<number>;
  /** Default "multigrid". */
  preconditioner?: "multigrid" | "jacobi";
  /** For a form that leaves a constant open: finds the solution with mean 0, for the load less its mean. */
  zeroMean?: boolean;
}

export interface SolveResult {
  solution: DiscreteGridViewFunction;
  /** CG for a symmetric positive definite matrix, and GMRES for any other. */
  method: "cg" | "gmres";
  iterations: number;
  /** What was compared with the tolerance. */
  residual: number;
}

/** Subtracts from each component of `values` the multiple of `direction` that makes it orthogonal to `weights`. */
function project(
  { components }: LagrangeSpace,
  values: Float64Array,
  direction: Float64Array,
  weights: Float64Array,
): void {
  for (let c = 0; c < components; c++) {
    let [part, whole] = [0, 0];
    for (let k = c; k < values.length; k += components) {
      part += weights[k] * values[k];
      whole += weights[k] * direction[k];
    }
    for (let k = c; k < values.length; k += components) values[k] -= (part / whole) * direction[k];
  }
}

/** Iterates until the tolerance is met, or throws. */
function iterate(state: Iteration, symmetric: boolean): SolveResult["method"] {
  const method = symmetric && conjugateGradients(state) ? "cg" : "gmres";
  if (method === "gmres") gmres(state);
  recomputeResidual(state);
  const actual = state.operator.norm(state.r);
  if (state.residual <= state.tolerance && actual <= residualLimit(state)) return method;
  const message =
    `${method.toUpperCase()} did not reach the tolerance ${state.tolerance}. ` +
    "If the matrix is singular, give a Dirichlet condition or zeroMean; otherwise try more iterations or another preconditioner";
  throw new ConvergenceError(message, state.iterations, Math.max(state.residual, actual / state.norm));
}

/**
 * Solves Au = b. The matrix is not changed, and keeps its preconditioner for the next call.
 * @throws ConvergenceError if the tolerance is not met.
 */
export function solve(matrix: SparseMatrix, rightHandSide: ArrayLike<number>, options: SolveOptions = {}): SolveResult {
  if (!(matrix instanceof SparseMatrix))
    throw new CurvedError("INVALID_ARGUMENT", "solve() needs a matrix from assembleMatrix()");
  requireOptions("solve", options, [
    "dirichlet",
    "tolerance",
    "maxIterations",
    "initialGuess",
    "preconditioner",
    "zeroMean",
  ]);
  const {
    dirichlet = [],
    tolerance = 1e-10,
    maxIterations = 1000,
    initialGuess,
    preconditioner = "multigrid",
    zeroMean = false,
  } = options;
  const { system, space, size } = matrix;
  const { engine, ranks, blocks } = system;
  const n = space.components;
  requireInteger("The largest number of iterations", maxIterations, 1);
  if (!(tolerance > 0 && tolerance < 1))
    throw new CurvedError("INVALID_ARGUMENT", `The tolerance must be between 0 and 1, not ${tolerance}`);
  if (preconditioner !== "multigrid" && preconditioner !== "jacobi") {
    throw new CurvedError("INVALID_ARGUMENT", `The preconditioner is "multigrid" or "jacobi", not "${preconditioner}"`);
  }
  let load = checkedVector("The right-hand side", rightHandSide, size);
  const guess = initialGuess && checkedVector("The initial guess", initialGuess, size);
  const given = fixedCoefficients(space, [dirichlet].flat());
  if (zeroMean && given.size > 0)
    throw new CurvedError("INVALID_ARGUMENT", "zeroMean and a Dirichlet condition exclude each other");
  const masses = zeroMean && assembleVector(space, (v) => inner(v, new Array(n).fill(1)));
  if (masses) {
    load = load.slice();
    project(
      space,
      load,
      masses,
      masses.map(() => 1),
    );
  }
  const fixed = Int32Array.from(given.keys(), (k) => ranks[Math.floor(k / n)] * n + (k % n));
  const values = [...given.values()];
  const kept = preconditionerOf(system, preconditioner, fixed);

  return engine.scoped(() => {
    // The iteration finds the part of the solution that is zero at the fixed unknowns.
    const operator = new Operator(system, kept, zeroMean);
    const [b, x, r] = [system.vector(load), system.vector(), system.vector()];
    const setFixed = (factor: number): void => {
      const view = engine.reals(x, size);
      for (let i = 0; i < fixed.length; i++) view[fixed[i]] = factor * values[i];
    };
    if (fixed.length > 0) {
      setFixed(1);
      blocks.multiply(x, r);
      operator.combine(-1, r, 1, b);
    }
    operator.restrict(b);
    const unit = operator.normalize(b);
    const state = { operator, x, r, b, norm: operator.norm(b), tolerance, maxIterations, iterations: 0, residual: 0 };
    if (guess && state.norm > 0) engine.scoped(() => operator.combine(1 / unit, system.vector(guess), 0, x));
    setFixed(0);
    if (guess) recomputeResidual(state);
    else operator.combine(1, b, 0, r);
    const method = state.norm > 0 ? iterate(state, blocks.symmetric) : blocks.symmetric ? "cg" : "gmres";
    if (unit !== 1) operator.combine(0, x, unit, x);
    setFixed(1);
    const coefficients = system.read(x, new Float64Array(size));
    if (masses)
      project(
        space,
        coefficients,
        masses.map(() => 1),
        masses,
      );
    const { iterations, residual } = state;
    return { solution: new DiscreteGridViewFunction(space, coefficients), method, iterations, residual };
  });
}
