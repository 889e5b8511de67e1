import { requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { GridFunctionLike } from "@curved/grid";
import { settingsOf } from "@curved/linalg/internal";
import { type AssemblyOptions, settle } from "../assembly/assemble.js";
import { refusePlace } from "../assembly/options.js";
import type { BilinearForm } from "../form/form.js";
import { fixedCoefficients } from "../solve/dirichlet.js";
import { Means } from "../solve/means.js";
import { guessOf, type SolveOptions } from "../solve/solve.js";
import { layoutOf, type Solution, type Space, solutionOf } from "../space/layout.js";
import { Equations } from "./equations.js";
import { type NewtonStep, newton } from "./newton.js";

export interface NonlinearOptions
  extends AssemblyOptions,
    Pick<SolveOptions, "dirichlet" | "zeroMean" | "preconditioner"> {
  /** A constant, coefficients, a function, or for a mixed space functions by field. Default: 0. It need not meet the conditions. */
  initialGuess?: number | ArrayLike<number> | GridFunctionLike | Readonly<Record<string, GridFunctionLike>>;
  /** Of the error in each field, and of the backward error; both relative. Default 1e-10. */
  tolerance?: number;
  /** Of Newton's steps. Default 50. */
  maxIterations?: number;
  /** Called after each step. */
  onProgress?: (step: NewtonStep) => void;
}

export interface NonlinearResult<Of extends Space = LagrangeSpace> {
  solution: Solution<Of>;
  steps: NewtonStep[];
  /** The relative distance from the discrete solution, as one more correction estimates it. */
  error: number;
  /** The largest share by which an equation must change to hold, measured on the solution. */
  backwardError: number;
  warnings: string[];
}

/** Each step gains at most the digits of its linear solve. With these, the last steps are still quadratic. */
const LINEAR_TOLERANCE = 1e-6;

/**
 * Finds u with F(u; v) = 0 for all v, by Newton's method with a line search. The `residual` F is linear in v only, and
 * its Jacobian is derived from it.
 *
 * @example
 * const { solution } = solveNonlinear(space, (u, v) => inner(grad(u), grad(v)).plus(exp(u).times(v)), { dirichlet: {} });
 * @throws ConvergenceError if no solution is found.
 */
export function solveNonlinear<Of extends Space>(
  space: Of,
  residual: BilinearForm<Of>,
  options: NonlinearOptions = {},
): NonlinearResult<Of> {
  refusePlace(options);
  requireOptions("solveNonlinear", options, [
    "dirichlet",
    "zeroMean",
    "initialGuess",
    "tolerance",
    "maxIterations",
    "preconditioner",
    "degree",
    "grid",
    "onProgress",
  ]);
  const layout = layoutOf(space);
  const assembly = settle(layout, options);
  const { tolerance, maxIterations, preconditioner } = settingsOf({
    ...options,
    maxIterations: options.maxIterations ?? 50,
  });
  const fixed = fixedCoefficients(layout, assembly.grid, [options.dirichlet ?? []].flat());
  const means = Means.of(layout, options.zeroMean, assembly.grid, fixed.unknowns);
  const start = options.initialGuess ? guessOf(layout, options.initialGuess).slice() : new Float64Array(layout.size);
  means?.center(start);
  const linear = settingsOf({ tolerance: LINEAR_TOLERANCE, preconditioner });
  const equations = new Equations(layout, residual as BilinearForm<Space>, { fixed, means, assembly, linear });
  try {
    const { u, ...outcome } = newton(equations, start, { tolerance, maxIterations, onProgress: options.onProgress });
    return { solution: solutionOf(space, u), ...outcome };
  } finally {
    equations.dispose();
  }
}
