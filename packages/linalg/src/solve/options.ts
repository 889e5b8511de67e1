import { CurvedError, requireInteger } from "@curved/core";

const KINDS = ["direct", "multigrid", "jacobi"] as const;

export type PreconditionerKind = "direct" | "multigrid" | "jacobi";

/** What every solve takes. */
export interface IterationOptions {
  /** Of the error in the energy norm (CG) or the residual (GMRES), and of the backward error; all relative. Default 1e-10. */
  tolerance?: number;
  /** Default 1000. */
  maxIterations?: number;
  /** A vector to start from, such as the solution of the last time step. It is not changed. */
  initialGuess?: ArrayLike<number>;
}

export interface SolveOptions extends IterationOptions {
  /** Default: "direct" where that is cheap or the iteration is slow, and else "multigrid". */
  preconditioner?: PreconditionerKind;
  /** Gives one of the solutions of a singular system that has some, with a warning. Default: an error. */
  allowSingular?: boolean;
}

export interface SolveResult {
  solution: Float64Array;
  /** What gave the solution. */
  preconditioner: PreconditionerKind;
  /** CG for a symmetric positive definite matrix, and GMRES for any other. A direct solution seldom needs it. */
  method: "cg" | "gmres";
  /** With those of a preconditioner that the default left. A solve with the factors counts as one. */
  iterations: number;
  /** The method's own estimate, which was compared with the tolerance. */
  residual: number;
  /** The largest share by which an equation must change to hold, measured on the solution. */
  backwardError: number;
  warnings: string[];
}

export interface Settings {
  tolerance: number;
  maxIterations: number;
  preconditioner: PreconditionerKind | undefined;
}

/** Checks the options, and fills in the defaults. */
export function settingsOf({ tolerance = 1e-10, maxIterations = 1000, preconditioner }: Partial<Settings>): Settings {
  requireInteger("The largest number of iterations", maxIterations, 1);
  requireTolerance(tolerance);
  if (preconditioner !== undefined && !KINDS.includes(preconditioner)) {
    const message = `The preconditioner is "direct", "multigrid" or "jacobi", not "${preconditioner}"`;
    throw new CurvedError("INVALID_ARGUMENT", message);
  }
  return { tolerance, maxIterations, preconditioner };
}

export function requireTolerance(tolerance: number): void {
  if (typeof tolerance === "number" && tolerance > 0 && tolerance < 1) return;
  throw new CurvedError("INVALID_ARGUMENT", `The tolerance must be between 0 and 1, not ${tolerance}`);
}
