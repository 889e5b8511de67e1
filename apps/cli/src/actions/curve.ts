import { ExplicitSurfaceProjection, type Surface } from "@curved/functions";
import type { RepairedGrid } from "@curved/meshing";
import { printWarning, showProgress } from "@curved/terminal";
import { curveGrid } from "../curving/curve-grid.js";
import { partsOn, requestsOf, type SurfaceFlag, surfaceOf } from "../curving/parts.js";
import { surfaceFields } from "../curving/surface-fields.js";
import { fitSeries } from "../files/fit.js";
import { plainest, readSeries } from "../files/read.js";
import { mapSeries, oncePerGrid, type Snapshot } from "../files/series.js";
import { withGrid } from "../files/tags.js";
import { targetOf } from "../files/target.js";
import { writeSeries } from "../files/write.js";
import type { CurvingFlags, ReadFlags } from "../flags.js";
import { requireRoom } from "../limits.js";
import { noteRepairs, reportOutcome } from "../reports/outcome.js";

export interface CurveFlags extends ReadFlags, CurvingFlags {
  refine?: number;
  center?: number[];
  repair: boolean;
}

/** Stops the writing of a grid that is not valid. */
class NotValid extends Error {}

function warnOfLosses({ pointData }: Snapshot, added: Snapshot["pointData"], order: number): void {
  for (const [name, field] of Object.entries(pointData)) {
    if (Object.hasOwn(added, name)) printWarning(`The field ${JSON.stringify(name)} is replaced`);
    else if (field.order > order)
      printWarning(
        `The field ${JSON.stringify(name)} has order ${field.order}, so order ${order} only approximates it`,
      );
  }
}

export async function curve(input: string, output: string, given: SurfaceFlag[], flags: CurveFlags): Promise<void> {
  const { order, refine = 0, center } = flags;
  const requests = requestsOf(given, center);
  const target = targetOf(output, flags);
  const series = await fitSeries(await readSeries(input, flags), target);
  const { worldDimension } = (await series.read(series.main)).grid;
  const surfaces: Surface[] = [];
  for (const request of requests) surfaces.push(await surfaceOf(request, worldDimension, center));

  // Of a series, the report is that of the last step, or of the first that is not valid.
  let reported: RepairedGrid | undefined;
  const curved = oncePerGrid((source) => {
    requireRoom(source, refine, order);
    const parts = partsOn(source, requests, surfaces);
    showProgress("Refining", 0.05);
    const result = curveGrid(plainest(source).refined(refine), parts, order, flags.repair);
    noteRepairs(result.repairs);
    if (!reported || reported.certificate.status === "valid") reported = result;
    if (result.certificate.status !== "valid" && !flags.force) throw new NotValid();
    const onScan = surfaces[0] instanceof ExplicitSurfaceProjection && source.dimension === worldDimension - 1;
    return { grid: result.grid, fields: surfaceFields(result.grid, onScan ? undefined : parts, flags) };
  });
  const change = (snapshot: Snapshot): Snapshot => {
    const { grid, fields } = curved(snapshot.grid);
    warnOfLosses(snapshot, fields, order);
    return { ...withGrid(snapshot, grid), pointData: { ...snapshot.pointData, ...fields } };
  };
  let written = true;
  try {
    await writeSeries(target, mapSeries(series, change), order);
  } catch (error) {
    if (!(error instanceof NotValid)) throw error;
    written = false;
  }
  const result = reported as RepairedGrid;
  reportOutcome({ ...result, path: output, written, succeeded: result.certificate.status === "valid" }, flags.json);
}
