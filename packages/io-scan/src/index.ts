export { type ReadScanMeshOptions, type ReadScanOptions, readScan, readScanMesh } from "./read-scan.js";
