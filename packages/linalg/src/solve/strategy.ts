import { CurvedError } from "@curved/core";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { directFits, directIsAffordable, directIsComparable, startsDirect } from "./choice.js";
import type { SolveResult } from "./options.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import type { Request } from "./request.js";
import { SolverState } from "./solver-state.js";
import { warningsOf } from "./verdict.js";

/** Where rounding can cause this error, the error of an iteration can hide in a tiny residual. */
const DOUBTFUL_ERROR = 1e-4;

function isTooLarge(error: unknown): error is CurvedError {
  return error instanceof CurvedError && error.code === "LIMIT_EXCEEDED";
}

/** Whether the factors would mend enough of what multigrid has left for what they cost. */
function gainsByFactors(state: SolverState, { converged, singularity, roundingError, unresolved }: Outcome): boolean {
  if (!converged && !singularity) return directFits(state);
  if (!converged || roundingError > DOUBTFUL_ERROR) return directIsAffordable(state);
  return unresolved && directIsComparable(state);
}

/** Multigrid unless the direct solver is cheap, and the direct solver after all if multigrid does not serve. */
function defaultOutcome(state: SolverState, request: Request, fixed: Int32Array): Outcome {
  const first =
    state.hasFactors(fixed) || startsDirect(state, !!request.fields)
      ? undefined
      : outcomeOf(state, "multigrid", request, fixed);
  if (first) {
    if (!gainsByFactors(state, first)) return first;
    state.changedOver = state.matrix.version;
  }
  try {
    const outcome = outcomeOf(state, "direct", request, fixed);
    return { ...outcome, iterations: outcome.iterations + (first?.iterations ?? 0) };
  } catch (error) {
    // Delayed pivots can outgrow the memory that the analysis found.
    if (!isTooLarge(error)) throw error;
    return first?.converged ? first : outcomeOf(state, "multigrid", { ...request, preconditioner: "multigrid" }, fixed);
  }
}

export function solveRequest(matrix: BlockSparseMatrix, request: Request): SolveResult {
  const state = SolverState.of(matrix);
  const fixed = matrix.rowsOf(request.fixed.unknowns);
  const { preconditioner } = request;
  try {
    const outcome = preconditioner
      ? outcomeOf(state, preconditioner, request, fixed)
      : defaultOutcome(state, request, fixed);
    const { kind, solution, method, iterations, residual, backwardError } = outcome;
    const warnings = warningsOf(state, outcome, request);
    return { solution, preconditioner: kind, method, iterations, residual, backwardError, warnings };
  } catch (error) {
    if (isTooLarge(error) && preconditioner === "direct")
      error.message += '. Multigrid needs far less: leave out preconditioner: "direct"';
    throw error;
  }
}
