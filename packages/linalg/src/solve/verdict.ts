// What is said of an outcome: warnings beside a result, or an error with only such advice as can help.
import { ConvergenceError } from "@curved/core";
import { residualLimit } from "../krylov/iteration.js";
import { LEAST_BACKWARD_ERROR } from "./attempt.js";
import { directFits } from "./choice.js";
import type { Outcome } from "./outcome.js";
import type { Request } from "./request.js";
import type { Singularity } from "./singular.js";
import type { SolverState } from "./solver-state.js";

/** From this relative error on, the user hears what rounding may have done. */
const NOTABLE_ERROR = 1e-3;
const WEAK_CAUSES =
  "Look for a part that is held only weakly, sizes or coefficients that differ by many decades, or a shift near an eigenvalue";
/** A singular system counts as solved only if no equation is off by this share of the largest load. */
const LARGEST_DEFECT = 0.1;
/** More steps than this many times the allowed ones are no advice. */
const MAX_MORE_STEPS = 100;

/** A load that should be balanced often is so only up to the error of its quadrature. That is solved, and said. */
function singularWarning(outcome: Outcome, { cause, advice }: Singularity, request: Request): string {
  const { converged, misfit, backwardError, loadShare, iterations } = outcome;
  const named = `The matrix is singular: ${cause}.`;
  if (!converged && !(misfit <= residualLimit(request.tolerance) && backwardError <= LARGEST_DEFECT * loadShare)) {
    const result = outcome.kind === "direct" ? "This right-hand side has no solution" : "No solution was found";
    throw new ConvergenceError(`${named} ${result}. ${advice}`, iterations, misfit);
  }
  if (!request.allowSingular) {
    throw new ConvergenceError(
      `${named} ${advice}, or give allowSingular for one of the solutions`,
      iterations,
      misfit,
    );
  }
  const share = converged ? "" : `, but for a share ${misfit.toExponential(1)} of the right-hand side`;
  return `${named} The result is one of many solutions${share}. ${advice}.`;
}

function failure(state: SolverState, outcome: Outcome, { tolerance, maxIterations }: Request): ConvergenceError {
  const { kind, method, iterations, residual, backwardError } = outcome;
  const needed = iterations + outcome.remaining;
  const sentences = [
    `${kind === "direct" ? "The direct solver" : `${method.toUpperCase()} with ${kind}`} did not reach the tolerance ${tolerance}`,
  ];
  if (kind === "direct") sentences.push("The matrix is too close to singular for double precision");
  else if (directFits(state)) sentences.push('Leave the option preconditioner out, or give "direct"');
  else sentences.push("The direct solver's factors do not fit in memory");
  if (kind !== "direct" && iterations >= maxIterations && needed < MAX_MORE_STEPS * maxIterations) {
    sentences.push(
      `At its present rate it needs about ${Number(needed.toPrecision(2))} iterations: raise maxIterations`,
    );
  }
  return new ConvergenceError(sentences.join(". "), iterations, Math.max(residual, backwardError));
}

/** @throws ConvergenceError unless the outcome is a solution. */
export function warningsOf(state: SolverState, outcome: Outcome, request: Request): string[] {
  const { singularity, converged, backwardError, misfit, residual, roundingError } = outcome;
  const { tolerance } = request;
  const warnings = singularity ? [singularWarning(outcome, singularity, request)] : [];
  if (!singularity && !converged) {
    if (!(backwardError <= LEAST_BACKWARD_ERROR && misfit <= residualLimit(tolerance)))
      throw failure(state, outcome, request);
    warnings.push(`Rounding keeps the residual at ${residual.toExponential(1)}, above the tolerance ${tolerance}.`);
  }
  if (roundingError >= NOTABLE_ERROR) {
    const effect =
      roundingError < 1
        ? `cause a relative error of about ${roundingError.toExponential(0)}`
        : "have left no digit of the solution right";
    const message = `The matrix is nearly singular: rounding may ${effect}. ${WEAK_CAUSES}`;
    const isUseless =
      roundingError >= 1 && outcome.kind === "direct" && (!request.allowSingular || misfit > residualLimit(tolerance));
    if (isUseless) throw new ConvergenceError(message, outcome.iterations, misfit);
    warnings.push(`${message}.`);
  }
  if (outcome.unresolved) {
    warnings.push("The solution has values far below the tolerance times its largest one, and those are not resolved.");
  }
  return warnings;
}
