import { ConvergenceError, CurvedError } from "@curved/core";
import { type DirectCost, DirectSolver } from "../direct/direct-solver.js";
import type { Factors } from "../direct/factors.js";
import { residualLimit } from "../krylov/iteration.js";
import type { Hierarchy } from "../multigrid/hierarchy.js";
import { SinglePrecisionPreconditioner } from "../multigrid/preconditioner.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { areEqual } from "../sparse/lists.js";
import { type Attempt, iterate, LEAST_BACKWARD_ERROR, solveByFactors } from "./attempt.js";
import { changesOver, directBeats, directFits, startsDirect } from "./choice.js";
import type { PreconditionerKind, Settings, SolveResult } from "./options.js";
import { Problem } from "./problem.js";
import { Progress } from "./progress.js";
import { constantOf, type Diagnosis, nullRowsOf, type Singularity } from "./singular.js";

/** A solve, with all that the maker of the matrix knows. Vectors are in the order of the unknowns. */
export interface Request extends Settings {
  load: Float64Array;
  guess: Float64Array | undefined;
  fixed: { unknowns: Int32Array; values: Float64Array };
  /** Constants that the matrix leaves open, and that the caller settles. See `OpenConstants`. */
  open?: { components: readonly number[]; direction: Float64Array };
  /** Whether a singular system that has solutions gives one, with a warning. */
  allowSingular: boolean;
  diagnose: Diagnosis;
  hierarchy?: Hierarchy;
  /** Whether the unknowns fill a volume, so that factors are dear. */
  isSolid: boolean;
}

/** What is kept for one set of fixed unknowns, as of a version of the values. */
interface Kept<Value> {
  value: Value;
  fixed: Int32Array;
  version: number;
}

/** What a preconditioner has made of a request. */
interface Outcome extends Attempt {
  kind: PreconditionerKind;
  solution: Float64Array;
  /** |b - Ax| / |b|. */
  misfit: number;
  progress: Progress;
  /** Whether the smallest values of the solution have no correct digit. */
  unresolved: boolean;
}

/** An equation that is off by this share of its own terms is not solved, however small they are. */
const UNRESOLVED = 1e-2;
/** Small values are worth a factorization up to the time of this many steps, and only to one who asks for many digits. */
const [RESOLVING_STEPS, RESOLVING_TOLERANCE] = [300, 1e-7];
/** From this relative error on, the user hears what rounding may have done. */
const NOTABLE_ERROR = 1e-3;

/** What a matrix keeps from one solve to the next: the analysis, the factors, and the levels of multigrid. */
export class Solver {
  readonly #matrix: BlockSparseMatrix;
  #direct: DirectSolver | undefined;
  #factors: Kept<Factors> | undefined;
  #cycle: (Kept<SinglePrecisionPreconditioner> & { kind: PreconditionerKind }) | undefined;
  /** The version of the values for which the default last had to leave multigrid. */
  #changedOver = -1;

  private constructor(matrix: BlockSparseMatrix) {
    this.#matrix = matrix;
  }

  static of(matrix: BlockSparseMatrix): Solver {
    matrix.solver ??= new Solver(matrix);
    return matrix.solver as Solver;
  }

  /** The analysis is done at the first call. */
  get direct(): DirectSolver {
    this.#direct ??= new DirectSolver(this.#matrix.blocks);
    return this.#direct;
  }

