import type { SolveResult } from "@curved/linalg";
import { nullConstants, type Settings } from "@curved/linalg/internal";
import { type AssemblyOptions, assembleVector } from "../assembly/assemble.js";
import type { BilinearForm } from "../form/form.js";
import { SparseMatrix } from "../matrix/sparse-matrix.js";
import type { Fixed } from "../solve/dirichlet.js";
import type { Means } from "../solve/means.js";
import { imbalanceWarnings, solveSystem } from "../solve/solve.js";
import type { Layout, Space } from "../space/layout.js";
import { linearize } from "./linearize.js";

/** Coefficients with their residual. In the row of a fixed unknown that is the distance from its Dirichlet value. */
export interface Iterate {
  readonly u: Float64Array;
  readonly residual: Float64Array;
}

/** Errors of 1e-10 times this share of the terms are still above their rounding. */
const VANISHING = 1e-3;

/** What a nonlinear problem has beside its form. */
export interface Conditions {
  fixed: Fixed;
  means: Means | undefined;
  assembly: AssemblyOptions;
  linear: Settings;
}

/** The discrete equations F(u) = 0, with their Jacobian J at the iterate that they were last linearized at. */
export class Equations {
  readonly #layout: Layout;
  readonly #conditions: Conditions;
  /** The coefficients that the forms read. */
  readonly #state: Float64Array;
  readonly #forms: ReturnType<typeof linearize>;
  readonly #jacobian: SparseMatrix<Space>;

  constructor(layout: Layout, form: BilinearForm<Space>, conditions: Conditions) {
    this.#layout = layout;
    this.#conditions = conditions;
    this.#state = new Float64Array(layout.size);
    this.#forms = linearize(layout, form, this.#state);
    this.#jacobian = new SparseMatrix(layout.space);
  }

  at(u: Float64Array): Iterate {
    const { fixed, means } = this.#conditions;
    const residual = this.#assemble(u);
    means?.balance(residual);
    for (const [i, k] of fixed.unknowns.entries()) residual[k] = u[k] - fixed.values[i];
    return { u, residual };
  }

  linearizeAt({ u }: Iterate): void {
    this.#state.set(u);
    this.#jacobian.assemble(this.#forms.jacobian, this.#conditions.assembly);
  }

  /** J⁻¹F, which a Newton step takes from the iterate. A rough `tolerance` serves where only its size matters. */
  correction({ residual }: Iterate, tolerance: number = this.#conditions.linear.tolerance): SolveResult {
    const { fixed, means, linear } = this.#conditions;
    const defects = { unknowns: fixed.unknowns, values: Float64Array.from(fixed.unknowns, (k) => residual[k]) };
    return solveSystem(this.#jacobian, {
      ...linear,
      tolerance,
      load: residual,
      guess: undefined,
      fixed: defects,
      means,
    });
  }

  /** The largest magnitude in each field. */
  largest(values: Float64Array): number[] {
    return this.#layout.fields.map(({ offset, space }) =>
      values.subarray(offset, offset + space.size).reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    );
  }

  /** |J|X, where X has one size for each field: the size of the terms of each equation. */
  termSizes(fieldSizes: readonly number[]): Float64Array {
    const constant = new Float64Array(this.#layout.size);
    this.#layout.fields.forEach(
      ({ offset, space }, f) => void constant.fill(fieldSizes[f], offset, offset + space.size),
    );
    const sizes = this.#jacobian.assembled.entries.multiplyAbsolute(constant);
    for (const k of this.#conditions.fixed.unknowns) sizes[k] = constant[k];
    return sizes;
  }

  /**
   * The sizes of the fields, each raised to a small share of the size at which its terms would match those of the others.
   * A field that vanishes, as the velocity of a fluid at rest does, has only their rounding and no size of its own.
   */
  raised(fieldSizes: readonly number[]): number[] {
    const { fields } = this.#layout;
    if (fields.length === 1) return [...fieldSizes];
    // terms[f][g]: those of field f, for a size of 1, in the equations of field g.
    const terms = fields.map((_, f) => {
      const sizes = this.termSizes(fields.map((_, g) => Number(f === g)));
      for (const k of this.#conditions.fixed.unknowns) sizes[k] = 0;
      return this.largest(sizes);
    });
    return fieldSizes.map((size, f) => {
      const others = (g: number): number =>
        terms.reduce((sum, own, h) => (h === f ? sum : sum + own[g] * fieldSizes[h]), 0);
      const matching = terms[f].map((own, g) => others(g) / own).filter((ratio) => ratio > 0 && ratio < Infinity);
      return Math.max(size, matching.length > 0 ? VANISHING * Math.min(...matching) : 0);
    });
  }

  /** What a solution has left of its equations for the sake of zeroMean. */
  imbalanceWarnings({ u }: Iterate): string[] {
    const { means, fixed } = this.#conditions;
    if (!means || fixed.unknowns.length === 0) return [];
    const residual = this.#assemble(u);
    return imbalanceWarnings(
      this.#jacobian,
      means,
      fixed,
      this.#jacobian.multiply(u).map((value, k) => value - residual[k]),
    );
  }

  /** A warning if zeroMean is given for a constant that the Jacobian does not leave open. */
  needlessMeanWarnings(): string[] {
    const { means, fixed } = this.#conditions;
    return (
      means?.needlessWarnings(nullConstants(this.#jacobian.assembled.entries, fixed.unknowns, means.components)) ?? []
    );
  }

  /** The same at an iterate that needs no step, and so has no Jacobian yet. */
  warningsAtRest(at: Iterate): string[] {
    if (!this.#conditions.means) return [];
    this.linearizeAt(at);
    return [...this.needlessMeanWarnings(), ...this.imbalanceWarnings(at)];
  }

  dispose(): void {
    this.#jacobian.dispose();
  }

  #assemble(u: Float64Array): Float64Array {
    this.#state.set(u);
    return assembleVector(this.#layout.space, this.#forms.residual, this.#conditions.assembly);
  }
}
