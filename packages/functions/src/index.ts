export { AnalyticGridFunction } from "@curved/grid";
export { AnalyticDiscreteFunction } from "./analytic-discrete-function.js";
export * from "./boundary/index.js";
export { CellFunction } from "./cell-function.js";
export { derivative } from "./derivative.js";
export { DiscreteGridViewFunction, interpolate } from "./discrete-grid-view-function.js";
export { LagrangeSpace, type LagrangeSpaceOptions } from "./lagrange-space.js";
export * from "./mesh/index.js";
export * from "./surfaces/index.js";
