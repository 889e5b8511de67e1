export type { GridCreatorOptions, GridSeries, MeshGrid, TimeStep } from "./build-grid.js";
export {
  type CellBlock,
  type CellGroup,
  type CellMesh,
  checkCellMesh,
  type MeshField,
  type Origins,
  pickRows,
  separateCells,
} from "./cell-mesh.js";
export { type CellSpace, completeCells, type IncompleteBlock } from "./complete-cells.js";
export {
  type DataCollector,
  DiscontinuousLagrangeDataCollector,
  LagrangeDataCollector,
  LinearDataCollector,
  QuadraticDataCollector,
} from "./data-collectors.js";
export {
  ContinuousGridCreator,
  DiscontinuousGridCreator,
  type GridCreator,
  type GridFromMeshOptions,
  gridFromMesh,
  LagrangeGridCreator,
} from "./grid-creators.js";
export type { FieldSource, GridData } from "./grid-data.js";
export { triangulatePolygon } from "./polygon.js";
export { type GridSource, sourceOf } from "./source.js";
