export type { GmshMesh, GmshTags, PeriodicLink } from "./gmsh-mesh.js";
export { type GmshGrid, type GmshStep, type ReadGmshOptions, readGmsh, readGmshMesh } from "./read-gmsh.js";
export { encodeGmsh, type GmshEncodingOptions, type WriteGmshOptions, writeGmsh, writeGmshMesh } from "./write-gmsh.js";
