// The kernels. scripts/build-kernels.mjs numbers them, and tells TypeScript their arguments.
export { factorizeFronts, finishFront, nextPanel, startFront } from "./direct/factorize";
export { backward, divide, forward, permuteRows } from "./direct/substitute";
export { updateFront } from "./direct/update";
export { combineLanes, laneProducts, multiplyLanes } from "./lanes";
export { clear } from "./memory";
export { multiplyBlockRows, transferBlocks } from "./multigrid/block-rows";
export { galerkin } from "./multigrid/galerkin";
export { narrow, widen } from "./multigrid/precision";
export { jacobi, prepareSmoother, sweep } from "./multigrid/smooth";
export { transfer } from "./multigrid/transfer";
export { multiply, multiplyAbsolute } from "./multiply";
export { dissect } from "./ordering/dissect";
export { findColumns } from "./pattern";
export { combine, copy, dot, largest, largestRatio, step } from "./vectors";
