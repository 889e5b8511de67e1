export { BoundaryGridFunction } from "./boundary-grid-function.js";
export type { BoundaryPart } from "./faces.js";
