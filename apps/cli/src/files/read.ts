import { CurvedError } from "@curved/core";
import { sourceOf } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { type GridFile, readGrid } from "@curved/io";
import { showProgress } from "@curved/terminal";
import type { ReadFlags } from "../flags.js";
import { printWarnings, rethrow } from "./messages.js";
import type { Series } from "./series.js";

/** What a command means to do with a file. */
interface Purpose {
  /** It writes the grid again, with the cells that the grid lacks, so these need no warning. */
  rewrites?: boolean;
  /** It curves a boundary, so a surface in a plane of constant z is a plane grid. */
  prefersPlane?: boolean;
  /** It untangles the grid, so the advice to do that is not for it. */
  mends?: boolean;
  /** It only looks for closest points, whichever way the elements face. */
  projects?: boolean;
}

async function readFile(
  path: string,
  { step, orient, worldDimension }: ReadFlags,
  { prefersPlane }: Purpose,
): Promise<GridFile> {
  const options = { step, orient, worldDimension, onProgress: showProgress };
  const file = await readGrid(path, options);
  if (!prefersPlane || worldDimension || file.grid.dimension !== 2 || file.grid.worldDimension === 2) return file;
  return readGrid(path, { ...options, worldDimension: 2 }).catch((error) => {
    if (error instanceof CurvedError && error.code === "DIMENSION_MISMATCH") return file;
    throw error;
  });
}

function matters(warning: string, { mends, projects }: Purpose): boolean {
  return !(mends && warning.includes("optimizeGrid")) && !(projects && warning.includes("the option orient"));
}

/** Reads a file of any format, told by its content, and prints the reader's warnings. */
export async function readSeries(
  path: string,
  flags: ReadFlags = {},
  purpose: Purpose = {},
): Promise<Series & Pick<GridFile, "format" | "tags">> {
  const file = await readFile(path, flags, purpose).catch(rethrow);
  const { name, format, tags, steady, steps } = file;
  const read = async (index: number): ReturnType<Series["read"]> => {
    const { grid, pointData, cellData, warnings } = index === 0 ? file : await steps[index].read().catch(rethrow);
    const restored = new Set(purpose.rewrites ? sourceOf(grid)?.setAside : []);
    printWarnings(warnings.filter((warning) => !restored.has(warning) && matters(warning, purpose)));
    return { grid, pointData, cellData };
  };
  return { name, format, tags, steady, times: steps.length > 0 ? steps.map(({ time }) => time) : [0], read };
}

/** The flat grid where that is the same, since it refines and samples faster. */
export function plainest(grid: Grid): Grid {
  return grid.order === 1 ? grid.referenceGrid : grid;
}

/** The file of `--surface`, or the boundary of its grid. */
export async function readSurface(path: string, worldDimension: number): Promise<Grid> {
  const series = await readSeries(path, { worldDimension }, { projects: true });
  const { grid } = await series.read(0);
  return grid.dimension === worldDimension ? plainest(grid).boundary() : plainest(grid);
}
