export { type ReadScanOptions, readScan, readScanMesh, type ScanMeshOptions } from "./read-scan.js";
