import { type DirectCost, DirectSolver } from "../direct/direct-solver.js";
import type { Factors } from "../direct/factors.js";
import { BlockPreconditioner } from "../fields/block-preconditioner.js";
import { SinglePrecisionPreconditioner } from "../multigrid/preconditioner.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { areEqual } from "../sparse/lists.js";
import type { Request } from "./request.js";

type Cycle = SinglePrecisionPreconditioner | BlockPreconditioner;

/** What is kept for one set of fixed rows, as of a version of the values. */
interface Kept<Value> {
  value: Value;
  fixed: Int32Array;
  version: number;
}

/** What a matrix keeps from one solve to the next: the analysis, the factors, and the levels of multigrid. */
export class SolverState {
  readonly matrix: BlockSparseMatrix;
  /** The version of the values for which the default last had to leave multigrid, or -1. */
  changedOver: number = -1;
  #direct: DirectSolver | undefined;
  #factors: Kept<Factors> | undefined;
  #cycle: (Kept<Cycle> & { kind: string }) | undefined;

  private constructor(matrix: BlockSparseMatrix) {
    this.matrix = matrix;
  }

  static of(matrix: BlockSparseMatrix): SolverState {
    matrix.solver ??= new SolverState(matrix);
    return matrix.solver as SolverState;
  }

  /** The first call does the analysis. */
  cost(): DirectCost {
    return this.#analysed.cost(this.matrix.blocks.symmetric);
  }

  hasFactors(fixed: Int32Array): boolean {
    return this.#factors?.version === this.matrix.version && areEqual(this.#factors.fixed, fixed);
  }

  factors(fixed: Int32Array): Factors {
    if (this.#factors && this.hasFactors(fixed)) return this.#factors.value;
    const { blocks, version } = this.matrix;
    this.#factors = undefined;
    this.#factors = { value: this.#analysed.factorize(blocks, fixed), fixed, version };
    return this.#factors.value;
  }

  /** Built or brought up to date. It must not be asked for within a scope of the workspace. */
  cycle(
    kind: "multigrid" | "jacobi",
    fixed: Int32Array,
    { hierarchy, isSolid, fields }: Pick<Request, "hierarchy" | "isSolid" | "fields">,
  ): Cycle {
    const { blocks, version, permutation } = this.matrix;
    let kept = this.#cycle;
    if (kept?.kind !== kind || !areEqual(kept.fixed, fixed) || !kept.value.suitsValues) {
      this.forget();
      this.matrix.trim();
      const source = { known: hierarchy && { hierarchy, permutation }, isSolid };
      const value =
        fields && kind === "multigrid"
          ? new BlockPreconditioner(this.matrix, fields, fixed, (own, held, field) =>
              SolverState.of(own).cycle(kind, held, field),
            )
          : new SinglePrecisionPreconditioner(blocks, kind, fixed, source);
      kept = { kind, fixed, version: -1, value };
    }
    // If the update fails, nothing half built is kept.
    this.#cycle = undefined;
    if (kept.version !== version) kept.value.update();
    this.#cycle = { ...kept, version };
    return kept.value;
  }

  forget(): void {
    this.#cycle?.value.dispose();
    this.#cycle = undefined;
  }

  dispose(): void {
    this.forget();
    this.#direct?.dispose();
  }

  get #analysed(): DirectSolver {
    this.#direct ??= new DirectSolver(this.matrix.blocks);
    return this.#direct;
  }
}
