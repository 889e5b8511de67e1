import { ExplicitSurfaceProjection } from "@curved/functions";
import { CurvedError, distance } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { attachCurves } from "../mesh/curves.js";
import { between, DEGREE, edgeLength, extent } from "../mesh/shape.js";
import { toGrid } from "../mesh/to-grid.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { checkSizeOptions, type SizeOptions } from "../options.js";
import { sizeForSag, smallestSizes } from "../remesh/sizing.js";
import type { Draft, Surface } from "../remesh/surface.js";
import { findFeatures } from "./features.js";
import { loadScan } from "./load.js";

export interface ScanOptions extends SizeOptions {
  /** An edge is sharp, and kept, where the normal turns by more than this many degrees. Default 40; 180 keeps none. */
  sharpAngle?: number;
}

/** The default ratio of the smallest size to the size. */
const SMALLEST = 1 / 4;

/** Each patch has its own projection, so that no point jumps over a sharp edge or to another component. */
function scanSurface(mesh: TriangleMesh, patches: number[][], size: number, minSizes: number[]): Surface {
  const projections = patches.map(
    (triangles) => new ExplicitSurfaceProjection(toGrid(mesh, triangles), { cached: false }),
  );
  const closest = (x: number[], patch: number): number[] => projections[patch].evaluate(x);
  const bendSize = (a: number, b: number): number => {
    const length = edgeLength(mesh, a, b);
    const patch = mesh.patches[mesh.trianglesOn(a, b)[0]];
    if (length < minSizes[patch] / 2) return Infinity;
    const middle = between(mesh, a, b);
    return sizeForSag(length, distance(middle, closest(middle, patch)), size);
  };
  return { smooth: false, project: closest, closest, snap: (x) => x, bendSizes: () => bendSize };
}

/** A scan, cleaned and with its features as curves. */
export function scanDraft(scan: Grid, options: ScanOptions): Draft {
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
  const minSizes = smallestSizes(mesh, patches, options, SMALLEST);
  return { mesh, surface: scanSurface(mesh, patches, size, minSizes), size, minSizes, warnings };
}
