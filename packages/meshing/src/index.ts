export { type RepairedGrid, type RepairOptions, type Repairs, repairGrid } from "./curve/repair.js";
export type { MeshReport } from "./curve/report.js";
export { type CurvedMesh, type CurvingOptions, meshLevelSet, meshScan } from "./curved-meshes.js";
export type { LevelSetMeshingOptions } from "./level-set/draft.js";
export type { MeshProgress, SizeOptions } from "./options.js";
export { coarsenScan, type FlatMesh, triangulateLevelSet } from "./reference-grids.js";
export type { ScanMeshingOptions } from "./scan/draft.js";
