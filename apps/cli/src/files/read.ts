import { CurvedGrid, type Grid } from "@curved/grid";
import { type GridFile, readGrid } from "@curved/io";
import { showProgress } from "@curved/terminal";
import type { ReadFlags } from "../flags.js";
import { printWarnings, rethrow } from "./messages.js";
import type { Series } from "./series.js";

/** Reads a file of any format, told by its content, and prints the reader's warnings. */
export async function readSeries(
  path: string,
  flags: ReadFlags = {},
): Promise<Series & Pick<GridFile, "format" | "tags">> {
  const { step, orient, worldDimension } = flags;
  const file = await readGrid(path, { step, orient, worldDimension, onProgress: showProgress }).catch(rethrow);
  const { name, format, tags, steady, steps } = file;
  const read = async (index: number): ReturnType<Series["read"]> => {
    const { grid, pointData, cellData, warnings } = index === 0 ? file : await steps[index].read().catch(rethrow);
    printWarnings(warnings);
    return { grid, pointData, cellData };
  };
  return { name, format, tags, steady, times: steps.length > 0 ? steps.map(({ time }) => time) : [0], read };
}

/** The flat grid where that is the same, since it refines and samples faster. */
export function plainest(grid: Grid): Grid {
  return grid.order === 1 ? grid.referenceGrid : grid;
}

/** The file of `--surface` as flat elements. Curved ones are subdivided, up to about a million. */
export async function readSurface(path: string, worldDimension: number): Promise<Grid> {
  const series = await readSeries(path, { worldDimension });
  const { grid: whole } = await series.read(0);
  const grid = whole.dimension === worldDimension ? plainest(whole).boundary() : plainest(whole);
  if (grid.order === 1) return grid;
  const levels = Math.max(0, Math.min(4, Math.floor(Math.log2(2 ** 20 / grid.size()) / grid.dimension)));

  return new CurvedGrid(grid.refined(levels), (x) => x, { order: 1 });
}
