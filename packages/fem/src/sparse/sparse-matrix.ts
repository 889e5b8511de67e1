import { CurvedError, requireInteger } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { type AssemblyOptions, settle } from "../assembly/assemble.js";
import { traverse } from "../assembly/traverse.js";
import { type BilinearForm, isSymmetric, trace } from "../form/form.js";
import { requireOptions } from "../options.js";
import { matrixMarket } from "./matrix-market.js";
import { System } from "./system.js";

export interface MatrixOptions extends AssemblyOptions {
  /** Default: as found from the form. Set it where symmetry rests on the values of a coefficient, as for a tensor. */
  symmetric?: boolean;
}

/** The coefficients of a space as a `Float64Array`, after a check of their number and values. */
export function checkedVector(what: string, vector: ArrayLike<number>, size: number): Float64Array {
  if (vector?.length !== size) {
    throw new CurvedError("DIMENSION_MISMATCH", `${what} has ${vector?.length ?? "no"} entries, and needs ${size}`);
  }
  const values = vector instanceof Float64Array ? vector : Float64Array.from(vector);
  for (let i = 0; i < size; i++) {
    if (!Number.isFinite(values[i])) throw new CurvedError("NOT_FINITE", `${what} has ${vector[i]} at ${i}`);
  }
  return values;
}

/**
 * The matrix of a bilinear form on a space, with a block for each pair of nodes that share an element. Row i belongs
 * to test function i. Its memory goes back when it is dropped, or at once with `dispose`.
 */
export class SparseMatrix {
  readonly space: LagrangeSpace;
  #system: System | undefined;
  #assembled = false;

  /** Finds the sparsity pattern. `assemble` then gives the values. */
  constructor(space: LagrangeSpace) {
    settle(space, {});
    this.space = space;
    this.#system = new System(space);
  }

  /** The number of rows, and of columns. */
  get size(): number {
    return this.space.size;
  }

  get symmetric(): boolean {
    return this.system.blocks.symmetric;
  }

  /** The threads that work on it: 1 if it is small. */
  get threads(): number {
    return this.#existing.engine.threads;
  }

  /** @internal */
  get system(): System {
    const system = this.#existing;
    if (this.#assembled) return system;
    throw new CurvedError("INVALID_ARGUMENT", "The matrix has no values: assemble() was not called, or failed");
  }

  /** Replaces the values by those of a form, on the grid as it is now. The pattern and the solver's levels are reused. */
  assemble(form: BilinearForm, options: MatrixOptions = {}): this {
    const { space } = this;
    requireOptions("a matrix", options, ["degree", "grid", "symmetric"]);
    const { grid, degree } = settle(space, options);
    const integrals = trace(grid, form, 2, space.components, degree);
    const symmetric = options.symmetric ?? integrals.every(isSymmetric);
    const system = this.#existing;
    const { engine, blocks, ranks, sequence } = system;
    const { nodes, offsets } = space;
    const rows = (element: number, out: Int32Array, at: number): void => {
      for (let n = offsets[element], k = at; n < offsets[element + 1]; n++) out[k++] = ranks[nodes[n]];
    };
    this.#assembled = false;
    system.reset(symmetric);
    engine.scoped(() => {
      const sink = { matrix: blocks.address, places: engine.perThread(4 * blocks.rows), rows };
      const product = symmetric ? "symmetric matrix" : "matrix";
      for (const integral of integrals) traverse(engine, integral, { product, sink, space, sequence });
    });
    this.#assembled = true;
    return this;
  }

  /** Ax, in `out` if that is given. */
  multiply(x: ArrayLike<number>, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const { system } = this;
    if (out.length !== this.size) checkedVector("The result", out, this.size);
    return system.engine.scoped(() => {
      const [source, target] = [system.vector(checkedVector("The vector", x, this.size)), system.vector()];
      system.blocks.multiply(source, target);
      return system.read(target, out);
    });
  }

  get(row: number, column: number): number {
    for (const index of [row, column]) requireInteger("An index of the matrix", index, 0, this.size - 1);
    const { blocks, ranks } = this.system;
    const n = blocks.components;
    const [i, j] = [row, column].map((index) => ranks[Math.floor(index / n)]);
    const { offsets, items } = blocks.pattern;
    const first = offsets[Math.max(i, j)];
    const k = items.subarray(first, offsets[Math.max(i, j) + 1]).indexOf(Math.min(i, j));
    if (k < 0) return 0;
    const [values, a, b] = j <= i ? [blocks.lower, row % n, column % n] : [blocks.upper, column % n, row % n];
    return values[((first + k) * n + a) * n + b];
  }

  /** The matrix as a Matrix Market file in coordinate format, without its zeros; the lower triangle if it is symmetric. */
  toMatrixMarket(): Uint8Array {
    return matrixMarket(this.system);
  }

  /** Ends its threads and lets go of its memory. */
  dispose(): void {
    this.#system?.engine.stop();
    this.#system = undefined;
  }

  get #existing(): System {
    if (this.#system) return this.#system;
    throw new CurvedError("INVALID_ARGUMENT", "The matrix was disposed");
  }
}

/** `new SparseMatrix(space).assemble(form, options)`. */
export function assembleMatrix(space: LagrangeSpace, form: BilinearForm, options: MatrixOptions = {}): SparseMatrix {
  return new SparseMatrix(space).assemble(form, options);
}
