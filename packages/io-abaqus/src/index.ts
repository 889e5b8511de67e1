export type { AbaqusMesh } from "./abaqus-mesh.js";
export { abaqusReferences, type ReadAbaqusOptions, readAbaqus, readAbaqusMesh } from "./read-abaqus.js";
export { encodeAbaqus, type WriteAbaqusOptions, writeAbaqus } from "./write-abaqus.js";
