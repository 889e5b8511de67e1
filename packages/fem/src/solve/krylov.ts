import type { Operator } from "./operator.js";

/** A solve under way. Methods improve x, keep r its residual, and count on. */
export interface Iteration {
  readonly operator: Operator;
  readonly x: number;
  readonly r: number;
  /** The right-hand side on the free unknowns, and its norm. */
  readonly b: number;
  readonly norm: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  iterations: number;
  /** The relative residual, in the method's own norm. */
  residual: number;
}

/** A singular matrix can hide a part of the residual from a method's own norm, so the plain norm has a limit too. */
export function residualLimit({ tolerance, norm }: Iteration): number {
  return 10 * Math.max(Math.sqrt(tolerance), 1e-4) * norm;
}

/**
 * Preconditioned conjugate gradients, until the energy norm of the error, as the preconditioner estimates it, is
 * small against that of the solution. Returns false if the matrix turns out not to be positive definite.
 */
export function conjugateGradients(state: Iteration): boolean {
  const { operator, x, r } = state;
  const [p, q] = [operator.vector(), operator.vector()];
  let norm = operator.norm(r);
  // (x, Ax) + 2(x, r) is below the solution's energy, and each step adds the share that it gains.
  let energy = operator.dot(x, state.b) + operator.dot(x, r);
  for (let previous = Infinity; norm > 0; state.iterations++) {
    const product = operator.precondition(r, norm, q);
    if (!(product > 0)) return false;
    state.residual = Math.sqrt(product / Math.max(energy, product));
    const isClose = state.residual <= state.tolerance && norm <= residualLimit(state) / 10;
    if (isClose || state.iterations >= state.maxIterations) return true;
    operator.combine(1, q, product / previous, p);
    operator.multiply(p, q);
    const alpha = product / operator.dot(p, q);
    if (!(alpha > 0 && alpha < Infinity)) return false;
    norm = operator.step(alpha, x, p, r, q);
    energy += alpha * product;
    previous = product;
  }
  state.residual = 0;
  return true;
}

const RESTART = 40;

/** Flexible GMRES with restarts, until the residual is small against the right-hand side. */
export function gmres(state: Iteration): void {
  const { operator, x, r } = state;
  const [basis, directions]: number[][] = [[r], []];
  const isDone = (): boolean => !(state.residual > state.tolerance) || state.iterations >= state.maxIterations;
  for (;;) {
    const right = [operator.norm(r)];
    state.residual = right[0] / state.norm;
    if (isDone()) return;
    operator.combine(0, r, 1 / right[0], r);
    const columns: number[][] = [];
    const rotations: [cos: number, sin: number][] = [];
    for (let j = 0; j < RESTART && !isDone(); j++, state.iterations++) {
      directions[j] ??= operator.vector();
      basis[j + 1] ??= operator.vector();
      const w = basis[j + 1];
      operator.precondition(basis[j], 1, directions[j]);
      operator.multiply(directions[j], w);
      const column = basis.slice(0, j + 1).map((v) => {
        const share = operator.dot(v, w);
        operator.combine(-share, v, 1, w);
        return share;
      });
      const rest = operator.norm(w);
      if (rest > 0) operator.combine(0, w, 1 / rest, w);
      rotations.forEach(([cos, sin], i) => {
        [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
      });
      const length = Math.hypot(column[j], rest);
      if (!(length > 0 && length < Infinity)) return;
      rotations.push([column[j] / length, rest / length]);
      columns.push(column.with(j, length));
      right.push((-rest / length) * right[j]);
      right[j] *= column[j] / length;
      state.residual = Math.abs(right[j + 1]) / state.norm;
    }
    for (let j = columns.length - 1; j >= 0; j--) {
      const share = right[j] / columns[j][j];
      for (let i = 0; i < j; i++) right[i] -= share * columns[j][i];
      operator.combine(share, directions[j], 1, x);
    }
    if (isDone()) return;
    recomputeResidual(state);
  }
}

/** r = b - Ax. */
export function recomputeResidual({ operator, x, r, b }: Iteration): void {
  operator.multiply(x, r);
  operator.combine(1, b, -1, r);
}
