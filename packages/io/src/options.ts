import type { SourceOptions } from "@curved/bytes";
import type { GridData, GridFromMeshOptions, MeshGrid } from "@curved/functions";
import type { Grid } from "@curved/grid";

/** Gets the name of what is being done, and the share of the work that is behind, from 0 to 1. */
export type Progress = (label: string, share: number) => void;

/** The options of {@link readGrid}. */
export interface ReadGridOptions extends SourceOptions, GridFromMeshOptions {
  /** Reads only this step of a time series, from 0; -1 is the last. */
  step?: number;
  onProgress?: Progress;
}

/** How a file stores a grid. A format refuses what it does not have. */
export interface OutputOptions {
  /** The order of the elements. Default: the highest of the grid and its point fields that the format has. */
  order?: number;
  /** VTK: "zlib" (default), "raw" or "binary", "base64", "base64-zlib", "ascii". Gmsh: "ascii" (default), "binary". */
  encoding?: "ascii" | "binary" | "base64" | "base64-zlib" | "raw" | "zlib";
  /** Default "Float64". Only VTK has "Float32". */
  precision?: "Float32" | "Float64";
  /** Gmsh: "4.1" (default) or "2.2". */
  version?: "4.1" | "2.2" | 4.1 | 2.2;
  /** The number of pieces of a `.pvtu` file, or of each step of a `.pvd` file. */
  pieces?: number;
}

/** A grid with its fields at one time. The fields may belong to a grid that this one was derived from. */
export interface Snapshot extends GridData {
  grid: Grid;
}

/** One time of a series to write: its content, or a function that makes it when it is needed. */
export type GridStep = { time: number } & (Partial<Snapshot> | { read(): Promise<Partial<Snapshot>> });

/** The options of {@link writeGrid}. The result of `readGrid` may be passed for its fields and steps. */
export interface WriteGridOptions extends OutputOptions, GridData, Partial<Pick<MeshGrid, "parametrization">> {
  /** The time of the fields, if there are no `steps`. */
  time?: number;
  /** A time series. A step without a grid of its own has the one that is written. */
  steps?: readonly GridStep[];
  onProgress?: Progress;
}
