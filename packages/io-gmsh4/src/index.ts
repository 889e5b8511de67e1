export {
  ContinuousGridCreator,
  DiscontinuousGridCreator,
  type GridCreator,
  LagrangeGridCreator,
} from "@curved/functions";
export type { GmshMesh, GmshTags, PeriodicLink } from "./gmsh-mesh.js";
export { inheritGmshTags } from "./inherit-tags.js";
export { type GmshGrid, type ReadGmshMeshOptions, type ReadGmshOptions, readGmsh, readGmshMesh } from "./read-gmsh.js";
export type { GmshFileOptions, WriteGmshOptions } from "./write/options.js";
export { encodeGmsh, writeGmsh, writeGmshMesh } from "./write-gmsh.js";
