import { CurvedError } from "@curved/core";
import { LevelSetProjection } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { CurvedGrid, type Grid } from "@curved/grid";
import { type CurvedMesh, meshLevelSet, meshScan, surfaceFields } from "@curved/meshing";
import { printWarning, progressBetween } from "@curved/terminal";
import { printWarnings } from "../files/messages.js";
import { readSurface } from "../files/read.js";
import { single } from "../files/series.js";
import { targetOf, writeSeries } from "../files/write.js";
import { type CurvingFlags, usageError } from "../flags.js";
import { MAX_NODES } from "../limits.js";
import { noteRepairs, reportOutcome } from "../reports/outcome.js";
import { counted, rounded } from "../reports/words.js";

export interface MeshFlags extends CurvingFlags {
  size: number;
  levelSet?: string;
  box?: number[];
  surface?: string;
  tolerance?: number;
  minSize?: number;
  sharpAngle?: number;
  maxElements?: number;
}

/** The remesher works on flat triangles, so curved ones are subdivided, up to about a million. */
function flattened(grid: Grid): Grid {
  if (grid.order === 1) return grid;
  const levels = Math.max(0, Math.min(4, Math.floor(Math.log2(2 ** 20 / grid.size()) / grid.dimension)));
  return new CurvedGrid(grid.refined(levels), (x) => x, { order: 1 });
}

async function generate(flags: MeshFlags): Promise<CurvedMesh> {
  const { order, size, tolerance, minSize, sharpAngle, levelSet, box, surface } = flags;
  const { maxElements = Math.min(1e6, Math.floor(MAX_NODES / lagrangeBasis("triangle", order).size)) } = flags;
  const options = { order, size, maxDistance: tolerance, minSize, maxElements, onProgress: progressBetween(0, 0.9) };
  const scan = surface === undefined ? undefined : flattened(await readSurface(surface, 3));
  try {
    if (scan) return meshScan(scan, { ...options, sharpAngle });
    if (levelSet === undefined) throw usageError("Give the surface with --level-set and --box, or with --surface");
    if (!box) throw usageError("--level-set needs --box X0,X1,Y0,Y1,Z0,Z1 to say where the surface is");
    return meshLevelSet(levelSet, { ...options, box });
  } catch (error) {
    if (error instanceof CurvedError) error.message = error.message.replace("raise the limit", "raise --max-elements");
    throw error;
  }
}

export async function mesh(output: string, flags: MeshFlags): Promise<void> {
  const target = targetOf(output, flags);
  const result = await generate(flags);
  const { grid, certificate, repairs, report, warnings } = result;
  const { area, distance, minAngle, eulerCharacteristic, components, boundaryEdges } = report;
  const withinTolerance = distance <= (flags.tolerance ?? Infinity);
  warnings.forEach(printWarning);
  noteRepairs(repairs);
  const succeeded = certificate.status === "valid" && withinTolerance;
  const written = succeeded || flags.force === true;
  if (written) {
    const surface = flags.levelSet === undefined ? undefined : new LevelSetProjection(flags.levelSet);
    const fields = surfaceFields(grid, surface, { normals: flags.normals, curvatures: flags.curvatures });
    printWarnings(fields.warnings);
    await writeSeries(target, single(output, { grid, pointData: fields.pointData, cellData: {} }));
  }
  const boundary = boundaryEdges === 0 ? "closed" : counted(boundaryEdges, "boundary edge");
  reportOutcome({ ...result, path: output, written, succeeded }, flags.json, {
    measure: area,
    json: { distance, withinTolerance, minAngle, eulerCharacteristic, components, boundaryEdges },
    facts: [
      ["distance", `about ${rounded(distance, 2)} from the surface at most`],
      ["topology", `${counted(components, "part")}, ${boundary}, Euler characteristic ${eulerCharacteristic}`],
      ["smallest angle", `${minAngle.toFixed(1)} degrees`],
    ],
  });
}
