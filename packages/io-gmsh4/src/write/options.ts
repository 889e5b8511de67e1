import type { DataCollector, GridData, TimeStep } from "@curved/functions";
import type { GmshTags } from "../gmsh-mesh.js";

/** How a file stores its numbers. */
export interface GmshFileOptions {
  /** Both hold every number exactly. Default "ascii", as in Gmsh. */
  encoding?: "ascii" | "binary";
  /** Default "4.1". Many solvers read only "2.2", which repeats an element for each of its groups. */
  version?: "4.1" | "2.2" | 4.1 | 2.2;
  /** The time of the fields, if there are no `steps`. Default 0. */
  time?: number;
}

/** The options of {@link writeGmsh}. Passing the result of `readGmsh` writes all of it again. */
export interface WriteGmshOptions extends GmshFileOptions, GridData, Partial<GmshTags> {
  /** The order of the elements. Default: the highest of the grid and its point fields. */
  order?: number;
  /** Default: a `LagrangeDataCollector` of that order. */
  collector?: DataCollector;
  /** For a grid that comes from a file: also writes its other cells, and the entity tags of faces, edges and points. */
  keepSource?: boolean;
  /** Fields at several times, on this grid. One that is the same object in all steps is written once. */
  steps?: readonly ((GridData & { time: number }) | TimeStep)[];
}
