import { CurvedError, requireOptions } from "@curved/core";
import { DiscreteGridViewFunction } from "@curved/functions";
import type { EigenOptions as VectorOptions, EigenResult as VectorResult } from "@curved/linalg";
import { constrainedEigenpairs } from "@curved/linalg/internal";
import { refusePlace } from "../assembly/options.js";
import { requireMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { type DirichletCondition, fixedCoefficients } from "./dirichlet.js";

export interface EigenOptions extends VectorOptions {
  /** Where the functions are 0. */
  dirichlet?: DirichletCondition | readonly DirichletCondition[];
}

export interface EigenResult extends Omit<VectorResult, "vectors"> {
  /** Orthonormal in the mass, with their largest coefficient positive. */
  functions: DiscreteGridViewFunction[];
}

/**
 * Solves a(u, v) = λ m(u, v) for symmetric forms on one space: the lowest eigenvalues, or those nearest to a value, with
 * every copy of a multiple one. The stiffness may be singular or indefinite, and the mass semidefinite.
 *
 * @example
 * const stiffness = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
 * const { values, functions } = eigenpairs(stiffness, assembleMatrix(space, (u, v) => inner(u, v)), { count: 10, dirichlet: {} });
 */
export function eigenpairs(stiffness: SparseMatrix, mass: SparseMatrix, options: EigenOptions = {}): EigenResult {
  for (const matrix of [stiffness, mass]) requireMatrix("eigenpairs()", matrix);
  refusePlace(options);
  requireOptions("eigenpairs", options, ["count", "near", "dirichlet", "tolerance"]);
  const { space } = stiffness;
  const isAlike = (["order", "components", "continuous"] as const).every((key) => space[key] === mass.space[key]);
  if (!isAlike || space.grid.topology !== mass.space.grid.topology) {
    throw new CurvedError("INVALID_ARGUMENT", "The stiffness and the mass matrix must belong to one space");
  }
  const fixed = fixedCoefficients(space, stiffness.assembled.grid, [options.dirichlet ?? []].flat());
  if (fixed.values.some((value) => value !== 0)) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "The Dirichlet conditions of an eigenvalue problem must have the value 0",
    );
  }
  const { vectors, ...result } = constrainedEigenpairs(
    stiffness.assembled.entries,
    mass.assembled.entries,
    fixed.unknowns,
    options,
  );
  return { ...result, functions: vectors.map((vector) => new DiscreteGridViewFunction(space, vector)) };
}
