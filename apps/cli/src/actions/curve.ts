import { formatPoint } from "@curved/core";
import { type CurveGridResult, curveGrid, type SurfacePart } from "@curved/meshing";
import { printNote, printWarning, showProgress } from "@curved/terminal";
import { keptIn } from "../curving/keep.js";
import { rewrite } from "../curving/rewrite.js";
import { requestsOf, type SurfaceFlag, surfaceOf } from "../curving/surfaces.js";
import { plainest, readSeries } from "../files/read.js";
import type { Snapshot } from "../files/series.js";
import { targetOf } from "../files/write.js";
import type { CurvingFlags, ReadFlags } from "../flags.js";
import { requireCertifiable, requireRoom } from "../limits.js";
import { distanceJson, reportOutcome } from "../reports/outcome.js";
import { rounded } from "../reports/words.js";

export interface CurveFlags extends ReadFlags, CurvingFlags {
  refine?: number;
  center?: number[];
  repair: boolean;
  split: boolean;
  tolerance?: number;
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
  const { order, refine = 0, center, repair, split, tolerance, normals, curvatures } = flags;
  const requests = requestsOf(given, center);
  const target = targetOf(output, flags);
  const series = await readSeries(input, flags, { rewrites: true, prefersPlane: requests[0].groups.length > 0 });
  const { grid: first } = await series.read(0);
  const parts: SurfacePart[] = [];
  for (const request of requests) {
    const surface = await surfaceOf(request, first, center);
    parts.push(...(request.groups.length > 0 ? request.groups.map((group) => ({ group, surface })) : [{ surface }]));
  }

  const isWithin = ({ distance }: CurveGridResult): boolean => distance.largest <= (tolerance ?? Infinity);
  const outcome = await rewrite(series, target, {
    make(snapshot) {
      requireCertifiable(snapshot.grid, order);
      requireRoom(snapshot.grid, refine, order);
      showProgress("Refining", 0.05);
      const grid = plainest(snapshot.grid).refined(refine);
      const options = { order, repair, split, normals, curvatures, onProgress: showProgress };
      return curveGrid(grid, parts, { ...options, ...keptIn(grid, snapshot, series.tags) });
    },
    succeeds: (result) => result.certificate.status === "valid" && isWithin(result),
    pointData(snapshot, { pointData }) {
      warnOfLosses(snapshot, pointData, order);
      return { ...snapshot.pointData, ...pointData };
    },
    order,
    force: flags.force,
  });
  const { nodes, largest, position } = outcome.distance;
  if (!isWithin(outcome)) {
    const advice = outcome.repairs.relaxed.length > 0 ? "Use a finer mesh there" : "Raise --order, or give --refine";
    printNote(
      `The distance is ${rounded(largest, 3)} at ${formatPoint(position)}, above the tolerance ${tolerance}. ${advice}`,
    );
  }
  reportOutcome(outcome, flags.json, {
    json: { ...distanceJson(outcome.distance), withinTolerance: isWithin(outcome) },
    facts: [["distance", `${rounded(largest, 2)} from the surface at most, and ${rounded(nodes, 2)} at the nodes`]],
  });
}
