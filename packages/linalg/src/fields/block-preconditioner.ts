import type { Hierarchy } from "../multigrid/hierarchy.js";
import type { Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { range } from "../sparse/lists.js";
import type { Field, FieldSolver } from "./field.js";
import { copyOwnBlock } from "./own-block.js";
import { schurDiagonals } from "./roles.js";
import { weightedMass } from "./weighted-mass.js";

/** Gives the multigrid of a matrix, which that matrix keeps. */
type Multigrid = (
  matrix: BlockSparseMatrix,
  fixed: Int32Array,
  source: { hierarchy: Hierarchy; isSolid: boolean },
) => Preconditioner;

interface Stage {
  solver: FieldSolver;
  /** The row of the whole matrix for each of the solver's. */
  rows: Int32Array;
}

/**
 * A block triangular preconditioner (Bramble and Pasciak; Elman, Silvester and Wathen). It solves for the constraints
 * by a weighted mass matrix, and then for each other field by a multigrid cycle. Without constraints it is block Jacobi.
 */
export class BlockPreconditioner implements Preconditioner {
  condition: number | undefined;
  readonly coarsest: undefined;
  readonly suitsValues = true;
  readonly #matrix: BlockSparseMatrix;
  readonly #fields: readonly Field[];
  readonly #fixed: Int32Array;
  readonly #multigrid: Multigrid;
  /** By field: its own block, kept with its multigrid, and its mass. */
  readonly #blocks: (BlockSparseMatrix | undefined)[] = [];
  readonly #masses: (BlockSparseMatrix | undefined)[] = [];
  #constraints: Stage[] = [];
  #primal: Stage[] = [];

  constructor(matrix: BlockSparseMatrix, fields: readonly Field[], fixed: Int32Array, multigrid: Multigrid) {
    this.#matrix = matrix;
    this.#fields = fields;
    this.#fixed = fixed;
    this.#multigrid = multigrid;
  }

  /** Whether it is symmetric if the matrix is. */
  get suitsCg(): boolean {
    return this.#constraints.length === 0;
  }

  /** Takes up the values of the matrix. */
  update(): void {
    const { blocks, permutation } = this.#matrix;
    const rowsByField = this.#fields.map(({ offset, size }) => permutation.subarray(offset, offset + size));
    const diagonals = schurDiagonals(blocks, rowsByField, this.#fixed);
    [this.condition, this.#constraints, this.#primal] = [undefined, [], []];
    this.#fields.forEach((field, f) => {
      const diagonal = diagonals[f];
      const kept = diagonal ? this.#masses : this.#blocks;
      const matrix = kept[f] ?? (diagonal ? field.mass() : field.emptyBlock());
      kept[f] = matrix;
      const [rows, places] = [new Int32Array(field.size), new Int32Array(blocks.size).fill(-1)];
      const ordered = new Float64Array(field.size);
      matrix.rowsOf(range(field.size)).forEach((place, k) => {
        rows[place] = rowsByField[f][k];
        places[rows[place]] = place;
        if (diagonal) ordered[place] = diagonal[k];
      });
      if (diagonal) {
        this.#constraints.push({ rows, solver: weightedMass(matrix, ordered) });
        return;
      }
      copyOwnBlock(blocks, places, matrix);
      const fixed = this.#fixed.map((row) => places[row]).filter((place) => place >= 0);
      const cycle = this.#multigrid(matrix, fixed, field);
      this.#primal.push({ rows, solver: { matrix, apply: (r, z) => cycle.apply(r, z) } });
    });
  }

  apply(r: Vector, z: Vector): void {
    r.workspace.scoped(() => {
      let rest = r;
      if (this.#constraints.length > 0) {
        z.values.fill(0);
        for (const stage of this.#constraints) this.#run(stage, r, z);
        this.#clearFixed(z);
        rest = r.sibling();
        this.#matrix.blocks.apply(z, rest);
        this.#clearFixed(rest.combine(1, r, -1));
      }
      for (const stage of this.#primal) this.#run(stage, rest, z);
    });
  }

  dispose(): void {
    for (const matrix of [...this.#blocks, ...this.#masses]) matrix?.dispose();
  }

  #run({ solver, rows }: Stage, r: Vector, z: Vector): void {
    const { matrix } = solver;
    matrix.blocks.workspace.scoped(() => {
      const [source, target] = [matrix.vector(), matrix.vector()];
      gather(r.values, rows, source.values);
      solver.apply(source, target);
      scatter(target.values, rows, z.values);
    });
  }

  #clearFixed({ values }: Vector): void {
    for (const row of this.#fixed) values[row] = 0;
  }
}

function gather(whole: Float64Array, rows: Int32Array, own: Float64Array): void {
  for (let k = 0; k < rows.length; k++) own[k] = whole[rows[k]];
}

function scatter(own: Float64Array, rows: Int32Array, whole: Float64Array): void {
  for (let k = 0; k < rows.length; k++) whole[rows[k]] = own[k];
}
