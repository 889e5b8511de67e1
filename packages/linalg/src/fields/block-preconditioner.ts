import type { Hierarchy } from "../multigrid/hierarchy.js";
import type { Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import { couplingMatrix } from "./coupling.js";
import type { Field } from "./field.js";
import { copyOwnBlock } from "./own-block.js";
import { rolesOf } from "./roles.js";
import { placesOf, runStage, type Stage, stageRows } from "./stage.js";
import { weightedMass } from "./weighted-mass.js";

/** Gives the multigrid of a matrix, which that matrix keeps. */
type Multigrid = (
  matrix: BlockSparseMatrix,
  fixed: Int32Array,
  source: { hierarchy?: Hierarchy; isSolid: boolean },
) => Preconditioner;

/** Where the mass matrix gives less than this share of a smooth function back, it needs the help of a Laplacian. */
const WEAK_RESPONSE = 0.1;

/**
 * A block triangular preconditioner (Bramble and Pasciak; Elman, Silvester and Wathen). It solves for the constraints
 * by a weighted mass matrix, and then for each other field by a multigrid cycle. Without constraints it is block Jacobi.
 * For short time steps and Darcy flow, the inverse of a Laplacian is added to that of the mass (Cahouet and Chabard).
 */
export class BlockPreconditioner implements Preconditioner {
  condition: number | undefined;
  readonly coarsest: undefined;
  readonly suitsValues = true;
  readonly #matrix: BlockSparseMatrix;
  readonly #fields: readonly Field[];
  readonly #fixed: Int32Array;
  readonly #multigrid: Multigrid;
  /** By field. An own block is kept with its multigrid. */
  readonly #blocks: (BlockSparseMatrix | undefined)[] = [];
  readonly #masses: (BlockSparseMatrix | undefined)[] = [];
  readonly #laplacians: BlockSparseMatrix[] = [];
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
    const { constraints, schurDiagonal, inverses } = rolesOf(blocks, rowsByField, this.#fixed);
    for (const laplacian of this.#laplacians.splice(0)) laplacian.dispose();
    this.condition = undefined;
    this.#primal = rowsByField.flatMap((rows, f) => (constraints.includes(f) ? [] : this.#ownBlock(f, rows)));
    this.#constraints = constraints.flatMap((f) => {
      const matrix = this.#masses[f] ?? this.#fields[f].mass();
      this.#masses[f] = matrix;
      const rows = stageRows(matrix, rowsByField[f]);
      const mass = {
        matrix,
        rows,
        factor: 1,
        solver: weightedMass(
          matrix,
          Float64Array.from(rows, (row) => schurDiagonal[row]),
        ),
      };
      return [mass, ...this.#laplacian(this.#fields[f], rowsByField[f], mass, inverses)];
    });
  }

  apply(r: Vector, z: Vector): void {
    r.workspace.scoped(() => {
      let rest = r;
      z.values.fill(0);
      if (this.#constraints.length > 0) {
        for (const stage of this.#constraints) runStage(stage, r, z);
        rest = this.#times(this.#cleared(z)).combine(1, r, -1);
      }
      for (const stage of this.#primal) runStage(stage, rest, z);
    });
  }

  dispose(): void {
    for (const matrix of [...this.#blocks, ...this.#masses, ...this.#laplacians]) matrix?.dispose();
  }

  #ownBlock(f: number, fieldRows: Int32Array): Stage {
    const matrix = this.#blocks[f] ?? this.#fields[f].emptyBlock();
    this.#blocks[f] = matrix;
    const rows = stageRows(matrix, fieldRows);
    copyOwnBlock(this.#matrix.blocks, placesOf(rows, this.#matrix.size), matrix);
    return this.#cycle(matrix, rows, this.#fields[f]);
  }

  #cycle(matrix: BlockSparseMatrix, rows: Int32Array, source: Parameters<Multigrid>[2]): Stage {
    const places = placesOf(rows, this.#matrix.size);
    const fixed = this.#fixed.map((row) => places[row]).filter((place) => place >= 0);
    return { matrix, rows, factor: 1, solver: this.#multigrid(matrix, fixed, source) };
  }

  /** The stage that makes up for what the mass misses of a smooth function, if that is much. No equation is known. */
  #laplacian(field: Field, rows: Int32Array, mass: Stage, inverses: Float64Array): Stage[] {
    const smooth = field.smoothFunction();
    // The median does not see the layer at an outlet, where the pressure should vanish and this function does not.
    const shares = this.#response(mass, rows, smooth)
      .map((value, k) => value / smooth[k])
      .sort();
    if (!(shares[shares.length >> 1] < WEAK_RESPONSE)) return [];
    const { offsets, items, weights } = couplingMatrix(
      this.#matrix.blocks,
      placesOf(rows, this.#matrix.size),
      rows.length,
      inverses,
    );
    const sign = Math.sign(weights.reduce((sum, weight) => sum + weight * Math.abs(weight), 0));
    const matrix = BlockSparseMatrix.fromCsr({
      offsets,
      columns: items,
      values: weights.map((weight) => sign * weight),
    });
    this.#laplacians.push(matrix);
    const stage = this.#cycle(matrix, stageRows(matrix, rows), { isSolid: field.isSolid });
    // One step of inverse iteration gives the function the boundary conditions.
    const probe = this.#onRows(rows, smooth, (p, image) => runStage(stage, p, image));
    const along = (values: Float64Array): number => values.reduce((sum, value, k) => sum + value * smooth[k], 0);
    const factor =
      (along(probe) - along(this.#response(mass, rows, probe))) / along(this.#response(stage, rows, probe));
    return Number.isFinite(factor) ? [{ ...stage, factor }] : [];
  }

  /** What a stage gives back of a function of a constraint, from its image under the Schur complement. */
  #response(stage: Stage, rows: Int32Array, coefficients: Float64Array): Float64Array {
    return this.#onRows(rows, coefficients, (p, image) => {
      const [u, force] = [p.sibling(), this.#times(p)];
      for (const primal of this.#primal) runStage(primal, force, u);
      runStage(stage, this.#times(u.combine(1, p, -1)), image);
    });
  }

  /** Applies a map of whole vectors to the coefficients of one field. */
  #onRows(rows: Int32Array, coefficients: Float64Array, map: (p: Vector, image: Vector) => void): Float64Array {
    const matrix = this.#matrix;
    return matrix.blocks.workspace.scoped(() => {
      const [p, image] = [matrix.vector(), matrix.vector()];
      const given = p.values;
      for (let k = 0; k < rows.length; k++) given[rows[k]] = coefficients[k];
      map(this.#cleared(p), image);
      const { values } = image;
      return coefficients.map((_, k) => values[rows[k]]);
    });
  }

  /** Allocates the product with the matrix, in the free rows. */
  #times(x: Vector): Vector {
    const image = x.sibling();
    this.#matrix.blocks.apply(x, image);
    return this.#cleared(image);
  }

  #cleared(x: Vector): Vector {
    const { values } = x;
    for (const row of this.#fixed) values[row] = 0;
    return x;
  }
}
