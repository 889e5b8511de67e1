import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import type { Library } from "../runtime/kernel.js";
import { runtimeInfo } from "../runtime/settings.js";
import { Vector } from "../runtime/vector.js";
import { Workspace } from "../runtime/workspace.js";
import { Blocks, type Coupling, PARALLEL_ENTRIES } from "./blocks.js";
import {
  type Csr,
  checkedCsr,
  checkedVector,
  isSymmetric,
  nodeLists,
  scalarRows,
  slotsOf,
  sumIntoSlots,
} from "./csr.js";
import { wholeRows } from "./entries.js";
import { equationOrder, reorderRows } from "./equation-order.js";
import { inverted, type Lists, lookUp, range, renumbered, transpose } from "./lists.js";
import { partitionNodes, permute } from "./partition.js";

/** More parts would feed more threads, and lengthen the separator that one thread takes alone. */
const MAX_PARTS = 16;
const PART_ENTRIES: number = 4 * PARALLEL_ENTRIES;

/** @internal What a matrix's pattern is made from. */
export interface Structure {
  blockSize: number;
  nodeCount: number;
  /** Lists of nodes, such as those of the elements. Two nodes are coupled only if they share one. */
  cliques: Lists;
  /** The cliques in an order in which each run of them is compact. It is asked for while the threads start. */
  sequence(): Int32Array;
  /** About the number of entries, which decides on threads. */
  entries: number;
  /** The pattern, in the order of the rows. Default: all nodes of a clique are coupled. */
  coupling?(permutation: Int32Array): Coupling;
  /** For single entries: the component of each unknown. See `Components`. */
  labels?: Int32Array;
  /** Kernels of another package that work on the matrix. */
  libraries?: readonly Library[];
}

/** @internal The pattern that couples all nodes of each clique. */
export function cliqueCoupling(cliques: Lists, permutation: Int32Array): Coupling {
  const lists = renumbered(cliques, permutation);
  return { members: transpose(lists, permutation.length), lists };
}

/** The pattern of a matrix plus its transpose: row i is a member of list i, and of the list of the mirror images. */
function mirroredCoupling(nodes: Lists, permutation: Int32Array): Coupling {
  const count = permutation.length;
  const own = renumbered(reorderRows(nodes, inverted(permutation)).rows, permutation);
  const mirrored = transpose(own, count);
  const offsets = new Int32Array(2 * count + 1);
  const items = new Int32Array(2 * own.items.length);
  offsets.set(own.offsets);
  offsets.set(
    mirrored.offsets.map((offset) => offset + own.items.length),
    count,
  );
  items.set(own.items);
  items.set(mirrored.items, own.items.length);
  const members = {
    offsets: range(count + 1).map((i) => 2 * i),
    items: range(2 * count).map((k) => (k >> 1) + (k & 1) * count),
  };
  return { members, lists: { offsets, items } };
}

/**
 * A square sparse matrix in WebAssembly memory, which keeps its solver. Its memory goes back when it is dropped, or at
 * once with `dispose`.
 *
 * @example
 * const matrix = BlockSparseMatrix.fromCsr({ offsets: [0, 2, 4], columns: [0, 1, 0, 1], values: [2, -1, -1, 2] });
 * matrix.multiply([1, 1]); // [1, 1]
 */
export class BlockSparseMatrix {
  /** The number of rows, and of columns. */
  readonly size: number;
  /** @internal The row of each node. */
  readonly permutation: Int32Array;
  /** @internal Counts the changes of the values. */
  version: number = 0;
  /** @internal What its solver keeps. `forget` says that the memory after the values is gone. */
  solver: { forget(): void; dispose(): void } | undefined;
  /** @internal The equation that stands in place of each one, if they were put in another order. */
  equations: Int32Array | undefined;
  #blocks: Blocks | undefined;
  /** The memory holds the pattern, then the values, and then a preconditioner. */
  readonly #patternEnd: number;
  #valuesEnd = 0;
  /** Where each entry of the CSR arrays goes. */
  #slots: Int32Array = new Int32Array(0);

