import type { Vector } from "../runtime/vector.js";
import type { Iteration } from "./iteration.js";

/** The steps between restarts. Each keeps two vectors. */
const RESTART = 40;

/** target = source · weights, or source / weights. */
function weigh(source: Vector, weights: Vector | undefined, target: Vector, divides: boolean): Vector {
  if (!weights) return target.copy(source);
  const [from, by, to] = [source.values, weights.values, target.values];
  for (let i = 0; i < to.length; i++) to[i] = divides ? from[i] / by[i] : from[i] * by[i];
  return target;
}

/**
 * Saad's flexible GMRES with restarts, until the residual is small against the right-hand side. Each row counts
 * relative to its entry of `rowSizes`.
 */
export function gmres(state: Iteration, rowSizes?: Vector): void {
  const { operator, preconditioner, x, r } = state;
  const [basis, directions, plain] = [[x.sibling()], [] as Vector[], x.sibling()];
  const reference = weigh(state.b, rowSizes, plain, true).norm();
  const isDone = (): boolean => !(state.residual > state.tolerance) || !state.mayGoOn();
  for (;;) {
    const right = [weigh(r, rowSizes, basis[0], true).norm()];
    state.residual = right[0] / reference;
    if (isDone()) return;
    basis[0].combine(0, r, 1 / right[0]);
    const columns: number[][] = [];
    const rotations: { cos: number; sin: number }[] = [];
    let ends = false;
    for (let j = 0; j < RESTART && !ends; j++) {
      directions[j] ??= x.sibling();
      basis[j + 1] ??= x.sibling();
      preconditioner.apply(weigh(basis[j], rowSizes, plain, false), directions[j]);
      operator.apply(directions[j], plain);
      const w = weigh(plain, rowSizes, basis[j + 1], true);
      // Modified Gram-Schmidt, and then Givens rotations that keep the Hessenberg matrix triangular.
      const column = basis.slice(0, j + 1).map((v) => {
        const share = v.dot(w);
        w.combine(-share, v, 1);
        return share;
      });
      const rest = w.norm();
      if (rest > 0) w.combine(0, w, 1 / rest);
      rotations.forEach(({ cos, sin }, i) => {
        [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
      });
      const length = Math.hypot(column[j], rest);
      ends = !(length > 0 && length < Infinity);
      if (ends) break;
      rotations.push({ cos: column[j] / length, sin: rest / length });
      columns.push(column.with(j, length));
      right.push((-rest / length) * right[j]);
      right[j] *= column[j] / length;
      state.residual = Math.abs(right[j + 1]) / reference;
      state.iterations++;
      ends = isDone();
    }
    const correction = basis[0];
    correction.values.fill(0);
    for (let j = columns.length - 1; j >= 0; j--) {
      const share = right[j] / columns[j][j];
      for (let i = 0; i < j; i++) right[i] -= share * columns[j][i];
      correction.combine(share, directions[j], 1);
    }
    x.combine(1, correction, 1);
    if (ends) return;
    operator.apply(correction, plain);
    r.combine(-1, plain, 1);
  }
}
