import { CHUNK, Kernels, SUMS } from "../generated/kernels.js";
import type { Arguments, Kernel } from "./kernel.js";
import type { Workspace } from "./workspace.js";

/** Numbers in the memory of a solver, which owns them. */
export class Vector {
  readonly size: number;
  /** @internal */
  readonly workspace: Workspace;
  /** @internal */
  readonly address: number;

  /** @internal Zeros, on top of the workspace's stack. */
  constructor(workspace: Workspace, size: number) {
    this.workspace = workspace;
    this.size = size;
    this.address = workspace.reserve(8 * size);
    // Kernels take the entries in pairs. Threads share the cost of fresh pages.
    workspace.runChunks(Kernels.clear, size + 1, { array: this.address, itemBytes: 8 });
  }

  /** A view of the numbers. Do not keep it: it lasts only until the memory grows. */
  get values(): Float64Array {
    return this.workspace.reals(this.address, this.size);
  }

  dot(other: Vector): number {
    return this.#sum(Kernels.dot, { x: this.address, y: other.address });
  }

  norm(): number {
    return Math.sqrt(this.dot(this));
  }

  /** Sets this vector y to αx + βy. */
  combine(alpha: number, x: Vector, beta: number): this {
    this.workspace.runChunks(Kernels.combine, this.size, { x: x.address, y: this.address, alpha, beta });
    return this;
  }

  copy(source: Vector): this {
    // JavaScript copies and fills shared memory slowly.
    if (source.workspace !== this.workspace) this.values.set(source.values);
    else this.workspace.runChunks(Kernels.copy, this.size, { source: source.address, target: this.address });
    return this;
  }

  /** @internal */
  clear(): this {
    this.workspace.runChunks(Kernels.clear, this.size, { array: this.address, itemBytes: 8 });
    return this;
  }

  /** @internal Another vector of this size, with zeros. */
  sibling(): Vector {
    return new Vector(this.workspace, this.size);
  }

  /** @internal Adds αp to this vector and takes αq from r, in one pass. Returns the new norm of r. */
  step(alpha: number, p: Vector, r: Vector, q: Vector): number {
    return Math.sqrt(this.#sum(Kernels.step, { x: this.address, p: p.address, r: r.address, q: q.address, alpha }));
  }

  /** @internal The largest magnitude among every `stride`-th entry from `start` on. */
  largest(start: number = 0, stride: number = 1): number {
    return Math.max(...this.#shares(Kernels.largest, this.size / stride, { x: this.address + 8 * start, stride }));
  }

  /** @internal The largest |thisᵢ| / (sizesᵢ + |bᵢ|), in which 0/0 is 0. */
  largestRatio(sizes: Vector, b: Vector): number {
    const args = { r: this.address, sizes: sizes.address, b: b.address };
    return Math.max(...this.#shares(Kernels.largestRatio, this.size, args));
  }

  /** The chunks are the same for any number of threads, and so is the rounding of the sum. */
  #sum<Name extends string>(kernel: Kernel<Name>, args: Arguments<Name>): number {
    return this.#shares(kernel, this.size, args).reduce((sum, share) => sum + share, 0);
  }

  #shares<Name extends string>(kernel: Kernel<Name>, count: number, args: Arguments<Name>): Float64Array {
    this.workspace.runChunks(kernel, count, args);
    return this.workspace.reals(SUMS, Math.ceil(count / CHUNK));
  }
}
