import type { Factors } from "../direct/factors.js";
import { type Attempt, iterate, solveByFactors } from "./attempt.js";
import { changesOver } from "./choice.js";
import { conditionByIteration, hasHighContrast } from "./condition.js";
import type { PreconditionerKind } from "./options.js";
import { Problem } from "./problem.js";
import { Progress } from "./progress.js";
import type { Request } from "./request.js";
import { nullRowsOf, type Singularity } from "./singular.js";
import type { SolverState } from "./solver-state.js";

/** What a preconditioner has made of a request. */
export interface Outcome extends Attempt {
  kind: PreconditionerKind;
  solution: Float64Array;
  /** |b - Ax| / |b|. */
  misfit: number;
  /** The further steps that the method would have needed. */
  remaining: number;
  singularity: Singularity | undefined;
  /** The relative error that rounding may cause, as far as the factors, or those of the coarsest level, show it. */
  roundingError: number;
  /** Whether the smallest values of the solution have no correct digit. */
  unresolved: boolean;
}

/** An equation that is off by this share of its own terms is not solved, however small they are. */
const UNRESOLVED = 1e-2;
/** One who asks for fewer digits than this does not expect the smallest values to be right. */
const RESOLVING_TOLERANCE = 1e-7;

function diagnose(
  { matrix }: SolverState,
  request: Request,
  fixed: Int32Array,
  factors?: Factors,
): Singularity | undefined {
  const nullVector = (from: Factors): Float64Array => {
    const vector = matrix.vector();
    vector.values.set(from.nullVector());
    return matrix.read(vector);
  };
  const found = factors && {
    nullity: factors.nullity,
    vector: matrix.blocks.workspace.scoped(() => nullVector(factors)),
  };
  return request.diagnose({ nullRows: (vector) => nullRowsOf(matrix, fixed, vector), found });
}

/** Solves with one preconditioner. The default's multigrid stops early where the direct solver would be faster. */
export function outcomeOf(state: SolverState, kind: PreconditionerKind, request: Request, fixed: Int32Array): Outcome {
  const { matrix } = state;
  const { workspace, symmetric } = matrix.blocks;
  const { tolerance, maxIterations, guess } = request;
  const isDefault = !request.preconditioner && kind !== "direct";
  const factors = kind === "direct" ? state.factors(fixed) : undefined;
  const cycle = kind === "direct" ? undefined : state.cycle(kind, fixed, request);
  const { nullity, smallestSingularValue } = factors ??
    cycle?.coarsest ?? { nullity: Infinity, smallestSingularValue: 1 };
  let diagnosis: { singularity: Singularity | undefined } | undefined;
  const findSingularity = (): Singularity | undefined => {
    diagnosis ??= {
      singularity: diagnose(
        state,
        request,
        fixed,
        nullity > (request.open?.components.length ?? 0) ? factors : undefined,
      ),
    };
    return diagnosis.singularity;
  };
  const progress = new Progress(maxIterations, (done, remaining) => {
    const allowed = maxIterations - done;
    if (remaining > allowed && (factors || findSingularity())) return true;
    return isDefault && changesOver(state, { done, remaining, allowed });
  });

  return workspace.scoped(() => {
    const open = request.open && { ...request.open, direction: matrix.vector(request.open.direction) };
    const problem = new Problem(matrix.blocks, matrix.vector(request.load), fixed, request.fixed.values, open);
    const norm = problem.load.norm();
    const energy = workspace.scoped(() => problem.start(guess && norm > 0 ? matrix.vector(guess) : undefined));
    const method = symmetric && (factors?.definite ?? cycle?.suitsCg) ? "cg" : "gmres";
    let attempt: Attempt = { method, iterations: 0, residual: 0, backwardError: 0, loadShare: 1, converged: true };
    if (norm > 0 && factors) attempt = solveByFactors(problem, factors, !!guess, tolerance, progress);
    else if (norm > 0 && cycle) attempt = iterate(problem, cycle, energy, tolerance, progress, cycle.suitsCg);
    const checksSmallValues = isDefault && attempt.converged && tolerance <= RESOLVING_TOLERANCE;
    const openCount = open?.components.length ?? 0;
    const isTried = kind === "multigrid" && attempt.converged && norm > 0 && openCount === 0;
    if (cycle && isTried && (!symmetric || hasHighContrast(matrix.blocks))) {
      cycle.condition ??= conditionByIteration(matrix.blocks, problem, fixed, cycle, attempt.iterations, cycle.suitsCg);
    }
    // Where the factors have missed a constant that is known to be open, their smallest singular value is its own.
    const error = nullity < openCount ? 0 : Number.EPSILON * (cycle?.condition ?? 1 / smallestSingularValue);
    const maybeSingular = nullity > openCount || error >= 1 / 16 || !(factors || attempt.converged);
    const singularity = maybeSingular ? findSingularity() : undefined;
    // A null vector of the coarsest level that no cause explains is one that multigrid has left out.
    const isLeftOut = !singularity && nullity > openCount && nullity < Infinity && cycle?.condition === undefined;
    return {
      ...attempt,
      kind,
      roundingError: isLeftOut ? 1 : singularity && (cycle || nullity === 0) ? 0 : error,
      remaining: progress.remaining,
      singularity,
      unresolved: checksSmallValues && problem.componentwiseError() > UNRESOLVED,
      misfit: problem.r.norm() / (norm || 1),
      solution: matrix.read(problem.finish()),
    };
  });
}
