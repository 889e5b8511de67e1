import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import {
  BoundaryGridFunction,
  type DiscreteGridViewFunction,
  ExplicitSurfaceProjection,
  interpolate,
  type Surface,
} from "@curved/functions";
import { distance } from "@curved/geometry";
import { CurvedGrid, type Grid, type GridFunction, toGridFunction } from "@curved/grid";
import { type RepairedGrid, repairGrid } from "../curve/repair.js";
import type { MeshProgress } from "../options.js";
import { isMisfit, warnOfJumps } from "./misfit.js";
import { fillsSpace, type Part, partsOn, type SurfacePart } from "./parts.js";
import { withSpannedFaces } from "./spanned-faces.js";
import { type SurfaceFieldOptions, type SurfaceFields, surfaceFields } from "./surface-fields.js";

export interface CurveGridOptions extends SurfaceFieldOptions {
  /** The order of the elements. */
  order: number;
  /** False keeps tangled elements as they are. Default true. */
  repair?: boolean;
  onProgress?: MeshProgress;
}

/** A curved grid with its certificate, what was done to make it valid, and the fields that were asked for. */
export interface CurveGridResult extends RepairedGrid, SurfaceFields {}

function between(onProgress: MeshProgress | undefined, from: number, to: number): MeshProgress {
  return (label, share) => onProgress?.(label, from + share * (to - from));
}

/** The nodes of a mapping, computed once for the certificate, the fields and the file. */
function storedNodes(grid: Grid, f: GridFunction, order: number, progress: MeshProgress): DiscreteGridViewFunction {
  const watched: GridFunction = {
    grid: f.grid,
    localFunction: (element) => f.localFunction(element),
    sampleNodes(on, element, basis, out) {
      if (element % 256 === 0) progress("Curving", element / on.size());
      return f.sampleNodes?.(on, element, basis, out);
    },
  };
  return interpolate(grid, watched, { order });
}

/** A blend starts from the flat grid. So that other curved faces stay curved, nodes that it leaves alone go back. */
function keepCurving(nodes: DiscreteGridViewFunction, before: Grid, parts: readonly Part[]): void {
  const { space, coefficients, components, order } = nodes;
  const [flat, old] = [before.referenceGrid, before].map((grid) => interpolate(grid, (x) => x, { order }).coefficients);
  const settled = new Uint8Array(space.nodeCount);
  for (const { group } of parts) for (const node of space.boundaryNodes(group)) settled[node] = 1;
  const at = (values: Float64Array, node: number): Float64Array =>
    values.subarray(node * components, (node + 1) * components);
  for (let e = 0; e < before.size(); e++) {
    const own = space.elementNodes(e);
    const width = distance(at(flat, own[0]), at(flat, own[own.length - 1]));
    for (const node of own) {
      if (!settled[node] && distance(at(coefficients, node), at(flat, node)) <= 1e-8 * width)
        coefficients.set(at(old, node), node * components);
      settled[node] = 1;
    }
  }
}

function curveAndRepair(
  grid: Grid,
  parts: readonly Part[],
  options: CurveGridOptions,
  warnings: string[],
): RepairedGrid {
  const { order, repair = true, onProgress } = options;
  const fills = fillsSpace(grid);
  const domain = fills ? grid.referenceGrid : grid;
  const mapping = fills ? new BoundaryGridFunction(domain, parts) : toGridFunction(parts[0].surface);
  const nodes = storedNodes(domain, mapping, order, between(onProgress, 0.1, 0.6));
  const keeps = fills && grid.order !== 1;
  if (keeps) keepCurving(nodes, grid, parts);
  const stored = new CurvedGrid(domain, nodes);
  const found = repairGrid(stored, { refine: false, relax: false, onProgress: between(onProgress, 0.6, 0.7) });
  if (found.certificate.status === "valid" || isMisfit(grid, stored, warnings)) return found;
  warnOfJumps(domain, parts, warnings);
  if (!repair) return found;
  // New elements must get their nodes from the surface, which only the mapping itself knows.
  return repairGrid(keeps ? stored : new CurvedGrid(domain, mapping, { order }), {
    onProgress: between(onProgress, 0.7, 0.9),
  });
}

/**
 * Projects a surface or curve, or blends the boundary of a grid that fills its space. Then certifies and repairs.
 * @example
 * const { grid, certificate } = curveGrid(mesh.grid, [{ group: "wall", surface }], { order: 4 });
 */
export function curveGrid(
  grid: Grid,
  surfaces: Surface | readonly SurfacePart[],
  options: CurveGridOptions,
): CurveGridResult {
  requireOptions("curveGrid", options, ["order", "repair", "normals", "curvatures", "onProgress"]);
  const { order, normals, curvatures, onProgress } = options;
  requireInteger("The option order", order, 1);
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", "curveGrid needs a grid, such as that of a file");
  const names = Array.isArray(surfaces) && fillsSpace(grid) ? surfaces.map((part) => part?.group) : [];
  const grouped = withSpannedFaces(grid, names);
  const parts = partsOn(grouped, surfaces);
  const isSheet = grid.dimension === grid.worldDimension - 1;
  const hasScan = parts.some(({ surface }) => surface instanceof ExplicitSurfaceProjection);
  if (curvatures && hasScan && !isSheet) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "On a scan, the option curvatures is only for a surface or a plane curve",
    );
  }
  const warnings: string[] = [];
  const result = curveAndRepair(grouped, parts, options, warnings);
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
