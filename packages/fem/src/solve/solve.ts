import { requireOptions } from "@curved/core";
import { DiscreteGridViewFunction, type LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { IterationOptions, PreconditionerKind, SolveResult as VectorResult } from "@curved/linalg";
import { checkedVector, nullConstants, type Settings, settingsOf, solveRequest } from "@curved/linalg/internal";
import { refusePlace } from "../assembly/options.js";
import { requireMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { type Layout, type Solution, type Space, solutionOf } from "../space/layout.js";
import { geometryFor } from "../space/positions.js";
import { diagnosisOf } from "./diagnosis.js";
import { type DirichletCondition, dependsOnGeometry, type Fixed, fixedCoefficients } from "./dirichlet.js";
import { solverFields } from "./fields.js";
import { hierarchyOf } from "./hierarchy.js";
import { Means, type ZeroMean } from "./means.js";

export interface SolveOptions<Of extends Space = LagrangeSpace> extends Omit<IterationOptions, "initialGuess"> {
  dirichlet?: DirichletCondition | readonly DirichletCondition[];
  /**
   * Default: "direct" where that is cheap or the iteration is slow, and else "multigrid". On a mixed space, that is a
   * block preconditioner with multigrid for each field that is no constraint.
   */
  preconditioner?: PreconditionerKind;
  /**
   * For a form that leaves a constant open: finds the solution with mean 0, for the load less its mean. On a mixed
   * space it names the fields.
   */
  zeroMean?: ZeroMean;
  /** Coefficients or a solution to start from, such as that of the last time step. It is not changed. */
  initialGuess?: ArrayLike<number> | Solution<Of>;
  /**
   * The geometry on which Dirichlet values and means are taken. Default: the space's grid for Dirichlet values, and for
   * means the one that the matrix was assembled on.
   */
  grid?: Grid;
}

export interface SolveResult<Of extends Space = LagrangeSpace> extends Omit<VectorResult, "solution"> {
  /** For a mixed space, a function for each field. */
  solution: Solution<Of>;
}

const OTHER_GEOMETRY =
  "A Dirichlet value was taken on the space's grid, though the matrix was assembled on another geometry. " +
  "Give solve() the option grid: that geometry, or space.grid to keep this result.";

/** Checked coefficients, from themselves, a constant or functions, which are interpolated unless they are of the space. */
export function guessOf(layout: Layout, given: object | number): Float64Array {
  if (typeof given === "number") return guessOf(layout, new Float64Array(layout.size).fill(given));
  const { size, fields, isMixed } = layout;
  if (typeof given !== "function" && "length" in Object(given))
    return checkedVector("The initial guess", given as ArrayLike<number>, size);
  const named = given as Record<string, DiscreteGridViewFunction | undefined>;
  if (isMixed) requireOptions("The initial guess", named, fields.map(({ name }) => name as string) as never);
  const coefficients = new Float64Array(size);
  for (const { name, space, offset } of fields) {
    const f = name === undefined ? (given as DiscreteGridViewFunction) : named[name];
    const own = new DiscreteGridViewFunction(space, coefficients.subarray(offset, offset + space.size));
    if (f?.space === space) own.coefficients.set(f.coefficients);
    else if (f) own.interpolate(f);
  }
  return checkedVector("The initial guess", coefficients, size);
}

/** A linear system whose options are checked. */
export interface System extends Settings {
  load: Float64Array;
  guess: Float64Array | undefined;
  fixed: Fixed;
  means: Means | undefined;
}

export function solveSystem(matrix: SparseMatrix<Space>, { means, ...system }: System): VectorResult {
  const { layout, assembled } = matrix;
  const { entries, grid, acrossFaces } = assembled;
  const { unknowns } = system.fixed;
  const open = means ? nullConstants(entries, unknowns, means.components) : [];
  const load = means ? system.load.slice() : system.load;
  means?.balance(load);
  const { space } = layout.fields[0];
  const result = solveRequest(entries, {
    ...{ ...system, load, allowSingular: true, isSolid: grid.dimension === 3 },
    open: means && { components: open, direction: means.masses },
    diagnose: diagnosisOf(matrix, unknowns, open),
    ...(layout.isMixed
      ? { fields: solverFields(matrix) }
      : { hierarchy: hierarchyOf(space, { geometry: grid, components: space.components, acrossFaces }) }),
  });
  means?.center(result.solution);
  return { ...result, warnings: [...(means?.needlessWarnings(open) ?? []), ...result.warnings] };
}

/** Whether Dirichlet values give a field with a mean of 0 equations that contradict each other. */
export function imbalanceWarnings(
  matrix: SparseMatrix<Space>,
  means: Means | undefined,
  { unknowns, values }: Fixed,
  load: Float64Array,
): string[] {
  if (!means || values.every((value) => value === 0)) return [];
  const lift = new Float64Array(matrix.size);
  for (let i = 0; i < unknowns.length; i++) lift[unknowns[i]] = values[i];
  const sizes = matrix.assembled.entries.multiplyAbsolute(lift.map(Math.abs));
  return means.imbalanceWarnings(
    matrix.multiply(lift).map((value, k) => load[k] - value),
    sizes.map((size, k) => size + Math.abs(load[k])),
  );
}

/**
 * Solves Au = b. The matrix is not changed, and keeps its factors or its multigrid for the next call.
 *
 * @example
 * const { solution, warnings } = solve(matrix, load, { dirichlet: { group: "wall", value: 0 } });
 * @throws ConvergenceError if the tolerance is not met, or the matrix is singular and there is no solution.
 */
export function solve<Of extends Space>(
  matrix: SparseMatrix<Of>,
  rightHandSide: ArrayLike<number>,
  options: SolveOptions<Of> = {},
): SolveResult<Of> {
  requireMatrix("solve()", matrix);
  refusePlace(options);
  requireOptions("solve", options as SolveOptions, [
    "dirichlet",
    "tolerance",
    "maxIterations",
    "initialGuess",
    "preconditioner",
    "zeroMean",
    "grid",
  ]);
  const { layout, size, assembled } = matrix;
  const settings = settingsOf(options);
  const load = checkedVector("The right-hand side", rightHandSide, size);
  const guess = options.initialGuess ? guessOf(layout, options.initialGuess) : undefined;
  const conditions = [options.dirichlet ?? []].flat();
  const fixed = fixedCoefficients(layout, geometryFor(layout, options.grid), conditions);
  const means = Means.of(layout, options.zeroMean, options.grid ?? assembled.grid, fixed.unknowns);
  const any = matrix as SparseMatrix<Space>;
  const result = solveSystem(any, { ...settings, load, guess, fixed, means });
  const warnings = [
    ...(!options.grid && dependsOnGeometry(layout, assembled.grid, conditions) ? [OTHER_GEOMETRY] : []),
    ...imbalanceWarnings(any, means, fixed, load),
    ...result.warnings,
  ];
  return { ...result, solution: solutionOf(matrix.space, result.solution), warnings };
}