  /** @internal */
  constructor(structure: Structure) {
    const { blockSize, nodeCount, cliques } = structure;
    const parts = Math.min(2 ** Math.max(0, Math.floor(Math.log2(structure.entries / PART_ENTRIES))), MAX_PARTS);
    const workspace = new Workspace(parts === 1 ? 1 : runtimeInfo().threads, structure.libraries);
    workspace.wake();
    const sequence = structure.sequence();
    const cuts = Array.from({ length: parts + 1 }, (_, part) => Math.round((part * sequence.length) / parts));
    const { permutation, bounds } = partitionNodes(cliques, nodeCount, sequence, cuts);
    this.size = nodeCount * blockSize;
    this.permutation = permutation;
    this.#blocks = new Blocks(
      workspace,
      blockSize,
      bounds,
      structure.coupling?.(permutation) ?? cliqueCoupling(cliques, permutation),
      structure.labels && lookUp(structure.labels, inverted(permutation), new Int32Array(nodeCount)),
    );
    this.#patternEnd = workspace.top;
  }

  /**
   * Copies a matrix with both its triangles. Columns may come in any order, and entries at one place are added.
   * `blockSize` says how many successive unknowns belong to one node, such as 3 for displacements.
   */
  static fromCsr(csr: Csr, options: { blockSize?: number } = {}): BlockSparseMatrix {
    requireOptions("fromCsr", options, ["blockSize"]);
    const { blockSize = 1 } = options;
    const given = checkedCsr(csr);
    const size = given.offsets.length - 1;
    requireInteger("The block size", blockSize, 1);
    if (size % blockSize !== 0)
      throw new CurvedError("DIMENSION_MISMATCH", `${size} rows are no blocks of ${blockSize}`);
    const equations = equationOrder(given);
    const { rows, places } = equations ? reorderRows(given, equations) : { rows: given, places: undefined };
    const cliques = nodeLists(rows, blockSize);
    const matrix = new BlockSparseMatrix({
      blockSize,
      nodeCount: size / blockSize,
      cliques,
      sequence: () => range(size / blockSize),
      entries: given.items.length,
      coupling: (permutation) => mirroredCoupling(cliques, permutation),
    });
    const slots = slotsOf(rows, wholeRows(matrix.blocks.pattern), matrix.permutation, blockSize);
    matrix.#slots = places ? lookUp(slots, places, places) : slots;
    matrix.equations = equations;
    return matrix.setValues(given.weights);
  }

  /** Whether it equals its transpose, to rounding. It then takes half the memory. */
  get symmetric(): boolean {
    return !this.equations && this.blocks.symmetric;
  }

  /** @internal */
  get blocks(): Blocks {
    if (this.#blocks) return this.#blocks;
    throw new CurvedError("INVALID_ARGUMENT", "The matrix was disposed");
  }

  /** Replaces the values, which are in the order of the arrays that it was made from. A solver keeps its analysis. */
  setValues(values: ArrayLike<number>): this {
    const { blocks } = this;
    const triangles = sumIntoSlots(
      blocks,
      this.#slots,
      checkedVector("The array of values", values, this.#slots.length),
    );
    this.reset(isSymmetric(blocks, triangles));
    blocks.upper.set(triangles.upper);
    blocks.lower.set(triangles.lower);
    return this;
  }

  /** Ax, in `out` if that is given. */
  multiply(x: ArrayLike<number>, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const { blocks, equations } = this;
    if (out.length !== this.size) checkedVector("The result", out, this.size);
    blocks.workspace.scoped(() => {
      const [source, target] = [this.vector(checkedVector("The vector", x, this.size)), this.vector()];
      blocks.apply(source, target);
      this.read(target, out);
    });
    if (equations) permute(equations, out.slice(), out, false);
    return out;
  }

  /** The entries of both triangles that are not zero, ascending in each row. */
  toCsr(): { offsets: Int32Array; columns: Int32Array; values: Float64Array } {
    const unknowns = inverted(this.rowsOf(range(this.size)));
    const equations = this.equations ? lookUp(this.equations, unknowns, new Int32Array(this.size)) : unknowns;
    const { offsets, items, weights } = scalarRows(this.blocks, equations, unknowns);
    return { offsets, columns: items, values: weights };
  }

  /** Ends its threads and lets go of its memory. */
  dispose(): void {
    this.solver?.dispose();
    this.#blocks?.workspace.stop();
    this.solver = undefined;
    this.#blocks = undefined;
  }

  /** @internal |A|x. */
  multiplyAbsolute(x: Float64Array): Float64Array {
    return this.blocks.workspace.scoped(() => {
      const [source, target] = [this.vector(x), this.vector()];
      this.blocks.applyAbsolute(source, target);
      return this.read(target);
    });
  }

  /** @internal Sets all values to zero. */
  reset(symmetric: boolean): void {
    const { blocks } = this;
    this.version++;
    if (this.#valuesEnd > 0 && symmetric === blocks.symmetric) {
      blocks.clear();
      return;
    }
    this.solver?.forget();
    this.#valuesEnd = 0;
    blocks.workspace.top = this.#patternEnd;
    blocks.allocateValues(symmetric);
    this.#valuesEnd = blocks.workspace.top;
  }

  /** @internal Frees the memory after the values. */
  trim(): void {
    this.blocks.workspace.top = this.#valuesEnd;
  }

  /** @internal Where some unknowns are in a `Vector`. */
  rowsOf(unknowns: Int32Array): Int32Array {
    const { permutation } = this;
    const n = this.blocks.blockSize;
    return unknowns.map((k) => permutation[Math.floor(k / n)] * n + (k % n));
  }

  /** @internal Allocates a vector in the order of the rows, with the given numbers or zeros. */
  vector(values?: Float64Array): Vector {
    const vector = new Vector(this.blocks.workspace, this.size);
    if (values) permute(this.permutation, values, vector.values, false);
    return vector;
  }

  /** @internal Copies a vector out, in the order of the unknowns. */
  read(vector: Vector, out: Float64Array = new Float64Array(this.size)): Float64Array {
    permute(this.permutation, out, vector.values, true);
    return out;
  }
}
