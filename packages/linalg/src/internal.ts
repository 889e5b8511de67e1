// For the packages of Curved that bring kernels or matrices of their own. It may change with any version.

export { constrainedEigenpairs } from "./eigen/eigenpairs.js";
export type { CoarseSpace, Hierarchy, Modes } from "./multigrid/hierarchy.js";
export type { Kernel, Layout, Library } from "./runtime/kernel.js";
export { Workspace } from "./runtime/workspace.js";
export { settingsOf } from "./solve/options.js";
export { type Diagnosis, type Evidence, peakOf, type Singularity } from "./solve/singular.js";
export { Solver } from "./solve/solver.js";
export { checkedVector } from "./sparse/csr.js";
export { accumulate, groupBy, ListBuilder, type Lists, lookUp, range } from "./sparse/lists.js";
