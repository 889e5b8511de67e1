import { assembleVector, grad, inner, SparseMatrix, solve } from "@curved/fem";
import { DiscreteGridViewFunction } from "@curved/functions";
import { CurvedGrid, certifyGrid, measure } from "@curved/grid";

/** The surface at one time. It is valid until the flow takes its next step. */
export interface FlowState {
  time: number;
  grid: CurvedGrid;
  area: number;
  /** The velocity of the step that starts here, which approximates -Hn. */
  velocity: DiscreteGridViewFunction;
  /** Why the flow cannot go on, if it cannot. */
  collapse?: string;
}

/**
 * Mean curvature flow by the paper's scheme, (Xₛ - Xₛ₋₁, Y) + τ(∇Xₛ, ∇Y) = 0 on the surface of step s - 1, solved for
 * the velocity V = (Xₛ - Xₛ₋₁)/τ. It moves `position` in place, and ends early when the surface collapses.
 */
export function* evolve(position: DiscreteGridViewFunction, endTime: number, steps: number): Generator<FlowState> {
  const tau = endTime / steps;
  const { space, coefficients } = position;
  const grid = new CurvedGrid(position.grid, position);
  const matrix = new SparseMatrix(space);
  let velocity = new DiscreteGridViewFunction(space);
  for (let step = 0; step <= steps; step++) {
    matrix.assemble((u, v) => inner(u, v).plus(inner(grad(u), grad(v)).times(tau)), { grid });
    const load = assembleVector(space, (v, at) => inner(grad(at.position), grad(v)).times(-1), { grid });
    velocity = solve(matrix, load, { initialGuess: velocity.coefficients }).solution;
    const area = measure(grid, { degree: 2 * position.order + 2 });
    const move = (by: number): void => coefficients.set(coefficients.map((x, i) => x + by * velocity.coefficients[i]));

    // A closed surface loses area at the rate ∫H², which is at least 16π.
    let collapse = area < 16 * Math.PI * tau ? "less area is left than one step removes" : undefined;
    const before = coefficients.slice();
    move(tau);
    const [tangled] = certifyGrid(grid).invalid;
    if (tangled) collapse ??= `the next step would fold element ${tangled.element}`;
    coefficients.set(before);

    yield { time: step * tau, grid, area, velocity, collapse: step < steps ? collapse : undefined };
    if (collapse || step === steps) break;
    move(tau);
  }
  matrix.dispose();
}
