import { certifyGrid, type Grid } from "@curved/grid";
import { encodeGrid, readGrid } from "@curved/io";
import type { OptimizeResult } from "@curved/meshing";
import { printWarnings, rethrow } from "../files/messages.js";
import { mapSeries, type Series, type Snapshot } from "../files/series.js";
import { type Target, writeSeries } from "../files/write.js";
import { noteRepairs } from "../reports/outcome.js";

type Result = Omit<OptimizeResult, "before">;

/** What a command does to each grid of a file. */
export interface Rewriting<Own extends Result> {
  make(snapshot: Snapshot): Own;
  succeeds(result: Own): boolean;
  /** The point fields to write. Default: those of the input. */
  pointData?(snapshot: Snapshot, result: Own): Snapshot["pointData"];
  order?: number;
  force?: boolean;
}

/** Stops the writing of a result that falls short. */
class FallsShort extends Error {}

/** VTK only approximates curved pyramids, and a deck much more, so the certificate is of what the file will hold. */
async function asWritten<Own extends Result>(result: Own, { format }: Target): Promise<Own> {
  if (format !== "abaqus" && (format !== "vtk" || !result.grid.topology.shapes.includes("pyramid"))) return result;
  const { bytes } = await encodeGrid(format === "vtk" ? "grid.vtu" : "grid.inp", result.grid);
  return {
    ...result,
    certificate: certifyGrid((await readGrid(bytes, { worldDimension: result.grid.worldDimension })).grid),
  };
}

/** Writes a series with new grids. The result is that of the last step, or of the first that falls short. */
export async function rewrite<Own extends Result>(
  series: Series,
  target: Target,
  job: Rewriting<Own>,
): Promise<Own & { path: string; written: boolean; succeeded: boolean }> {
  let reported: Own | undefined;
  const known = new WeakMap<Grid, Promise<Own>>();
  const make = async (snapshot: Snapshot): Promise<Own> => {
    const result = await asWritten(job.make(snapshot), target);
    printWarnings(result.warnings);
    noteRepairs(result.repairs);
    if (!reported || job.succeeds(reported)) reported = result;
    if (!job.succeeds(result) && !job.force) throw new FallsShort();
    return result;
  };
  const change = async (snapshot: Snapshot): Promise<Snapshot> => {
    if (!known.has(snapshot.grid)) known.set(snapshot.grid, make(snapshot).catch(rethrow));
    const result = (await known.get(snapshot.grid)) as Own;
    return { ...snapshot, grid: result.grid, pointData: job.pointData?.(snapshot, result) ?? snapshot.pointData };
  };
  let written = true;
  try {
    await writeSeries(target, mapSeries(series, change), job.order);
  } catch (error) {
    if (!(error instanceof FallsShort)) throw error;
    written = false;
  }
  return { ...(reported as Own), path: target.path, written, succeeded: job.succeeds(reported as Own) };
}
