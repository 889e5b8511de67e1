import { CurvedError, requireOptions } from "@curved/core";
import { DiscreteGridViewFunction } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { IterationOptions, PreconditionerKind, SolveResult as VectorResult } from "@curved/linalg";
import { checkedVector, nullConstants, settingsOf, solveRequest } from "@curved/linalg/internal";
import { assembleVector } from "../assembly/assemble.js";
import { refusePlace } from "../assembly/options.js";
import { geometryFor } from "../assembly/space.js";
import { inner } from "../form/term.js";
import { requireMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { diagnosisOf } from "./diagnosis.js";
import { type DirichletCondition, dependsOnGeometry, fixedCoefficients } from "./dirichlet.js";
import { hierarchyOf } from "./hierarchy.js";

export interface SolveOptions extends IterationOptions {
  dirichlet?: DirichletCondition | readonly DirichletCondition[];
  /** Default: "direct" where that is cheap or the iteration is slow, and else "multigrid". */
  preconditioner?: PreconditionerKind;
  /** For a form that leaves a constant open: finds the solution with mean 0, for the load less its mean. */
  zeroMean?: boolean;
  /**
   * The geometry on which Dirichlet values and means are taken. Default: the space's grid for Dirichlet values, and for
   * means the one that the matrix was assembled on.
   */
  grid?: Grid;
}

export interface SolveResult extends Omit<VectorResult, "solution"> {
  solution: DiscreteGridViewFunction;
}

/** Subtracts from each component of `values` the multiple of `direction` that makes it orthogonal to `weights`. */
function project(components: number, values: Float64Array, direction: Float64Array, weights: Float64Array): void {
  for (let c = 0; c < components; c++) {
    let [part, whole] = [0, 0];
    for (let k = c; k < values.length; k += components) {
      part += weights[k] * values[k];
      whole += weights[k] * direction[k];
    }
    for (let k = c; k < values.length; k += components) values[k] -= (part / whole) * direction[k];
  }
}

function needlessMeanWarning(components: number, open: readonly number[]): string {
  const settled = Array.from({ length: components }, (_, c) => c).filter((c) => !open.includes(c));
  const which =
    open.length === 0 ? "" : ` in ${settled.length > 1 ? "the components" : "component"} ${settled.join(", ")}`;
  const effect =
    "It has taken the mean from the load and from the solution all the same, so the result solves another problem";
  return `The matrix leaves no constant open${which}, so zeroMean is not needed for that. ${effect}.`;
}

const OTHER_GEOMETRY =
  "A Dirichlet value was taken on the space's grid, though the matrix was assembled on another geometry. " +
  "Give solve() the option grid: that geometry, or space.grid to keep this result.";

/**
 * Solves Au = b. The matrix is not changed, and keeps its factors or its multigrid for the next call.
 *
 * @example
 * const { solution, warnings } = solve(matrix, load, { dirichlet: { group: "wall", value: 0 } });
 * @throws ConvergenceError if the tolerance is not met, or the matrix is singular and there is no solution.
 */
export function solve(matrix: SparseMatrix, rightHandSide: ArrayLike<number>, options: SolveOptions = {}): SolveResult {
  requireMatrix("solve()", matrix);
  refusePlace(options);
  requireOptions("solve", options, [
    "dirichlet",
    "tolerance",
    "maxIterations",
    "initialGuess",
    "preconditioner",
    "zeroMean",
    "grid",
  ]);
  const { dirichlet = [], initialGuess, zeroMean = false } = options;
  const { space, size, assembled } = matrix;
  const { components } = space;
  const settings = settingsOf(options);
  const warnings: string[] = [];
  let load = checkedVector("The right-hand side", rightHandSide, size);
  const guess = initialGuess && checkedVector("The initial guess", initialGuess, size);

  const conditions = [dirichlet].flat();
  const fixed = fixedCoefficients(space, geometryFor(space, options.grid), conditions);
  if (!options.grid && dependsOnGeometry(space, assembled.grid, conditions)) warnings.push(OTHER_GEOMETRY);
  if (zeroMean && fixed.unknowns.length > 0)
    throw new CurvedError("INVALID_ARGUMENT", "zeroMean and a Dirichlet condition exclude each other");

  const masses =
    zeroMean &&
    assembleVector(space, (v) => inner(v, new Array(components).fill(1)), { grid: options.grid ?? assembled.grid });
  const ones = new Float64Array(masses ? size : 0).fill(1);
  const openComponents = masses ? nullConstants(assembled.entries) : [];
  if (masses) {
    load = load.slice();
    project(components, load, masses, ones);
    if (openComponents.length < components) warnings.push(needlessMeanWarning(components, openComponents));
  }

  const result = solveRequest(assembled.entries, {
    ...{ ...settings, load, guess, fixed, allowSingular: true },
    open: masses ? { components: openComponents, direction: masses } : undefined,
    diagnose: diagnosisOf(matrix, fixed.unknowns, openComponents),
    hierarchy: hierarchyOf(space, assembled.grid),
    isSolid: space.grid.dimension === 3,
  });
  if (masses) project(components, result.solution, ones, masses);
  return {
    ...result,
    solution: new DiscreteGridViewFunction(space, result.solution),
    warnings: [...warnings, ...result.warnings],
  };
}
