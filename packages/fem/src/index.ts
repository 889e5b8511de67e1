export { type RuntimeInfo, runtimeInfo, setThreads } from "@curved/linalg";
export { type AssemblyOptions, assembleCells, assembleScalar, assembleVector } from "./assembly/assemble.js";
export { type H1ErrorOptions, h1Error, l2Error, maxError } from "./errors.js";
export type { Argument, BilinearForm, Form, Functional, Integral, LinearForm } from "./form/form.js";
export type { FormPoint } from "./form/form-point.js";
export * from "./form/functions.js";
export {
  average,
  cross,
  det,
  div,
  dot,
  grad,
  identity,
  inverse,
  jump,
  outside,
  pointwise,
  product,
  sum,
  sym,
} from "./form/operators.js";
export type { Place } from "./form/place.js";
export type { Term, TermLike } from "./form/term.js";
export { inner, outer, term } from "./form/term.js";
export { type MarkingOptions, markElements } from "./marking.js";
export { assembleMatrix, type MatrixOptions, SparseMatrix } from "./matrix/sparse-matrix.js";
export type { NewtonStep } from "./nonlinear/newton.js";
export { type NonlinearOptions, type NonlinearResult, solveNonlinear } from "./nonlinear/solve-nonlinear.js";
export type { DirichletCondition } from "./solve/dirichlet.js";
export { type EigenOptions, type EigenResult, eigenpairs } from "./solve/eigenpairs.js";
export type { ZeroMean } from "./solve/means.js";
export { type SolveOptions, type SolveResult, solve } from "./solve/solve.js";
export type { Solution, Space } from "./space/layout.js";
