import { CurvedError, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { EigenOptions as VectorOptions, EigenResult as VectorResult } from "@curved/linalg";
import { constrainedEigenpairs, nullConstants } from "@curved/linalg/internal";
import { refusePlace } from "../assembly/options.js";
import { requireMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { type Layout, type Solution, type Space, solutionOf } from "../space/layout.js";
import { type DirichletCondition, fixedCoefficients } from "./dirichlet.js";
import { Means, type ZeroMean } from "./means.js";

export interface EigenOptions extends VectorOptions {
  /** Where the functions are 0. */
  dirichlet?: DirichletCondition | readonly DirichletCondition[];
  /** The fields whose constants both matrices leave open, such as the pressure of an enclosed flow. */
  zeroMean?: ZeroMean;
}

export interface EigenResult<Of extends Space = LagrangeSpace> extends Omit<VectorResult, "vectors"> {
  /** Orthonormal in the mass, with their largest coefficient positive. */
  functions: Solution<Of>[];
}

function areAlike(a: Layout, b: Layout): boolean {
  const keys = ["order", "components", "continuous"] as const;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(({ name, space }, f) => {
      const other = b.fields[f];
      return (
        name === other.name &&
        space.grid.topology === other.space.grid.topology &&
        keys.every((key) => space[key] === other.space[key])
      );
    })
  );
}

/**
 * Solves a(u, v) = λ m(u, v) for symmetric forms on one space: the lowest eigenvalues, or those nearest to a value, with
 * every copy of a multiple one. The stiffness may be singular or indefinite, and the mass semidefinite.
 *
 * @example
 * const stiffness = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
 * const { values, functions } = eigenpairs(stiffness, assembleMatrix(space, (u, v) => inner(u, v)), { count: 10, dirichlet: {} });
 */
export function eigenpairs<Of extends Space>(
  stiffness: SparseMatrix<Of>,
  mass: SparseMatrix<Of>,
  options: EigenOptions = {},
): EigenResult<Of> {
  for (const matrix of [stiffness, mass]) requireMatrix("eigenpairs()", matrix);
  refusePlace(options);
  requireOptions("eigenpairs", options, ["count", "near", "dirichlet", "zeroMean", "tolerance"]);
  const { space, layout } = stiffness;
  if (!areAlike(layout, mass.layout)) {
    throw new CurvedError("INVALID_ARGUMENT", "The stiffness and the mass matrix must belong to one space");
  }
  const fixed = fixedCoefficients(layout, stiffness.assembled.grid, [options.dirichlet ?? []].flat());
  if (fixed.values.some((value) => value !== 0)) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "The Dirichlet conditions of an eigenvalue problem must have the value 0",
    );
  }
  const means = Means.of(layout, options.zeroMean, stiffness.assembled.grid, fixed.unknowns);
  const isOpen = ({ assembled }: SparseMatrix<Of>): boolean =>
    !means || nullConstants(assembled.entries, fixed.unknowns, means.components).length === means.components.length;
  if (!isOpen(stiffness) || !isOpen(mass)) {
    const message =
      "zeroMean is for a constant that both the stiffness and the mass matrix leave open, and here one has it: leave it out";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }
  const { vectors, ...result } = constrainedEigenpairs(
    stiffness.assembled.entries,
    mass.assembled.entries,
    // Any value at one node settles an open constant.
    Int32Array.from([...fixed.unknowns, ...(means?.firstUnknowns ?? [])]),
    options,
  );
  return { ...result, functions: vectors.map((vector) => solutionOf(space, means?.center(vector) ?? vector)) };
}
