import type { Mapping, Matrix, Point } from "../mapping.js";
import { zeroMatrix, zeros } from "../small-matrix.js";
import type { LagrangeBasis } from "./lagrange-basis.js";

/**
 * Σₙ weights[start + n] (cₙ - c₀) for component c. As Σφₙ = 1, differences to node 0 give the same derivatives as
 * the coefficients do, without their cancellation far from the origin.
 */
export function weightedSum(
  weights: Float64Array,
  start: number,
  size: number,
  coefficients: Float64Array,
  components: number,
  c: number,
): number {
  const first = coefficients[c];
  let sum = 0;
  for (let n = 1; n < size; n++) sum += weights[start + n] * (coefficients[n * components + c] - first);
  return sum;
}

/** The function Σₙ cₙφₙ. */
export class Interpolant implements Mapping {
  readonly #basis: LagrangeBasis;
  readonly #coefficients: Float64Array;
  readonly #components: number;

  constructor(basis: LagrangeBasis, coefficients: Float64Array) {
    this.#basis = basis;
    this.#coefficients = coefficients;
    this.#components = (coefficients.length / basis.size) | 0;
  }

  evaluate(local: Point, out?: number[]): number[] {
    const rows = this.#basis.rowsAt(local, 0);
    const result = zeros(this.#components, out);
    for (let c = 0; c < result.length; c++) result[c] = this.#coefficients[c] + this.#sum(rows, 0, c);
    return result;
  }

  jacobian(local: Point): Matrix {
    const rows = this.#basis.rowsAt(local, 1);
    const result = zeroMatrix(this.#components, local.length);
    for (let c = 0; c < result.length; c++)
      for (let i = 0; i < local.length; i++) result[c][i] = this.#sum(rows, 1 + i, c);
    return result;
  }

  jacobianTransposed(local: Point, out?: Matrix): Matrix {
    const rows = this.#basis.rowsAt(local, 1);
    const result = zeroMatrix(local.length, this.#components, out);
    for (let i = 0; i < local.length; i++)
      for (let c = 0; c < this.#components; c++) result[i][c] = this.#sum(rows, 1 + i, c);
    return result;
  }

  hessian(local: Point): Matrix[] {
    const rows = this.#basis.rowsAt(local, 2);
    const result: Matrix[] = [];
    for (let c = 0; c < this.#components; c++) {
      const second = zeroMatrix(local.length, local.length);
      for (let i = 0; i < local.length; i++) {
        for (let j = 0; j <= i; j++) second[i][j] = second[j][i] = this.#sum(rows, 1 + local.length * (1 + i) + j, c);
      }
      result.push(second);
    }
    return result;
  }

  #sum(rows: Float64Array, row: number, c: number): number {
    const { size } = this.#basis;
    return weightedSum(rows, row * size, size, this.#coefficients, this.#components, c);
  }
}