  readonly cost: () => DirectCost = () => this.direct.cost(this.#matrix.blocks.symmetric);

  forget(): void {
    this.#cycle?.value.dispose();
    this.#cycle = undefined;
  }

  dispose(): void {
    this.forget();
    this.#direct?.dispose();
  }

  /** The components whose constants the matrix maps to zero. */
  nullConstants(): number[] {
    const { size, blocks } = this.#matrix;
    return Array.from({ length: blocks.blockSize }, (_, c) => c).filter((c) =>
      nullRowsOf(this.#matrix, new Int32Array(0), constantOf(size, blocks.blockSize, c)).every(Boolean),
    );
  }

  solve(request: Request): SolveResult {
    const fixed = this.#matrix.rowsOf(request.fixed.unknowns);
    const outcome = request.preconditioner
      ? this.#attempt(request.preconditioner, request, fixed)
      : this.#solveByDefault(request, fixed);
    const { kind, solution, method, iterations, residual, backwardError, misfit } = outcome;
    const warnings: string[] = [];
    const singularity = this.#singularity(outcome, request, fixed);
    if (singularity) {
      const named = `The matrix is singular: ${singularity.cause}.`;
      const isSolved =
        outcome.converged ||
        (misfit <= residualLimit(request.tolerance) && backwardError <= NOTABLE_ERROR * outcome.loadShare);
      if (!isSolved)
        throw new ConvergenceError(
          `${named} This right-hand side has no solution. ${singularity.advice}`,
          iterations,
          misfit,
        );
      if (!request.allowSingular)
        throw new ConvergenceError(
          `${named} ${singularity.advice}, or give allowSingular for one of the solutions`,
          iterations,
          misfit,
        );
      const share = outcome.converged
        ? ""
        : `, and only but for a share ${misfit.toExponential(1)} of the right-hand side`;
      warnings.push(`${named} The result is one of many solutions${share}. ${singularity.advice}.`);
    } else if (!outcome.converged) {
      if (!(backwardError <= LEAST_BACKWARD_ERROR && misfit <= residualLimit(request.tolerance)))
        throw this.#failure(outcome, request);
      warnings.push(
        `Rounding keeps the residual at ${residual.toExponential(1)}, above the tolerance ${request.tolerance}.`,
      );
    }
    const error = kind === "direct" ? Number.EPSILON / (this.#factors?.value.smallestSingularValue ?? 1) : 0;
    if (error >= NOTABLE_ERROR)
      warnings.push(
        `The matrix is nearly singular: rounding may cause a relative error of about ${error.toExponential(0)}.`,
      );
    if (outcome.unresolved)
      warnings.push(
        "The solution has values far below the tolerance times its largest one, and those are not resolved.",
      );
    return { solution, preconditioner: kind, method, iterations, residual, backwardError, warnings };
  }

  #solveByDefault(request: Request, fixed: Int32Array): Outcome {
    const { blocks, version } = this.#matrix;
    const hasFactors = this.#factors?.version === version && areEqual(this.#factors.fixed, fixed);
    const stays =
      this.#changedOver === version || (this.#changedOver >= 0 && directBeats(blocks, this.cost, RESOLVING_STEPS));
    let first: Outcome | undefined;
    if (!(hasFactors || (stays && this.cost().fits) || startsDirect(blocks, this.cost))) {
      first = this.#attempt("multigrid", request, fixed);
      const changes = first.converged
        ? first.unresolved && directBeats(blocks, this.cost, RESOLVING_STEPS)
        : !this.#isHopeless(first, request, fixed) && directFits(blocks, this.cost);
      if (!changes) return first;
      this.#changedOver = version;
    }
    try {
      const outcome = this.#attempt("direct", request, fixed);
      return { ...outcome, iterations: outcome.iterations + (first?.iterations ?? 0) };
    } catch (error) {
      // Delayed pivots can outgrow the memory that the analysis found.
      if (!(error instanceof CurvedError && error.code === "LIMIT_EXCEEDED")) throw error;
      return first?.converged ? first : this.#attempt("multigrid", { ...request, preconditioner: "multigrid" }, fixed);
    }
  }

  /** Whether the matrix is known to be singular, and factors that would only confirm it are dear. */
  #isHopeless(outcome: Outcome, request: Request, fixed: Int32Array): boolean {
    return (
      !!this.#singularity(outcome, request, fixed) && !directBeats(this.#matrix.blocks, this.cost, RESOLVING_STEPS)
    );
  }

  #attempt(kind: PreconditionerKind, request: Request, fixed: Int32Array): Outcome {
    const matrix = this.#matrix;
    const { blocks } = matrix;
    const { tolerance, maxIterations, guess } = request;
    const isDefault = !request.preconditioner && kind !== "direct";
    const factors = kind === "direct" ? this.#factorize(fixed) : undefined;
    const cycle = kind === "direct" ? undefined : this.#prepareCycle(kind, request, fixed);
    let isSingular: boolean | undefined;
    const progress = new Progress(maxIterations, (done, remaining) => {
      if (factors) return remaining > maxIterations;
      if (remaining > maxIterations - done) isSingular ??= !!this.#diagnose(request, fixed);
      return (
        !!isSingular ||
        (isDefault && changesOver(blocks, this.cost, { done, remaining, allowed: maxIterations - done }))
      );
    });
    return blocks.workspace.scoped(() => {
      const open = request.open && { ...request.open, direction: matrix.vector(request.open.direction) };
      const problem = new Problem(blocks, matrix.vector(request.load), fixed, request.fixed.values, open);
      const norm = problem.load.norm();
      const energy = blocks.workspace.scoped(() => problem.start(guess && norm > 0 ? matrix.vector(guess) : undefined));
      const method = blocks.symmetric && (factors?.definite ?? true) ? "cg" : "gmres";
      let attempt: Attempt = { method, iterations: 0, residual: 0, backwardError: 0, loadShare: 1, converged: true };
      if (norm > 0 && factors) attempt = solveByFactors(problem, factors, !!guess, tolerance, progress);
      else if (norm > 0 && cycle) attempt = iterate(problem, cycle, energy, tolerance, progress, true);
      const unresolved =
        isDefault &&
        attempt.converged &&
        norm > 0 &&
        tolerance <= RESOLVING_TOLERANCE &&
        problem.componentwiseError() > UNRESOLVED;
      return {
        ...attempt,
        kind,
        progress,
        unresolved,
        misfit: problem.r.norm() / (norm || 1),
        solution: matrix.read(problem.finish()),
      };
    });
  }

