import type { MeshGrid } from "@curved/functions";

export type Snapshot = Pick<MeshGrid, "grid" | "pointData" | "cellData" | "warnings">;

/** A grid, or a series of grids that are read one at a time. */
export interface Model {
  name: string;
  /** The times of a series; empty for a single grid. */
  times: number[];
  read(step: number): Promise<Snapshot>;
}
