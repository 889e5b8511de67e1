import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { BlockSparseMatrix } from "@curved/linalg";
import { type AssemblyOptions, settle } from "../assembly/assemble.js";
import { refusePlace } from "../assembly/options.js";
import { requireSpace } from "../assembly/space.js";
import { traverse } from "../assembly/traverse.js";
import { type BilinearForm, isSymmetric, trace } from "../form/form.js";
import { library } from "../generated/kernels.js";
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
}

/**
 * The matrix of a bilinear form on a space, with a block for each pair of nodes that share an element. Row i belongs
 * to test function i. Its memory goes back when it is dropped, or at once with `dispose`.
 */
export class SparseMatrix {
  readonly space: LagrangeSpace;
  readonly #entries: BlockSparseMatrix;
  /** The elements in the order of their rows. */
  #sequence: Int32Array | undefined;
  #assembled: Assembled | undefined;

  /** Finds the sparsity pattern. `assemble` then gives the values. */
  constructor(space: LagrangeSpace) {
    requireSpace(space);
    const { grid, components, nodeCount, offsets, nodes } = space;
    this.space = space;
    this.#entries = new BlockSparseMatrix({
      blockSize: components,
      nodeCount,
      cliques: { offsets, items: nodes },
      sequence: () => {
        this.#sequence = spatialSequence(grid);
        return this.#sequence;
      },
      entries: (nodes.length * components) ** 2 / grid.size(),
      libraries: [library],
    });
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
    return this.#entries.blocks.workspace.threads;
  }

  /** @internal */
  get assembled(): Assembled {
    // Asking for the blocks tells a disposed matrix apart.
    if (this.#entries.blocks && this.#assembled) return this.#assembled;
    throw new CurvedError("INVALID_ARGUMENT", "The matrix has no values: assemble() was not called, or failed");
  }

  /**
   * Replaces the values by those of a form, on the grid as it is now. The pattern, the direct solver's analysis and
   * multigrid's levels are reused.
   */
  assemble(form: BilinearForm, options: MatrixOptions = {}): this {
    const { space } = this;
    refusePlace(options);
    requireOptions("assembleMatrix", options, ["degree", "grid", "symmetric"]);
    const { grid, degree } = settle(space, options);
    const integrals = trace(grid, form, 2, space.components, degree);
    const symmetric = options.symmetric ?? integrals.every(isSymmetric);
    const entries = this.#entries;
    const { blocks, permutation } = entries;
    const { workspace } = blocks;
    const { nodes, offsets } = space;
    const rows = (element: number, out: Int32Array, at: number): void => {
      for (let n = offsets[element], k = at; n < offsets[element + 1]; n++) out[k++] = permutation[nodes[n]];
    };
    this.#assembled = undefined;
    entries.reset(symmetric);
    workspace.scoped(() => {
      const sink = { matrix: blocks.address, places: workspace.perThread(4 * blocks.rows), rows };
      const product = symmetric ? "symmetric matrix" : "matrix";
      for (const integral of integrals)
        traverse(workspace, integral, { product, sink, space, sequence: this.#sequence });
    });
    const degrees = integrals.filter(({ codim }) => codim === 0).map((integral) => integral.degree);
    this.#assembled = { entries, grid, degree: degrees.length > 0 ? Math.max(...degrees) : undefined };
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
    this.#entries.dispose();
  }
}

/** `new SparseMatrix(space).assemble(form, options)`. */
export function assembleMatrix(space: LagrangeSpace, form: BilinearForm, options: MatrixOptions = {}): SparseMatrix {
  return new SparseMatrix(space).assemble(form, options);
}

export function requireMatrix(what: string, matrix: SparseMatrix): void {
  if (!(matrix instanceof SparseMatrix))
    throw new CurvedError("INVALID_ARGUMENT", `${what} needs a matrix from assembleMatrix()`);
}
