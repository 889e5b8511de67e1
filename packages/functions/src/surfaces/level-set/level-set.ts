import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import { type Mapping, type Matrix, type Point, type PointFunction, toMapping } from "@curved/geometry";
import { Formula } from "../formula/formula.js";
import { JET, matrixAt } from "../jet.js";
import { pointOf, requirePoint } from "../surface.js";
import { CallableLevelSet } from "./callable.js";

/** A level set, a formula or equation in x, y and z, or a scalar function or mapping. */
export type LevelSetLike = LevelSet | string | PointFunction | Mapping;

export interface LevelSetOptions {
  /** The gradient of a plain function. Without it, differences take its place. */
  gradient?: PointFunction | Mapping;
}

const isCode = (f: unknown): boolean => typeof f === "function" || typeof (f as Mapping)?.evaluate === "function";

/** A function ψ of two or three coordinates whose zeros are a curve or a surface, with its derivatives. */
export class LevelSet {
  #source: Formula | CallableLevelSet;
  readonly #branches = new Map<Formula, LevelSet>();

  constructor(psi: LevelSetLike, options: LevelSetOptions = {}) {
    warnOfUnknownOptions("LevelSet", options, ["gradient"]);
    const { gradient } = options;
    if (typeof psi === "string" || psi instanceof LevelSet) {
      if (gradient)
        throw new CurvedError("INVALID_ARGUMENT", "A formula or LevelSet has its own gradient: leave the option out");
      this.#source = typeof psi === "string" ? Formula.parse([psi], undefined, true) : psi.#source;
    } else if (isCode(psi) && (gradient === undefined || isCode(gradient))) {
      this.#source = new CallableLevelSet(toMapping(psi), gradient && toMapping(gradient));
    } else {
      const message = "A level set needs a formula, a function or a mapping, and its gradient a function or a mapping";
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
  }

  /** ψ(x). Outside the domain of the function it is NaN. */
  value(x: Point): number {
    return this.derivatives(x, 0)[0];
  }

  /** Returns ψ(x) and writes ∇ψ(x) to `gradient`. For a formula it allocates nothing. */
  valueAndGradient(x: Point, gradient: number[] | Float64Array): number {
    const values = this.derivatives(x, 1);
    for (let i = 0; i < x.length; i++) gradient[i] = values[1 + i];
    return values[0];
  }

  gradient(x: Point, out?: number[]): number[] {
    const values = this.derivatives(x, 1);
    return pointOf(x.length, values[1], values[2], values[3], out);
  }

  hessian(x: Point): Matrix {
    return matrixAt(this.derivatives(x, 2), JET[2], x.length);
  }

  /**
   * The smooth level set that agrees with this one around x: its formula with each `min`, `max` and `abs` decided as
   * at x. One branch is always the same object. Without those, and for a plain function, it is this level set.
   */
  branchAt(x: Point): LevelSet {
    const formula = this.#source instanceof Formula ? this.#source.branchAt(x) : undefined;
    if (!formula || formula === this.#source) return this;
    const branch = this.#branches.get(formula) ?? new LevelSet(this);
    branch.#source = formula;
    this.#branches.set(formula, branch);
    return branch;
  }

  /** @internal The jet of ψ up to an order, in a buffer that is reused. */
  derivatives(x: Point, order: number): Float64Array {
    if (x.length !== 2 && x.length !== 3) requirePoint(x, "A level set", 2, 3);
    return this.#source.derivatives(x, order);
  }
}
