/** The kind of a failure. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | "INVALID_ARGUMENT"
  | "DIMENSION_MISMATCH"
  | "INVALID_GRID"
  | "DEGENERATE_ELEMENT"
  | "NOT_FINITE"
  | "NOT_DIFFERENTIABLE"
  | "NOT_CONVERGED"
  | "NOT_CONFORMING"
  | "NO_PROJECTION"
  | "INVALID_FORMULA"
  | "INVALID_FILE"
  | "FILE_ACCESS"
  | "UNSUPPORTED"
  | "LIMIT_EXCEEDED";

/** Every error that Curved throws on purpose. The message says what, where, and what to do. */
export class CurvedError extends Error {
  override name = "CurvedError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** An iteration stopped short of its tolerance. */
export class ConvergenceError extends CurvedError {
  override name = "ConvergenceError";
  readonly iterations: number;
  readonly residual: number;

  constructor(message: string, iterations: number, residual: number) {
    super("NOT_CONVERGED", `${message} (residual ${residual.toExponential(2)} after ${iterations} iterations)`);
    this.iterations = iterations;
    this.residual = residual;
  }
}
