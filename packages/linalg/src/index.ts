export { type EigenOptions, type EigenResult, eigenpairs } from "./eigen/eigenpairs.js";
export type { Operator, Preconditioner } from "./operator.js";
export { type RuntimeInfo, runtimeInfo, setThreads } from "./runtime/settings.js";
export type { Vector } from "./runtime/vector.js";
export type { IterationOptions, PreconditionerKind, SolveOptions, SolveResult } from "./solve/options.js";
export { type FactorizationCost, factorizationCost, solve } from "./solve/solve.js";
export { type OperatorOptions, solveOperator } from "./solve/solve-operator.js";
export { BlockSparseMatrix } from "./sparse/block-sparse-matrix.js";
export type { Csr } from "./sparse/csr.js";
