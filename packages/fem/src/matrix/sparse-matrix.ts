import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { BlockSparseMatrix } from "@curved/linalg";
import { type AssemblyOptions, settle } from "../assembly/assemble.js";
import { refusePlace } from "../assembly/options.js";
import { traverse } from "../assembly/traverse.js";
import { type BilinearForm, trace } from "../form/form.js";
import { isSymmetric } from "../form/symmetry.js";
import { type Layout, layoutOf, type Space } from "../space/layout.js";
import { emptyMatrix } from "./empty-matrix.js";
import { matrixMarket } from "./matrix-market.js";
import { spatialSequence } from "./spatial-sequence.js";

export interface MatrixOptions extends AssemblyOptions {
  /** Default: as found from the form. Set it where symmetry rests on the values of a coefficient, as for a tensor. */
  symmetric?: boolean;
}

/** @internal The values of a matrix, and how they were integrated. */
export interface Assembled {
  entries: BlockSparseMatrix;
  grid: Grid;
  /** The highest degree of a rule over elements; undefined if there are only integrals over faces, edges or points. */
  degree: number | undefined;
  /** Whether its pattern couples the elements on both sides of each face. */
  acrossFaces: boolean;
}

/**
 * The matrix of a bilinear form on a space, with a block for each pair of nodes that share an element, or in a
 * form with inner faces two neighbouring ones. Row i belongs
 * to test function i. Its memory goes back when it is dropped, or at once with `dispose`.
 */
export class SparseMatrix<Of extends Space = LagrangeSpace> {
  readonly space: Of;
  /** @internal */
  readonly layout: Layout;
  #entries: BlockSparseMatrix | undefined;
  #acrossFaces = false;
  #disposed = false;
  /** The elements in the order of their rows. */
  #sequence: Int32Array | undefined;
  #assembled: Assembled | undefined;

  /** Finds the sparsity pattern. `assemble` then gives the values. */
  constructor(space: Of) {
    this.layout = layoutOf(space);
    this.space = space;
    // With a discontinuous field, the form is likely to ask for a wider pattern.
    if (this.layout.fields.every((field) => field.space.continuous)) this.#pattern(false);
  }

  /** The number of rows, and of columns. */
  get size(): number {
    return this.space.size;
  }

  get symmetric(): boolean {
    return this.assembled.entries.symmetric;
  }

  /** The threads that work on it: 1 if it is small. */
  get threads(): number {
    return this.#pattern(false).blocks.workspace.threads;
  }

  /** @internal */
  get assembled(): Assembled {
    this.#requireAlive();
    if (this.#assembled) return this.#assembled;
    throw new CurvedError("INVALID_ARGUMENT", "The matrix has no values: assemble() was not called, or failed");
  }

  /**
   * Replaces the values by those of a form, on the grid as it is now. The pattern, the direct solver's analysis and
   * multigrid's levels are reused.
   */
  assemble(form: BilinearForm<Of>, options: MatrixOptions = {}): this {
    const { layout } = this;
    refusePlace(options);
    requireOptions("assembleMatrix", options, ["degree", "grid", "symmetric"]);
    const { grid, degree } = settle(layout, options);
    const integrals = trace(grid, form, degree, { layout, roles: ["trial", "test"] });
    const symmetric = options.symmetric ?? integrals.every(isSymmetric);
    const entries = this.#pattern(
      integrals.some(({ monomials }) => monomials.some(({ trial, test }) => trial?.outside || test?.outside)),
    );
    const { blocks, permutation } = entries;
    const { workspace } = blocks;
    this.#assembled = undefined;
    entries.reset(symmetric);
    workspace.scoped(() => {
      const sink = { matrix: blocks.address, places: workspace.perThread(4 * blocks.rows), permutation };
      const product = symmetric ? "symmetric matrix" : "matrix";
      for (const integral of integrals)
        traverse(workspace, integral, { product, sink, layout, sequence: this.#sequence });
    });
    const degrees = integrals.filter(({ codim, local }) => codim === 0 && !local).map((integral) => integral.degree);
    const highest = degrees.length > 0 ? Math.max(...degrees) : undefined;
    this.#assembled = { entries, grid, degree: highest, acrossFaces: this.#acrossFaces };
    return this;
  }

  /** Ax, in `out` if that is given. */
  multiply(x: ArrayLike<number>, out: Float64Array = new Float64Array(this.size)): Float64Array {
    return this.assembled.entries.multiply(x, out);
  }

  get(row: number, column: number): number {
    for (const index of [row, column]) requireInteger("An index of the matrix", index, 0, this.size - 1);
    const { entries } = this.assembled;
    const [i, j] = entries.rowsOf(Int32Array.of(row, column));
    return entries.blocks.get(i, j);
  }

  /** The entries of both triangles that are not zero, in compressed sparse rows, for `@curved/linalg` or another library. */
  toCsr(): { offsets: Int32Array; columns: Int32Array; values: Float64Array } {
    return this.assembled.entries.toCsr();
  }

  /** The matrix as a Matrix Market file in coordinate format, without its zeros; the lower triangle if it is symmetric. */
  toMatrixMarket(): Uint8Array {
    return matrixMarket(this.assembled.entries);
  }

  /** Ends its threads and lets go of its memory. */
  dispose(): void {
    this.#entries?.dispose();
    this.#disposed = true;
  }

  #requireAlive(): void {
    if (this.#disposed) throw new CurvedError("INVALID_ARGUMENT", "The matrix was disposed");
  }

  /** The entries, on a new pattern if the present one lacks what is asked for. */
  #pattern(acrossFaces: boolean): BlockSparseMatrix {
    this.#requireAlive();
    if (this.#entries && (this.#acrossFaces || !acrossFaces)) return this.#entries;
    this.#entries?.dispose();
    [this.#entries, this.#assembled] = [undefined, undefined];
    this.#entries = emptyMatrix(this.layout, acrossFaces, () => {
      this.#sequence ??= spatialSequence(this.layout.grid);
      return this.#sequence;
    });
    this.#acrossFaces = acrossFaces;
    return this.#entries;
  }
}

/** `new SparseMatrix(space).assemble(form, options)`. */
export function assembleMatrix<Of extends Space>(
  space: Of,
  form: BilinearForm<Of>,
  options: MatrixOptions = {},
): SparseMatrix<Of> {
  return new SparseMatrix(space).assemble(form, options);
}

export function requireMatrix(what: string, matrix: unknown): void {
  if (!(matrix instanceof SparseMatrix))
    throw new CurvedError("INVALID_ARGUMENT", `${what} needs a matrix from assembleMatrix()`);
}
