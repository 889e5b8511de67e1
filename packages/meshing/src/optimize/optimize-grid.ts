import { CurvedError, requireOptions } from "@curved/core";
import { CurvedGrid, certifyGrid, type Grid, type GridCertificate } from "@curved/grid";
import { notValid } from "../curve/relax.js";
import { type Repairs, reoriented } from "../curve/repair.js";
import type { WallDistance } from "../curving/wall-distance.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { Seams } from "../nodes/seams.js";
import { during } from "../options.js";
import { driftOf } from "./drift.js";
import { type KeepOptions, mend } from "./mend.js";
import { checkKeepOptions, verdictOn } from "./outcome.js";
import { ownFreedoms } from "./own-shape.js";
import { restart } from "./restart.js";

export interface OptimizeOptions extends KeepOptions {}

export interface OptimizeResult {
  /** Of the same order. A curved grid that is good already is given back itself. */
  grid: CurvedGrid;
  /** Of `grid`. */
  certificate: GridCertificate;
  /** The lowest scaled Jacobian of the input. */
  before: number;
  repairs: Repairs & { moved: number };
  /** How far the boundary, or a whole surface or curve, is from that of the input. */
  distance: WallDistance;
  /** The valid elements that keep a scaled Jacobian below 0.1 of that of their straight cells, the worst first. */
  poor: number[];
  warnings: string[];
}

function isSingular({ reason }: { reason: string }): boolean {
  return reason === "singular";
}

function adviceFor(fillsSpace: boolean, split: boolean): string {
  const cause = fillsSpace ? "the boundary leaves them no room" : "the surface that they lie on is folded itself";
  return (
    `Moving nodes does not mend some elements: ${cause}. ${split ? "Curve" : "Allow splitting, or curve"} the mesh ` +
    "onto its true surface (curved curve, or curveGrid), or make it finer there"
  );
}

function isWorse(result: GridCertificate, input: GridCertificate): boolean {
  const [left, found] = [result, input].map((certificate) => notValid(certificate).length);
  return left > found || (found === 0 && result.worst.scaledJacobian < 0.99 * input.worst.scaledJacobian);
}

/**
 * Untangles and improves a grid of any shape and order by moving its inner nodes. Boundaries and interfaces keep their
 * shape: their nodes stay, or slide within a flat face or along a straight edge. The nodes of a surface or curve slide
 * on it. Groups are kept, and the functions on `grid` serve on the result.
 *
 * @example
 * const { grid, certificate } = optimizeGrid(mesh.grid);
 * @throws CurvedError for an exact grid: optimise `grid.withOrder(k)`.
 */
export function optimizeGrid(grid: Grid, options: OptimizeOptions = {}): OptimizeResult {
  requireOptions("optimizeGrid", options, ["split", "regions", "periodic", "onProgress"]);
  checkKeepOptions("optimizeGrid", grid, options);
  const { order } = grid;
  const { periodic, onProgress } = options;
  if (order === undefined)
    throw new CurvedError("UNSUPPORTED", "The grid is exact, and has no nodes to move: optimise grid.withOrder(k)");
  onProgress?.("Certifying", 0);
  const given = certifyGrid(grid);
  const starter = (own: Grid, regions: ArrayLike<number> | undefined) => {
    const mesh = new NodeMesh(own, order);
    const seams = new Seams(mesh, periodic);
    return { mesh, seams, freedoms: () => ownFreedoms(mesh, grid, regions) };
  };
  const start = starter(grid, options.regions);
  const { mesh } = start;
  const positions = mesh.positions.slice();
  onProgress?.("Bending the layers", 0.1);
  let yielded = restart(grid, start, given, options.regions);
  const isUntouched = positions.every((c, i) => c === mesh.positions[i]);
  const mending = { ...options, onProgress: during(onProgress, 0.2, 0.95) };
  let mended = mend(grid, start, starter, mending, {
    certificate: isUntouched ? given : undefined,
    keepsSingular: true,
  });
  if (!isUntouched && isWorse(mended.certificate, given)) {
    // The new start led nowhere. From the input itself, every step is a gain.
    mesh.positions.set(positions);
    yielded = 0;
    mended = mend(grid, start, starter, mending, { certificate: given, keepsSingular: true });
  }
  const added = mended.grid.size() - grid.size();
  let moved = 0;
  for (let e = 0; e < mesh.size; e++) moved += Number(mesh.hasMoved(mesh.cell(e), positions));
  moved = Math.max(moved, mended.moved);
  const isSame = moved + added === 0;
  const repairs = { found: notValid(given).length, reoriented: 0, added, relaxed: [], maxShift: 0 };
  const result = reoriented({
    grid: isSame && grid instanceof CurvedGrid ? grid : mended.grid,
    certificate: mended.certificate,
    repairs,
  });
  const { poor, warnings } = verdictOn(result, yielded);
  if (notValid(result.certificate).length > result.certificate.invalid.filter(isSingular).length)
    warnings.push(adviceFor(mesh.fillsSpace, options.split ?? true));
  return {
    ...result,
    before: given.worst.scaledJacobian,
    repairs: { ...result.repairs, moved },
    distance: isSame ? { nodes: 0, largest: 0, position: [] } : driftOf(mended.start.mesh, grid, positions),
    poor,
    warnings,
  };
}
