import { certifyGrid } from "@curved/grid";
import { encodeGrid, readGrid } from "@curved/io";
import { type CurveGridResult, curveGrid, type RepairedGrid, type SurfacePart } from "@curved/meshing";
import { printWarning, showProgress } from "@curved/terminal";
import { requestsOf, type SurfaceFlag, surfaceOf } from "../curving/surfaces.js";
import { printWarnings, rethrow } from "../files/messages.js";
import { plainest, readSeries } from "../files/read.js";
import { mapSeries, oncePerGrid, type Snapshot } from "../files/series.js";
import { type Target, targetOf, writeSeries } from "../files/write.js";
import type { CurvingFlags, ReadFlags } from "../flags.js";
import { requireCertifiable, requireRoom } from "../limits.js";
import { noteRepairs, reportOutcome } from "../reports/outcome.js";

export interface CurveFlags extends ReadFlags, CurvingFlags {
  refine?: number;
  center?: number[];
  repair: boolean;
}

/** Stops the writing of a grid that is not valid. */
class NotValid extends Error {}

/** VTK only approximates curved pyramids, and a deck much more, so the certificate is of what the file will hold. */
async function asWritten(result: CurveGridResult, { format }: Target): Promise<CurveGridResult> {
  if (format !== "abaqus" && (format !== "vtk" || !result.grid.topology.shapes.includes("pyramid"))) return result;
  const { bytes } = await encodeGrid(format === "vtk" ? "grid.vtu" : "grid.inp", result.grid);
  return {
    ...result,
    certificate: certifyGrid((await readGrid(bytes, { worldDimension: result.grid.worldDimension })).grid),
  };
}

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
  const { order, refine = 0, center, repair, normals, curvatures } = flags;
  const requests = requestsOf(given, center);
  const target = targetOf(output, flags);
  const series = await readSeries(input, flags, { rewrites: true, prefersPlane: requests[0].groups.length > 0 });
  const { grid: first } = await series.read(0);
  const parts: SurfacePart[] = [];
  for (const request of requests) {
    const surface = await surfaceOf(request, first, center);
    parts.push(...(request.groups.length > 0 ? request.groups.map((group) => ({ group, surface })) : [{ surface }]));
  }

  // Of a series, the report is that of the last step, or of the first that is not valid.
  let reported: RepairedGrid | undefined;
  const curved = oncePerGrid(async (source) => {
    requireCertifiable(source, order);
    requireRoom(source, refine, order);
    showProgress("Refining", 0.05);
    const options = { order, repair, normals, curvatures, onProgress: showProgress };
    const result = await asWritten(curveGrid(plainest(source).refined(refine), parts, options), target);
    printWarnings(result.warnings);
    noteRepairs(result.repairs);
    if (!reported || reported.certificate.status === "valid") reported = result;
    if (result.certificate.status !== "valid" && !flags.force) throw new NotValid();
    return result;
  });
  const change = async (snapshot: Snapshot): Promise<Snapshot> => {
    const { grid, pointData: fields } = await curved(snapshot.grid).catch(rethrow);
    warnOfLosses(snapshot, fields, order);
    return { ...snapshot, grid, pointData: { ...snapshot.pointData, ...fields } };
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
