import type { Vector } from "./runtime/vector.js";

/** A linear map A, with or without a matrix. */
export interface Operator {
  /** The length of its vectors. */
  readonly size: number;
  readonly symmetric: boolean;
  /** y = Ax. It must leave x as it is. */
  apply(x: Vector, y: Vector): void;
}

/** An approximate inverse of an operator. For a symmetric one it should be symmetric and positive definite. */
export interface Preconditioner {
  /** z ≈ A⁻¹r. It must leave r as it is. */
  apply(r: Vector, z: Vector): void;
}
