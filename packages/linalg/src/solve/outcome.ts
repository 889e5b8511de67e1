import type { Factors } from "../direct/factors.js";
import { type Attempt, iterate, solveByFactors } from "./attempt.js";
import { changesOver } from "./choice.js";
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
  /** Of the scaled matrix, as far as factors show it. */
  smallestSingularValue: number;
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
    diagnosis ??= { singularity: diagnose(state, request, fixed, factors) };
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
    const method = symmetric && (factors?.definite ?? true) ? "cg" : "gmres";
    let attempt: Attempt = { method, iterations: 0, residual: 0, backwardError: 0, loadShare: 1, converged: true };
    if (norm > 0 && factors) attempt = solveByFactors(problem, factors, !!guess, tolerance, progress);
    else if (norm > 0 && cycle) attempt = iterate(problem, cycle, energy, tolerance, progress, true);
    const checksSmallValues = isDefault && attempt.converged && tolerance <= RESOLVING_TOLERANCE;
    const maybeSingular = nullity > (open?.components.length ?? 0) || !(factors || attempt.converged);
    return {
      ...attempt,
      kind,
      smallestSingularValue,
      remaining: progress.remaining,
      singularity: maybeSingular ? findSingularity() : undefined,
      unresolved: checksSmallValues && problem.componentwiseError() > UNRESOLVED,
      misfit: problem.r.norm() / (norm || 1),
      solution: matrix.read(problem.finish()),
    };
  });
}
