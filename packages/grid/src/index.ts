export { convergenceOrders, fittedOrder } from "./convergence.js";
export { CurvedGrid, type CurvedGridOptions } from "./curved-grid.js";
export { enclosedVolume } from "./enclosed-volume.js";
export type { Element, Entity } from "./entity.js";
export type { Grid } from "./grid.js";
export { GridFactory } from "./grid-factory.js";
export {
  AnalyticGridFunction,
  componentsOf,
  type GridFunction,
  type GridFunctionLike,
  localFunction,
  sampleNodes,
  toGridFunction,
} from "./grid-function.js";
export { gridWidth } from "./grid-width.js";
export type { Group, GroupDescription, GroupSelector } from "./group.js";
export type { Intersection } from "./intersection.js";
export * from "./locate/index.js";
export { type Integrand, type IntegrationOptions, integrate, measure } from "./measures.js";
export { checkOrientation, type Orientation } from "./orientation.js";
export type { ParentLink, ReferenceGrid } from "./reference-grid.js";
export { type StructuredGridOptions, structuredGrid } from "./structured-grid.js";
export type { EntityTable, Topology } from "./topology.js";
export { type GridDescription, unstructuredGrid } from "./unstructured-grid.js";
export * from "./validity/index.js";
