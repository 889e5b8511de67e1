import { ExplicitSurfaceProjection, type Surface } from "@curved/functions";
import { certifyGrid } from "@curved/grid";
import type { RepairedGrid } from "@curved/meshing";
import { printWarning, showProgress } from "@curved/terminal";
import { curveGrid } from "../curving/curve-grid.js";
import { partsOn, requestsOf, type SurfaceFlag, surfaceOf } from "../curving/parts.js";
import { withTrueTransforms } from "../curving/periodic.js";
import { surfaceFields } from "../curving/surface-fields.js";
import { fitSeries } from "../files/fit.js";
import { plainest, readSeries } from "../files/read.js";
import { mapSeries, oncePerGrid, type Snapshot } from "../files/series.js";
import { withGrid } from "../files/tags.js";
import { type Target, targetOf } from "../files/target.js";
import { writeSeries } from "../files/write.js";
import { type CurvingFlags, type ReadFlags, usageError } from "../flags.js";
import { requireCertifiable, requireRoom } from "../limits.js";
import { noteRepairs, reportOutcome } from "../reports/outcome.js";

export interface CurveFlags extends ReadFlags, CurvingFlags {
  refine?: number;
  center?: number[];
  repair: boolean;
}

/** Stops the writing of a grid that is not valid. */
class NotValid extends Error {}

/** VTK only approximates curved pyramids, so the certificate is taken of what the file will hold. */
async function asWritten(result: RepairedGrid, { kind }: Target): Promise<RepairedGrid> {
  if (kind === "gmsh" || !result.grid.topology.shapes.includes("pyramid")) return result;
  const { encodeVtk, readVtk } = await import("@curved/io-vtk");
  const { bytes } = await encodeVtk(result.grid, { encoding: "raw" });
  return { ...result, certificate: certifyGrid((await readVtk(bytes)).grid) };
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
  const { order, refine = 0, center } = flags;
  const requests = requestsOf(given, center);
  const target = targetOf(output, flags);
  const series = await fitSeries(await readSeries(input, flags), target);
  const { worldDimension } = (await series.read(0)).grid;
  const surfaces: Surface[] = [];
  for (const request of requests) surfaces.push(await surfaceOf(request, worldDimension, center));

  // Of a series, the report is that of the last step, or of the first that is not valid.
  let reported: RepairedGrid | undefined;
  const curved = oncePerGrid(async (source) => {
    requireCertifiable(source, order);
    requireRoom(source, refine, order);
    const parts = partsOn(source, requests, surfaces);
    const isSheet = source.dimension === worldDimension - 1;
    const hasScan = surfaces.some((surface) => surface instanceof ExplicitSurfaceProjection);
    if (flags.curvatures && hasScan && !isSheet) {
      throw usageError("With --surface, only a surface or a plane curve can get --curvatures");
    }
    showProgress("Refining", 0.05);
    const result = await asWritten(curveGrid(plainest(source).refined(refine), parts, order, flags.repair), target);
    noteRepairs(result.repairs);
    if (!reported || reported.certificate.status === "valid") reported = result;
    if (result.certificate.status !== "valid" && !flags.force) throw new NotValid();
    return { grid: result.grid, fields: surfaceFields(result.grid, hasScan && isSheet ? undefined : parts, flags) };
  });
  const change = async (snapshot: Snapshot): Promise<Snapshot> => {
    const { grid, fields } = await curved(snapshot.grid);
    warnOfLosses(snapshot, fields, order);
    return { ...withTrueTransforms(withGrid(snapshot, grid)), pointData: { ...snapshot.pointData, ...fields } };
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
