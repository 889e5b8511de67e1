export { type Tessellation, tessellate } from "./drawing/tessellate.js";
export type { ViewerOptions } from "./node/file-set.js";
export { viewerPage } from "./node/page.js";
export { type ServeViewerOptions, serveViewer, type ViewerServer } from "./node/server.js";
