import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import { ExplicitSurfaceProjection, type Surface } from "@curved/functions";
import { certifyGrid, type Grid } from "@curved/grid";
import { asFound, type RepairedGrid, type Repairs, relaxed, reoriented } from "../curve/repair.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { type KeepOptions, mend } from "../optimize/mend.js";
import { checkKeepOptions, warningsOf } from "../optimize/outcome.js";
import { restart } from "../optimize/restart.js";
import { during } from "../options.js";
import { type Bent, bendWalls } from "./bend-walls.js";
import { followCoarser } from "./follow-coarser.js";
import { isMisfit, warnOfJumps } from "./misfit.js";
import { fillsSpace, type Part, partsOn, type SurfacePart } from "./parts.js";
import { withSpannedFaces } from "./spanned-faces.js";
import { type SurfaceFieldOptions, type SurfaceFields, surfaceFields } from "./surface-fields.js";
import { type WallDistance, wallDistance } from "./wall-distance.js";
import { wallDimension } from "./walls.js";

export interface CurveGridOptions extends SurfaceFieldOptions, KeepOptions {
  /** The order of the elements. */
  order: number;
  /** False curves only the elements on the walls, and keeps those that this tangles as they are. Default true. */
  repair?: boolean;
}

/** A curved grid with its certificate, what was done to make it valid, and the fields that were asked for. */
export interface CurveGridResult extends RepairedGrid, SurfaceFields {
  /** `moved` counts the elements that the optimiser changed. Those in `relaxed` have given up curving. */
  repairs: Repairs & { moved: number };
  distance: WallDistance;
}

/** Sliding nodes is reported if it makes the distance this many times as large, beyond the rounding of coordinates. */
const SLID = 2;
const ROUNDING = 1e-12;

function distanceOf({ walls }: Bent, mesh: NodeMesh): WallDistance {
  const faces = Array.from(walls, ([face, { model, piece }]) => ({
    entity: mesh.entity(wallDimension(mesh), face),
    distance: (x: number[]) => model.distance(x, piece),
  }));
  return wallDistance(mesh, faces);
}

function curveAndRepair(
  grid: Grid,
  parts: readonly Part[],
  options: CurveGridOptions,
): Omit<CurveGridResult, "pointData"> {
  const { order, repair = true, periodic, onProgress } = options;
  const setting = { parts, order, carries: repair, periodic, regions: options.regions };
  const { source, coarsening } = followCoarser(grid, setting);
  const bending = { ...setting, coarsening };
  const start = bendWalls(source, { ...bending, onProgress: during(onProgress, 0.1, 0.4) });
  const warnings: string[] = [];
  if (!repair || isMisfit(grid, start.mesh, warnings)) {
    const found = asFound(start.mesh.toGrid());
    return { ...found, repairs: { ...found.repairs, moved: 0 }, distance: distanceOf(start, start.mesh), warnings };
  }
  if (grid.order !== 1) start.yielded += restart(grid, start, certifyGrid(start.mesh.toGrid()), options.regions);
  const placed = start.mesh.positions.slice();
  const starter = (own: Grid, regions: ArrayLike<number> | undefined): Bent => bendWalls(own, { ...bending, regions });
  const mended = mend(source, start, starter, { ...options, onProgress: during(onProgress, 0.4, 0.85) });
  if (mended.found > 0) warnOfJumps(grid, parts, warnings);
  const repairs = {
    found: mended.found,
    reoriented: 0,
    added: mended.grid.size() - grid.size(),
    relaxed: [],
    maxShift: 0,
  };
  // The last resort draws nodes off the surface.
  const eased = relaxed({ grid: mended.grid, certificate: mended.certificate, repairs });
  onProgress?.("Measuring the distance", 0.85);
  const distance = distanceOf(
    mended.start,
    eased.grid === mended.grid ? mended.start.mesh : new NodeMesh(eased.grid, order),
  );
  warnings.push(...warningsOf(mended, start.yielded));
  if (mended.moved > 0 && eased.grid === mended.grid) {
    start.mesh.positions.set(placed);
    const [first, last] = [distanceOf(start, start.mesh), distance].map(({ largest }) => largest);
    const noise = ROUNDING * Math.hypot(...distance.position);
    if (last > SLID * first + noise) {
      warnings.push(
        `Nodes had to slide along the wall, which raised its distance from the surface from ${first.toPrecision(2)} to ${last.toPrecision(2)}`,
      );
    }
  }
  const result = reoriented(eased);
  return { ...result, repairs: { ...result.repairs, moved: mended.moved }, distance, warnings };
}

/**
 * Puts a surface or curve, or the walls of a grid that fills its space, on their surfaces: sharp edges on sharp edges,
 * and corners on corners. The cells behind the walls follow, and are optimised where they are poor.
 *
 * @example
 * const { grid, certificate, distance } = curveGrid(mesh.grid, [{ group: "wall", surface }], { order: 4 });
 */
export function curveGrid(
  grid: Grid,
  surfaces: Surface | readonly SurfacePart[],
  options: CurveGridOptions,
): CurveGridResult {
  requireOptions("curveGrid", options, [
    "order",
    "repair",
    "split",
    "regions",
    "periodic",
    "normals",
    "curvatures",
    "onProgress",
  ]);
  const { order, normals, curvatures, onProgress } = options;
  requireInteger("The option order", order, 1);
  checkKeepOptions("curveGrid", grid, options);
  const names = Array.isArray(surfaces) && fillsSpace(grid) ? surfaces.map((part) => part?.group) : [];
  const grouped = withSpannedFaces(grid, names);
  const parts = partsOn(grouped, surfaces);
  const isSheet = grid.dimension === grid.worldDimension - 1;
  const hasScan = parts.some(({ surface }) => surface instanceof ExplicitSurfaceProjection && surface.grid.order === 1);
  if (curvatures && hasScan && !isSheet) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "On a scan, the option curvatures is only for a surface or a plane curve",
    );
  }
  const result = curveAndRepair(grouped, parts, options);
  const { warnings } = result;
  if (normals || curvatures) onProgress?.("Normals and curvatures", 0.9);
  try {
    const fields = surfaceFields(result.grid, hasScan && isSheet ? undefined : parts, { normals, curvatures });
    return { ...result, pointData: fields.pointData, warnings: [...warnings, ...fields.warnings] };
  } catch (error) {
    // A tangled element may have no normal, and the certificate is the better answer then.
    if (!(error instanceof CurvedError) || result.certificate.status === "valid") throw error;
    return { ...result, pointData: {}, warnings: [...warnings, `No normals or curvatures: ${error.message}`] };
  }
}