  #factorize(fixed: Int32Array): Factors {
    const { blocks, version } = this.#matrix;
    if (this.#factors?.version !== version || !areEqual(this.#factors.fixed, fixed)) {
      this.#factors = undefined;
      this.#factors = { value: this.direct.factorize(blocks, fixed), fixed, version };
    }
    return this.#factors.value;
  }

  #prepareCycle(
    kind: "multigrid" | "jacobi",
    { hierarchy, isSolid }: Request,
    fixed: Int32Array,
  ): SinglePrecisionPreconditioner {
    const { blocks, version, permutation } = this.#matrix;
    let kept = this.#cycle;
    if (kept?.kind !== kind || !areEqual(kept.fixed, fixed) || !kept.value.suitsValues) {
      this.forget();
      this.#matrix.trim();
      const known = hierarchy && { hierarchy, permutation };
      kept = {
        kind,
        fixed,
        version: -1,
        value: new SinglePrecisionPreconditioner(blocks, kind, fixed, { known, isSolid }),
      };
    }
    // If the update fails, nothing half built is kept.
    this.#cycle = undefined;
    if (kept.version !== version) kept.value.update();
    this.#cycle = { ...kept, version };
    return kept.value;
  }

  #diagnose({ diagnose }: Request, fixed: Int32Array, factors?: Factors): Singularity | undefined {
    const matrix = this.#matrix;
    const found = factors && {
      nullity: factors.nullity,
      vector: matrix.blocks.workspace.scoped(() => {
        const vector = matrix.vector();
        vector.values.set(factors.nullVector());
        return matrix.read(vector);
      }),
    };
    return diagnose({ nullRows: (vector) => nullRowsOf(matrix, fixed, vector), found });
  }

  #singularity({ kind, converged }: Outcome, request: Request, fixed: Int32Array): Singularity | undefined {
    if (kind !== "direct")
      return !converged || this.#cycle?.value.maybeSingular ? this.#diagnose(request, fixed) : undefined;
    const factors = this.#factorize(fixed);
    return factors.nullity > (request.open?.components.length ?? 0)
      ? this.#diagnose(request, fixed, factors)
      : undefined;
  }

  /** An error with only such advice as can help. */
  #failure(
    { kind, method, iterations, residual, backwardError, progress }: Outcome,
    { tolerance, maxIterations }: Request,
  ): ConvergenceError {
    const needed = iterations + progress.remaining;
    const advice: string[] = [];
    if (kind === "direct") advice.push("The matrix is too close to singular for double precision");
    else if (directFits(this.#matrix.blocks, this.cost))
      advice.push('Leave the option preconditioner out, or give "direct"');
    else advice.push("The direct solver's factors do not fit in memory");
    if (kind !== "direct" && iterations >= maxIterations && needed < 100 * maxIterations) {
      advice.push(
        `At its present rate it needs about ${Number(needed.toPrecision(2))} iterations, which maxIterations can allow`,
      );
    }
    const name = kind === "direct" ? "The direct solver" : `${method.toUpperCase()} with ${kind}`;
    return new ConvergenceError(
      `${name} did not reach the tolerance ${tolerance}. ${advice.join(". ")}`,
      iterations,
      Math.max(residual, backwardError),
    );
  }
}
