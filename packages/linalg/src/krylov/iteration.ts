import type { Operator, Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";

export type KrylovMethod = "cg" | "gmres";

/** A Krylov method under way. It adds to x what the residual r asks for, destroys r, and counts on. */
export interface Iteration {
  readonly operator: Operator;
  readonly preconditioner: Preconditioner;
  readonly x: Vector;
  readonly r: Vector;
  /** The right-hand side that the tolerance is relative to. */
  readonly b: Vector;
  /** (x, Ax) + 2(x, r), a lower bound of the solution's energy. 0 if x is. */
  readonly energy: number;
  readonly tolerance: number;
  /** Asked before each step. */
  mayGoOn(): boolean;
  iterations: number;
  /** The relative residual, in the method's own norm. */
  residual: number;
}

/**
 * The relative residual in the plain norm that counts as small. A singular matrix can hide a part of the residual from
 * a method's own norm, while an ill-conditioned one leaves a residual far above the tolerance.
 */
export function residualLimit(tolerance: number): number {
  return Math.max(Math.sqrt(tolerance), 1e-4);
}
