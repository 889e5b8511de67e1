export {
  ContinuousGridCreator,
  type DataCollector,
  DiscontinuousGridCreator,
  DiscontinuousLagrangeDataCollector,
  type GridCreator,
  LagrangeDataCollector,
  LagrangeGridCreator,
  LinearDataCollector,
  QuadraticDataCollector,
} from "@curved/functions";
export {
  type ReadVtkMeshOptions,
  type ReadVtkOptions,
  readVtk,
  readVtkMesh,
  vtkReferences,
} from "./read/read-vtk.js";
export { PvdWriter } from "./write/pvd-writer.js";
export { type VtkEncoding, vtkEncodings } from "./write/vtu.js";
export {
  encodeVtk,
  type VtkFileOptions,
  type WriteVtkOptions,
  writeVtk,
  writeVtkMesh,
} from "./write/write-vtk.js";
