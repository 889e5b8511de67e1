import { CurvedError } from "@curved/core";
import type { Equations, Iterate } from "./equations.js";

/** Armijo's constant: the share of the promised decrease that a step must reach. */
const SUFFICIENT_DECREASE = 1e-4;
/** An exponential that starts far from its solution needs many. */
const MAX_HALVINGS = 30;

/** The steps along one correction. They are judged by the norm of the residual, with each row over the size of its terms. */
export class Line {
  readonly from: Iterate;
  readonly #equations: Equations;
  readonly #correction: Float64Array;
  readonly #sizes: Float64Array;
  readonly #before: number;

  /** The equations must be linearized at `from`. */
  constructor(equations: Equations, from: Iterate, correction: Float64Array) {
    const change = equations.largest(correction);
    this.from = from;
    this.#equations = equations;
    this.#correction = correction;
    this.#sizes = equations.termSizes(
      equations.raised(equations.largest(from.u).map((size, f) => Math.max(size, change[f]))),
    );
    this.#before = this.merit(from);
  }

  /** Undefined where the form has no value, as when a step turns an element of a solid inside out. */
  step(damping: number): Iterate | undefined {
    try {
      return this.#equations.at(this.from.u.map((value, k) => value - damping * this.#correction[k]));
    } catch (error) {
      if (error instanceof CurvedError && error.code === "NOT_FINITE") return undefined;
      throw error;
    }
  }

  /** Rows of fields that have no size yet do not count. */
  merit({ residual }: Iterate): number {
    return Math.sqrt(this.#sizes.reduce((sum, size, k) => (size > 0 ? sum + (residual[k] / size) ** 2 : sum), 0));
  }

  accepts(next: Iterate, damping: number): boolean {
    return this.merit(next) <= (1 - SUFFICIENT_DECREASE * damping) * this.#before;
  }

  /** Halves the step until Armijo's test passes. */
  backtrack(): { next: Iterate; damping: number } | undefined {
    for (let damping = 1 / 2; damping >= 2 ** -MAX_HALVINGS; damping /= 2) {
      const next = this.step(damping);
      if (next && this.accepts(next, damping)) return { next, damping };
    }
    return undefined;
  }
}
