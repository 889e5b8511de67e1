import { CurvedError } from "@curved/core";
import type { Grid } from "@curved/grid";
import { attachCurves } from "../mesh/curves.js";
import { DEGREE, extent } from "../mesh/shape.js";
import { checkSizeOptions, type SizeOptions } from "../options.js";
import { smallestSizes } from "../remesh/sizing.js";
import type { Draft } from "../remesh/surface.js";
import { findFeatures } from "./features.js";
import { loadScan } from "./load.js";
import { ScanSurface } from "./scan-surface.js";

export interface ScanMeshingOptions extends SizeOptions {
  /** An edge is sharp, and kept, where the normal turns by more than this many degrees. Default 40; 180 keeps none. */
  sharpAngle?: number;
}

/** A scan, cleaned and with its features as curves. */
export function scanDraft(scan: Grid, options: ScanMeshingOptions): Draft {
  checkSizeOptions(options);
  const { sharpAngle = 40 } = options;
  if (!(sharpAngle > 0 && sharpAngle <= 180)) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      `The sharp angle must be above 0 and at most 180 degrees, not ${sharpAngle}`,
    );
  }
  options.onProgress?.("Finding boundaries and sharp edges", 0);
  const warnings: string[] = [];
  const mesh = loadScan(scan, warnings);
  const size = Math.min(options.size, extent(mesh, mesh.triangles()));
  const patches = attachCurves(mesh, findFeatures(mesh, sharpAngle * DEGREE, size));
  const minSizes = smallestSizes(mesh, patches, options);
  return { mesh, surface: new ScanSurface(mesh, patches, size, minSizes), size, minSizes, warnings };
}
