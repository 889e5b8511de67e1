import { ConvergenceError, CurvedError } from "@curved/core";
import type { SolveResult } from "@curved/linalg";
import type { Equations, Iterate } from "./equations.js";
import { Line } from "./line-search.js";

/** One step of Newton's method. */
export interface NewtonStep {
  /** The size of the full correction against that of the solution, in the field where that is largest. */
  correction: number;
  /** The share that was taken of the correction, or after full steps that led nowhere, of the one before them. */
  damping: number;
  /** After the step: the largest share by which an equation must change to hold. */
  backwardError: number;
  linearIterations: number;
}

export interface NewtonSettings {
  tolerance: number;
  maxIterations: number;
  onProgress: ((step: NewtonStep) => void) | undefined;
}

export interface NewtonOutcome {
  u: Float64Array;
  steps: NewtonStep[];
  error: number;
  backwardError: number;
  warnings: string[];
}

/** The full steps that may follow one that raised the residual, and the factor by which they may raise it further. */
const [RELAXED_STEPS, RELAXED_GROWTH] = [10, 10];
/** A correction below this share of the largest of so many before it does not count, as while a zone of contact recedes. */
const [SHRINKING, RECENT_STEPS] = [0.99, 4];
/** For solves of which only the size matters. */
const ROUGH = 1e-3;
/** A backward error up to this is the rounding of the residual's terms. */
const ROUNDING = 64 * Number.EPSILON;
/** A method that stalls with corrections below this has met the rounding of the form itself, as in I + ∇u for tiny u. */
const NOISE = 1e-6;

const ADVICE =
  "Start nearer to a solution with initialGuess, such as that for a smaller load, or check that there is a solution";

/** The line that full steps have left, with the merit of the first and the number that may still follow. */
interface Watch {
  line: Line;
  first: number;
  left: number;
}

function firstIterate(equations: Equations, start: Float64Array): Iterate {
  try {
    return equations.at(start);
  } catch (error) {
    if (error instanceof CurvedError && error.code === "NOT_FINITE")
      error.message +=
        ". If the cause is the first iterate, as for a negative power of u = 0 or of its gradient, give another initialGuess";
    throw error;
  }
}

/** The correction at an iterate. It is undefined if that fails, and `mayFail`. */
function newtonCorrection(equations: Equations, at: Iterate, step: number, mayFail: boolean): SolveResult | undefined {
  try {
    equations.linearizeAt(at);
    return equations.correction(at);
  } catch (error) {
    if (!(error instanceof CurvedError && ["NOT_CONVERGED", "NOT_FINITE"].includes(error.code))) throw error;
    if (mayFail) return undefined;
    error.message = `The Jacobian fails in step ${step} of Newton's method. ${error.message}. If the cause is the iterate, as where a coefficient vanishes for u = 0, give another initialGuess`;
    throw error;
  }
}

/** Measures iterates by the Jacobian as it is. What is below the `floors` of the fields counts as zero. */
function gaugeAt(
  equations: Equations,
  { u, residual }: Iterate,
  floors: readonly number[],
): { backwardError: number; sizeOf(correction: Float64Array): number } {
  const fieldSizes = equations.raised(equations.largest(u).map((size, f) => Math.max(size, floors[f])));
  const largestRatio = (values: ArrayLike<number>, sizes: ArrayLike<number>): number => {
    let largest = 0;
    for (let k = 0; k < values.length; k++)
      if (values[k] !== 0) largest = Math.max(largest, Math.abs(values[k]) / sizes[k]);
    return largest;
  };
  return {
    backwardError: largestRatio(residual, equations.termSizes(fieldSizes)),
    sizeOf: (correction) => largestRatio(equations.largest(correction), fieldSizes),
  };
}

