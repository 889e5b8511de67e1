// For the packages of Curved that bring kernels or matrices of their own. It may change with any version.

export { constrainedEigenpairs } from "./eigen/eigenpairs.js";
export type { Field } from "./fields/field.js";
export type { CoarseSpace, Hierarchy, Modes } from "./multigrid/hierarchy.js";
export type { Kernel, Layout, Library } from "./runtime/kernel.js";
export { Workspace } from "./runtime/workspace.js";
export { type Settings, settingsOf } from "./solve/options.js";
export { type Diagnosis, type Evidence, nullConstants, peakOf, type Singularity } from "./solve/singular.js";
export { solveRequest } from "./solve/strategy.js";
export { checkedVector } from "./sparse/csr.js";
export { accumulate, groupBy, ListBuilder, type Lists, lookUp, range } from "./sparse/lists.js";
