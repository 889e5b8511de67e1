import { warnOfUnknownOptions } from "@curved/core";
import type { LevelSetLike } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { certifyGrid, type Grid } from "@curved/grid";
import { curveDraft } from "./curve/curve-draft.js";
import { estimateDistances } from "./curve/distances.js";
import { isRefinable, refine } from "./curve/refine.js";
import { notValid } from "./curve/relax.js";
import { asFound, type RepairedGrid, relaxed } from "./curve/repair.js";
import { type MeshReport, report } from "./curve/report.js";
import { type LevelSetMeshingOptions, levelSetDraft } from "./level-set/draft.js";
import { requirePositive, requireRoom, type SizeOptions } from "./options.js";
import { remeshed } from "./reference-grids.js";
import type { Draft } from "./remesh/surface.js";
import { type ScanMeshingOptions, scanDraft } from "./scan/draft.js";

export interface CurvingOptions {
  /** The polynomial order of the elements. */
  order: number;
  /** Refines locally until the estimated distance from the surface is below this length. */
  maxDistance?: number;
}

/** A curved grid with its nodes stored, its certificate, and what it took. */
export interface CurvedMesh extends RepairedGrid {
  report: MeshReport;
  /** What was mended in the input, and where the mesh may not match it. */
  warnings: string[];
}

const ROUNDS = 20;

function curvedMesh<Options extends SizeOptions & CurvingOptions>(
  make: (options: Options) => Draft,
  options: Options,
): CurvedMesh {
  const { order, maxDistance = Infinity, onProgress } = options ?? {};
  lagrangeBasis("triangle", order);
  if (options.maxDistance !== undefined) requirePositive("largest distance", maxDistance);
  const cause =
    options.maxDistance === undefined ? `The size ${options.size}` : `The distance ${maxDistance} at order ${order}`;
  const draft = remeshed(make, options, 0.5);
  // The distance falls as h^(k+1) on a smooth surface, and about as h² between the facets of a scan.
  const rate = draft.surface.smooth ? order + 1 : 2;
  let [found, added, fewest] = [0, 0, Infinity];
  for (let round = 0; ; round++) {
    onProgress?.(round === 0 ? "Curving and certifying" : "Refining", 1 - 0.5 / (1 + round / 2));
    const { grid, triangles, curveNodes } = curveDraft(draft, order);
    // Only the last round needs sharp bounds. On a smooth surface that is mostly the first.
    const isSharp = round === 0 && draft.surface.smooth;
    const checked = asFound(grid, isSharp ? {} : { tolerance: 0.5 });
    if (round === 0) found = checked.repairs.found;
    const factors = new Map<number, number>();
    let distances = maxDistance < Infinity ? estimateDistances(draft, { grid, triangles }) : undefined;
    if (distances?.some((d) => d > maxDistance)) {
      const needed = distances.reduce((sum, d) => sum + Math.max(1, (d / maxDistance) ** (2 / rate)), 0);
      // On a scan the rate is a guess.
      requireRoom(draft.surface.smooth ? needed : needed / 4, cause, options);
      distances.forEach((d, e) => {
        if (d > (round < 2 ? 0.7 : 1) * maxDistance)
          factors.set(triangles[e], Math.max(0.25, Math.min(0.85, ((0.4 * maxDistance) / d) ** (1 / rate))));
      });
    }
    const forDistance = factors.size > 0;
    // Tangled elements are refined as long as that makes them fewer.
    const tangled = notValid(checked.certificate).map((e) => triangles[e]);
    if (forDistance) fewest = Infinity;
    if (tangled.length < 0.8 * fewest) {
      for (const t of tangled) if (!factors.has(t) && isRefinable(draft, t)) factors.set(t, 0.6);
    }
    if (!forDistance) fewest = tangled.length;
    if (factors.size > 0 && round < ROUNDS) {
      refine(draft, factors, cause, options);
      if (!forDistance) added += draft.mesh.triangleCount - triangles.length;
      continue;
    }
    requireRoom(grid.size(), cause, options);
    const repairs = { ...checked.repairs, found: Math.max(found, checked.repairs.found), added: Math.max(added, 0) };
    const result = relaxed({ ...checked, repairs }, { reluctant: curveNodes });
    if (!isSharp && result.grid === grid) result.certificate = certifyGrid(grid);
    if (!distances || result.grid !== grid) distances = estimateDistances(draft, { grid: result.grid, triangles });
    const distance = distances.reduce((most, d) => Math.max(most, d));
    onProgress?.("Done", 1);
    const { warnings } = draft;
    if (distance > maxDistance)
      warnings.push(
        `The estimated distance ${distance.toPrecision(3)} stays above the ${maxDistance} that was asked for`,
      );
    return { ...result, report: report(draft, result, distance), warnings };
  }
}

/**
 * A certified, curved mesh of the zero set of a function in a box. Look at `certificate.status` and the report.
 * @throws CurvedError if the box has no zero, or the mesh would exceed `maxElements`.
 */
export function meshLevelSet(levelSet: LevelSetLike, options: LevelSetMeshingOptions & CurvingOptions): CurvedMesh {
  warnOfUnknownOptions("meshLevelSet", options, [
    "box",
    "size",
    "minSize",
    "maxElements",
    "onProgress",
    "order",
    "maxDistance",
  ]);
  return curvedMesh((given) => levelSetDraft(levelSet, given), options);
}

/**
 * A certified, curved mesh of a scan, with the nodes of boundaries and sharp edges on the scan's own.
 * @throws CurvedError if the mesh would exceed `maxElements`.
 */
export function meshScan(scan: Grid, options: ScanMeshingOptions & CurvingOptions): CurvedMesh {
  warnOfUnknownOptions("meshScan", options, [
    "sharpAngle",
    "size",
    "minSize",
    "maxElements",
    "onProgress",
    "order",
    "maxDistance",
  ]);
  return curvedMesh((given) => scanDraft(scan, given), options);
}