/**
 * Newton's method with a line search and the watchdog of Chamberlain, Powell, Lemaréchal and Pedersen: full steps may
 * raise the residual for a while, as they must when a beam bends, before the search goes back to damp the first of
 * them. It ends when the backward error is within the tolerance, and so is the error that one more correction estimates.
 */
export function newton(
  equations: Equations,
  start: Float64Array,
  { tolerance, maxIterations, onProgress }: NewtonSettings,
): NewtonOutcome {
  const steps: NewtonStep[] = [];
  // What is far below the start is zero for the caller, so that a solution of 0 can be reached.
  const floors = equations.largest(start).map((size) => tolerance * size);
  let iterate = firstIterate(equations, start);
  if (iterate.residual.every((value) => value === 0))
    return { u: start, steps, error: 0, backwardError: 0, warnings: equations.warningsAtRest(iterate) };
  let meanIsNeedless = false;
  const fail = (reason: string): never => {
    const { backwardError, correction } = steps[steps.length - 1];
    throw new ConvergenceError(
      `Newton's method ${reason}. ${meanIsNeedless ? "The Jacobian leaves no such constant open as zeroMean settles: leave that option out" : ADVICE}`,
      steps.length,
      Math.max(backwardError, correction),
    );
  };
  let watch: Watch | undefined;
  let mayRelax = true;
  while (steps.length < maxIterations) {
    const linear = newtonCorrection(equations, iterate, steps.length + 1, watch !== undefined);
    if (linear) meanIsNeedless = equations.needlessMeanWarnings().length > 0;
    const own = linear && new Line(equations, iterate, linear.solution);
    const line = (watch?.line ?? own) as Line;
    const full = own?.step(1);
    const gauge = linear && gaugeAt(equations, full ?? iterate, floors);
    const step = {
      correction: linear && gauge ? gauge.sizeOf(linear.solution) : Infinity,
      damping: 1,
      backwardError: gauge?.backwardError ?? Infinity,
      linearIterations: linear?.iterations ?? 0,
    };
    const record = (): void => {
      steps.push(step);
      onProgress?.(step);
    };

    const isLower = full !== undefined && line.accepts(full, 1);
    const isNoise =
      step.backwardError <= ROUNDING
        ? step.correction <= ROUGH
        : Math.max(step.correction, step.backwardError) <= NOISE;
    const isStalled = isNoise && !(full && own?.accepts(full, 1));
    if (full && linear && gauge && (step.backwardError <= tolerance || isStalled)) {
      const error = gauge.sizeOf(equations.correction(full, ROUGH).solution);
      const reached = Math.max(error, step.backwardError);
      if (reached <= tolerance || (isStalled && reached <= ROUGH)) {
        record();
        const warnings = [...linear.warnings, ...equations.imbalanceWarnings(full)];
        if (reached > tolerance)
          warnings.push(`Rounding keeps the error at ${reached.toExponential(1)}, above the tolerance ${tolerance}.`);
        return { u: full.u, steps, error, backwardError: step.backwardError, warnings };
      }
    }

    if (full && !isLower && mayRelax) watch ??= { line, first: line.merit(full), left: RELAXED_STEPS };
    const recent = Math.max(...steps.slice(-RECENT_STEPS).map(({ correction }) => correction));
    if (watch && !(step.correction < SHRINKING * recent)) watch.left--;
    if (full && isLower) [iterate, watch, mayRelax] = [full, undefined, true];
    else if (full && watch && watch.left >= 0 && line.merit(full) <= RELAXED_GROWTH * watch.first) iterate = full;
    else {
      const found = line.backtrack();
      [iterate, watch, mayRelax] = [found?.next ?? line.from, undefined, false];
      step.damping = found?.damping ?? 0;
      if (linear) step.backwardError = gaugeAt(equations, iterate, floors).backwardError;
    }
    record();
    if (step.damping === 0) fail("found no step that lowers the residual");
  }
  return fail(`did not reach the tolerance ${tolerance}. If its corrections fall, raise maxIterations`);
}
