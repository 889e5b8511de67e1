import { ConvergenceError, CurvedError, requireInteger, requireOptions } from "@curved/core";
import { conjugateGradients } from "../krylov/conjugate-gradients.js";
import { gmres } from "../krylov/gmres.js";
import { type Iteration, residualLimit } from "../krylov/iteration.js";
import type { Operator, Preconditioner } from "../operator.js";
import { Vector } from "../runtime/vector.js";
import { Workspace } from "../runtime/workspace.js";
import { checkedVector } from "../sparse/csr.js";
import { type IterationOptions, type SolveResult, settingsOf } from "./options.js";

export interface OperatorOptions extends IterationOptions {
  /** Default: none. */
  preconditioner?: Preconditioner;
}

const IDENTITY: Preconditioner = { apply: (r, z) => z.copy(r) };

/**
 * Solves Ax = b for an operator that has no matrix, by CG or GMRES. Its rows should be of like size: without entries,
 * only the norm of the true residual can be checked.
 *
 * @example
 * const doubling = { size: 2, symmetric: true, apply: (x: Vector, y: Vector) => void y.combine(2, x, 0) };
 * solveOperator(doubling, [2, 4]).solution; // [1, 2]
 */
export function solveOperator(
  operator: Operator,
  rightHandSide: ArrayLike<number>,
  options: OperatorOptions = {},
): Pick<SolveResult, "solution" | "method" | "iterations" | "residual"> {
  requireOptions("solveOperator", options, ["tolerance", "maxIterations", "initialGuess", "preconditioner"]);
  const { preconditioner = IDENTITY, initialGuess } = options;
  const { tolerance, maxIterations } = settingsOf({ ...options, preconditioner: undefined });
  if (
    typeof operator?.apply !== "function" ||
    typeof preconditioner?.apply !== "function" ||
    typeof operator === "function"
  ) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "An operator is { size, symmetric, apply(x, y) }, and a preconditioner { apply(r, z) }",
    );
  }
  const { size } = operator;
  requireInteger("The size of an operator", size, 1);
  const workspace = new Workspace(1);
  const [b, x, r] = [0, 1, 2].map(() => new Vector(workspace, size));
  b.values.set(checkedVector("The right-hand side", rightHandSide, size));
  const norm = b.norm();
  if (initialGuess && norm > 0) x.values.set(checkedVector("The initial guess", initialGuess, size));
  const updateResidual = (): Vector => {
    operator.apply(x, r);
    return r.combine(1, b, -1);
  };
  const energy = x.dot(b) + x.dot(updateResidual());
  const state: Iteration = {
    operator,
    preconditioner,
    x,
    r,
    b,
    energy,
    tolerance,
    iterations: 0,
    residual: 1,
    mayGoOn: () => state.iterations < maxIterations,
  };
  const method = operator.symmetric && conjugateGradients(state) ? "cg" : "gmres";
  if (method === "gmres") gmres(state);
  const { iterations, residual } = state;
  if (norm === 0) return { solution: new Float64Array(size), method, iterations, residual: 0 };
  const misfit = updateResidual().norm() / norm;
  if (residual <= tolerance && misfit <= 10 * residualLimit(tolerance))
    return { solution: x.values.slice(), method, iterations, residual };
  throw new ConvergenceError(
    `${method.toUpperCase()} did not reach the tolerance ${tolerance}`,
    iterations,
    Math.max(residual, misfit),
  );
}
