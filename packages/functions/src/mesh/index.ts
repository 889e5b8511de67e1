export type { CellBlock, CellGroup, CellMesh, MeshField } from "./cell-mesh.js";
