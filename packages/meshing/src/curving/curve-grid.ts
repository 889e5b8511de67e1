import { CurvedError, formatPoint, requireInteger, requireOptions } from "@curved/core";
import { ExplicitSurfaceProjection, type Surface } from "@curved/functions";
import { certifyGrid, type Grid } from "@curved/grid";
import { asFound, type RepairedGrid, type Repairs, reoriented } from "../curve/repair.js";
import { USABLE } from "../optimize/improve.js";
import { type KeepOptions, mend } from "../optimize/mend.js";
import { checkKeepOptions, verdictOn, weakElements } from "../optimize/outcome.js";
import { restart } from "../optimize/restart.js";
import { during } from "../options.js";
import { warnOfBareSides } from "./bare-sides.js";
import { type Bent, bendWalls, distanceOf } from "./bend-walls.js";
import { followCoarser } from "./follow-coarser.js";
import { type Attempt, lastResort, needsLastResort } from "./last-resort.js";
import { isMisfit, warnOfJumps } from "./misfit.js";
import { fillsSpace, type Part, partsOn, type SurfacePart } from "./parts.js";
import { withSpannedFaces } from "./spanned-faces.js";
import { type SurfaceFieldOptions, type SurfaceFields, surfaceFields } from "./surface-fields.js";
import type { WallDistance } from "./wall-distance.js";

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
  /** The valid elements that keep a scaled Jacobian below 0.1 of that of their straight cells, the worst first. */
  poor: number[];
}

/** Sliding nodes is reported if it makes the distance this many times as large, beyond the rounding of coordinates. */
const SLID = 2;
const ROUNDING = 1e-12;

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
    const [repairs, poor] = [{ ...found.repairs, moved: 0 }, weakElements(found, USABLE)];
    return { ...found, repairs, distance: distanceOf(start, start.mesh), poor, warnings };
  }
  warnOfJumps(start.mesh, start.jumps, warnings);
  if (grid.order === 1) warnOfBareSides(start, warnings);
  if (grid.order !== 1) start.yielded += restart(grid, start, certifyGrid(start.mesh.toGrid()), options.regions);
  const placed = start.mesh.positions.slice();
  const starter = (own: Grid, regions: ArrayLike<number> | undefined): Bent => bendWalls(own, { ...bending, regions });
  const mended = mend(source, start, starter, { ...options, onProgress: during(onProgress, 0.4, 0.85) });
  const repairs = {
    found: mended.found,
    reoriented: 0,
    added: mended.grid.size() - grid.size(),
    relaxed: [],
    maxShift: 0,
  };
  const optimised = { grid: mended.grid, certificate: mended.certificate, repairs };
  onProgress?.("Measuring the distance", 0.85);
  const isStuck = needsLastResort(optimised);
  const kept = isStuck ? undefined : distanceOf(mended.start, mended.start.mesh);
  start.mesh.positions.set(placed);
  const attempts = (): Attempt[] => {
    // An optimiser that fails may have wrecked the cells in trying, and so may layers that had no room to follow.
    const plain = bendWalls(source, { ...bending, carries: false });
    const earlier = mended.moved + repairs.added > 0 ? [start, plain] : [plain];
    return [
      { found: optimised, moved: mended.moved, bent: mended.start, regions: mended.regions },
      ...earlier.map((bent) => ({ found: asFound(bent.mesh.toGrid()), moved: 0, bent, regions: options.regions })),
    ];
  };
  const { distance, moved, ...eased } = kept
    ? { ...optimised, distance: kept, moved: mended.moved }
    : lastResort(attempts(), periodic);
  const result = reoriented(eased);
  const { poor, warnings: remarks } = verdictOn(result, start.yielded);
  if (eased.repairs.relaxed.length > 0 && warnings.length === 0) {
    warnings.push(
      `The mesh is too coarse for the surface, which it misses most at ${formatPoint(distance.position)}: use a finer mesh there`,
    );
  }
  if (mended.moved > 0 && eased.grid === mended.grid) {
    const [first, last] = [distanceOf(start, start.mesh), distance].map(({ largest }) => largest);
    const noise = ROUNDING * Math.hypot(...distance.position);
    if (last > SLID * first + noise) {
      warnings.push(
        `Nodes had to slide along the wall, which raised its distance from the surface from ${first.toPrecision(2)} to ${last.toPrecision(2)}`,
      );
    }
  }
  return {
    ...result,
    repairs: { ...result.repairs, found: mended.found, moved },
    distance,
    poor,
    warnings: [...warnings, ...remarks],
  };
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
