import { warnOfUnknownOptions } from "@curved/core";
import type { LevelSetLike } from "@curved/functions";
import type { Grid, ReferenceGrid } from "@curved/grid";
import { type LevelSetMeshingOptions, levelSetDraft } from "./level-set/draft.js";
import { orient, toGrid } from "./mesh/to-grid.js";
import { during, type SizeOptions } from "./options.js";
import { remesh } from "./remesh/remesh.js";
import type { Draft } from "./remesh/surface.js";
import { type ScanMeshingOptions, scanDraft } from "./scan/draft.js";

/** A flat grid of a surface. */
export interface FlatMesh {
  referenceGrid: ReferenceGrid;
  /** What was mended in the input, and where the grid may not match it. */
  warnings: string[];
}

/** Makes a draft and remeshes it, as the first `share` of the work. */
export function remeshed<Options extends SizeOptions>(
  make: (options: Options) => Draft,
  options: Options,
  share: number,
): Draft {
  const draft = make({ ...options, onProgress: during(options?.onProgress, 0, share / 4) });
  remesh(draft, { ...options, onProgress: during(options.onProgress, share / 4, share) });
  if (orient(draft.mesh) > 0) draft.surface.align?.(draft.mesh);
  return draft;
}

function flatMesh({ mesh, warnings }: Draft): FlatMesh {
  return { referenceGrid: toGrid(mesh), warnings };
}

/**
 * Well-shaped triangles with their vertices on the zero set of a function in a box. Closed parts face outwards,
 * and others towards positive values.
 * @throws CurvedError if the box has no zero, or the grid would exceed `maxElements`.
 */
export function triangulateLevelSet(levelSet: LevelSetLike, options: LevelSetMeshingOptions): FlatMesh {
  warnOfUnknownOptions("triangulateLevelSet", options, ["box", "size", "minSize", "maxElements", "onProgress"]);
  return flatMesh(remeshed((given) => levelSetDraft(levelSet, given), options, 1));
}

/**
 * Well-shaped triangles with their vertices on a surface of triangles or quadrilaterals, and with its topology,
 * boundaries and sharp edges.
 * @throws CurvedError if the grid would exceed `maxElements`.
 */
export function coarsenScan(scan: Grid, options: ScanMeshingOptions): FlatMesh {
  warnOfUnknownOptions("coarsenScan", options, ["sharpAngle", "size", "minSize", "maxElements", "onProgress"]);
  return flatMesh(remeshed((given) => scanDraft(scan, given), options, 1));
}
