export { copyGrid } from "./copy-grid.js";
export { type GridFormat, gridFormats, type Reference } from "./formats.js";
export type { GridStep, OutputOptions, ReadGridOptions, WriteGridOptions } from "./options.js";
export { type GridFile, gridReferences, inputFormat, readGrid } from "./read-grid.js";
export { encodeGrid, outputFormat, writeGrid } from "./write-grid.js";
