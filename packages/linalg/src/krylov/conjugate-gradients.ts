import { type Iteration, residualLimit } from "./iteration.js";

/**
 * The preconditioned conjugate gradients of Hestenes and Stiefel, until the energy norm of the error, as the
 * preconditioner estimates it, is small against that of the solution. Returns false, and leaves r the residual of x,
 * if the operator turns out not to be positive definite.
 */
export function conjugateGradients(state: Iteration): boolean {
  const { operator, preconditioner, x, r, tolerance } = state;
  const [p, q] = [x.sibling(), x.sibling()];
  const limit = residualLimit(tolerance) * state.b.norm();
  let { energy } = state;
  for (let norm = r.norm(), previous = Infinity; norm > 0; state.iterations++) {
    preconditioner.apply(r, q);
    const product = r.dot(q);
    if (!(product > 0)) return false;
    state.residual = Math.sqrt(product / Math.max(energy, product));
    if ((state.residual <= tolerance && norm <= limit) || !state.mayGoOn()) return true;
    p.combine(1, q, product / previous);
    operator.apply(p, q);
    const alpha = product / p.dot(q);
    if (!(alpha > 0 && alpha < Infinity)) return false;
    norm = x.step(alpha, p, r, q);
    energy += alpha * product;
    previous = product;
  }
  state.residual = 0;
  return true;
}
