import { CHUNK } from "../runtime/engine.js";
import { Kernel } from "../runtime/protocol.js";
import type { System } from "../sparse/system.js";
import type { Preconditioner } from "./preconditioner.js";

/** What a Krylov method needs: a matrix on its free unknowns, a preconditioner, and vectors, which are addresses. */
export class Operator {
  readonly #system: System;
  readonly #preconditioner: Preconditioner;
  readonly #size: number;
  readonly #sums: number;
  readonly #removesMeans: boolean;

  /** With `removesMeans`, residuals are kept orthogonal to the constants. */
  constructor(system: System, preconditioner: Preconditioner, removesMeans: boolean) {
    this.#system = system;
    this.#preconditioner = preconditioner;
    this.#size = system.space.size;
    this.#sums = system.engine.allocate(8 * Math.ceil(this.#size / CHUNK));
    this.#removesMeans = removesMeans;
  }

  vector(): number {
    return this.#system.vector();
  }

  dot(x: number, y: number): number {
    return this.#sum(Kernel.dot, this.#size, [x, y]);
  }

  norm(x: number): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** Divides a vector by its largest entry if its squares come near the end of the range of numbers. Returns the divisor. */
  normalize(x: number): number {
    const norm = this.norm(x);
    if (norm > 1e-60 && norm < 1e60) return 1;
    const unit = this.#system.engine.reals(x, this.#size).reduce((most, v) => Math.max(most, Math.abs(v)), 1e-300);
    this.combine(0, x, 1 / unit, x);
    return unit;
  }

  /** y = αx + βy. */
  combine(alpha: number, x: number, beta: number, y: number): void {
    this.#system.engine.setFactors(alpha, beta);
    this.#system.engine.runChunks(Kernel.combine, this.#size, [x, y]);
  }

  /** x += αp and r -= αq. Returns the new norm of r. */
  step(alpha: number, x: number, p: number, r: number, q: number): number {
    this.#system.engine.setFactors(alpha);
    return Math.sqrt(this.#sum(Kernel.step, this.#size, [x, p, r, q]));
  }

  /** y = Ax on the free unknowns. */
  multiply(x: number, y: number): void {
    this.#system.blocks.multiply(x, y);
    this.restrict(y);
  }

  /** Removes from a residual what no correction can change. */
  restrict(r: number): void {
    const { engine, blocks } = this.#system;
    const values = engine.reals(r, this.#size);
    for (const k of this.#preconditioner.fixed) values[k] = 0;
    for (let c = 0; this.#removesMeans && c < blocks.components; c++) {
      let sum = 0;
      for (let k = c; k < values.length; k += blocks.components) sum += values[k];
      for (let k = c; k < values.length; k += blocks.components) values[k] -= sum / blocks.rows;
    }
  }

  /** z ≈ A⁻¹r, for r of about the given norm. Returns r·z. */
  precondition(r: number, norm: number, z: number): number {
    const { engine, blocks } = this.#system;
    const { top, scale } = this.#preconditioner;
    engine.setFactors(1 / norm);
    engine.runChunks(Kernel.narrow, blocks.rows, [blocks.components, r, top.b]);
    top.cycle();
    engine.setFactors(norm * scale);
    return this.#sum(Kernel.widen, blocks.rows, [blocks.components, top.x, z, r]);
  }

  #sum(kernel: number, count: number, args: number[]): number {
    const { engine } = this.#system;
    engine.runChunks(kernel, count, [this.#sums, ...args]);
    return engine.reals(this.#sums, Math.ceil(count / CHUNK)).reduce((sum, share) => sum + share, 0);
  }
}
