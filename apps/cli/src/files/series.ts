import type { MeshGrid } from "@curved/functions";
import type { Grid } from "@curved/grid";

/** A grid with its fields at one time. The fields may belong to a grid that this one was derived from. */
export interface Snapshot extends Pick<MeshGrid, "pointData" | "cellData"> {
  grid: Grid;
}

/** What a file holds. A file without time steps has one, at time 0. */
export interface Series {
  name: string;
  times: number[];
  /** Whether all steps are known to have the same grid. */
  steady: boolean;
  read(step: number): Promise<Snapshot>;
}

export function single(name: string, snapshot: Snapshot, time: number = 0): Series {
  return { name, times: [time], steady: true, read: async () => snapshot };
}

/** Changes each step as it is read. */
export function mapSeries(series: Series, change: (snapshot: Snapshot) => Snapshot | Promise<Snapshot>): Series {
  return { ...series, read: async (step) => change(await series.read(step)) };
}

/** Runs `make` once for all the steps that share a grid. */
export function oncePerGrid<Value>(make: (grid: Grid) => Value): (grid: Grid) => Value {
  const known = new WeakMap<Grid, Value>();
  return (grid) => {
    if (!known.has(grid)) known.set(grid, make(grid));
    return known.get(grid) as Value;
  };
}
