import { warnOfUnknownOptions } from "@curved/core";
import type { CertifyOptions } from "@curved/geometry";
import { type CurvedGrid, certifyGrid, checkOrientation, type GridCertificate } from "@curved/grid";
import type { MeshProgress } from "../options.js";
import { type Easing, notValid, relax } from "./relax.js";

export interface RepairOptions {
  /** False keeps the elements and their numbers: none is split. Default true. */
  refine?: boolean;
  /** False keeps the nodes where the mapping puts them. Default true. */
  relax?: boolean;
  onProgress?: MeshProgress;
}

/** What was done to make a grid valid. Each number counts elements. */
export interface Repairs {
  /** Those that were invalid or undecided at first. */
  found: number;
  /** Solids whose corners were renumbered to be right-handed. */
  reoriented: number;
  /** Those that local refinement added. */
  added: number;
  /** The indices of those whose nodes were drawn back from where the mapping puts them, ascending. */
  relaxed: number[];
  /** The longest way that such a node went. */
  maxShift: number;
}

export interface RepairedGrid {
  /** The given grid itself if nothing was done. */
  grid: CurvedGrid;
  /** Of `grid`: it names the elements that are left. */
  certificate: GridCertificate;
  repairs: Repairs;
}

const MAX_REFINEMENTS = 3;

export function asFound(grid: CurvedGrid, options?: CertifyOptions): RepairedGrid {
  const certificate = certifyGrid(grid, options);
  return {
    grid,
    certificate,
    repairs: { found: notValid(certificate).length, reoriented: 0, added: 0, relaxed: [], maxShift: 0 },
  };
}

/** Renumbers left-handed solids. It waits until no others are left, since turning those over would hide their folds. */
export function reoriented(start: RepairedGrid): RepairedGrid {
  const { invalid } = start.certificate;
  const mirrored = new Set(invalid.filter(({ reason }) => reason === "mirrored").map(({ element }) => element));
  if (mirrored.size === 0 || checkOrientation(start.grid).reversed.some((e) => !mirrored.has(e))) return start;
  const grid = start.grid.oriented();
  return { grid, certificate: certifyGrid(grid), repairs: { ...start.repairs, reoriented: mirrored.size } };
}

/** Refinement mends an interpolant that is too coarse for its mapping. It is kept only if fewer elements are left. */
function refined(start: RepairedGrid): RepairedGrid {
  let best = start;
  let { grid, certificate } = start;
  for (let round = 0; round < MAX_REFINEMENTS && certificate.status !== "valid"; round++) {
    grid = grid.refinedAt(notValid(certificate));
    certificate = certifyGrid(grid);
    const left = notValid(certificate).length;
    if (left < notValid(best.certificate).length)
      best = { grid, certificate, repairs: { ...start.repairs, added: grid.size() - start.grid.size() } };
    // Around a fold of the mapping itself they multiply.
    else if (left > 3 * notValid(start.certificate).length) break;
  }
  return best;
}

/** Relaxes what is not valid. */
export function relaxed(start: RepairedGrid, easing: Easing = {}): RepairedGrid {
  if (start.certificate.status === "valid" && !easing.weak?.length) return start;
  const { grid, shifts } = relax(start.grid, start.certificate, easing);
  if (shifts.size === 0) return start;
  const maxShift = [...shifts.values()].reduce((most, shift) => Math.max(most, shift));
  return {
    grid,
    certificate: certifyGrid(grid),
    repairs: { ...start.repairs, relaxed: [...shifts.keys()].sort((a, b) => a - b), maxShift },
  };
}

/**
 * Certifies a grid, and mends what is not valid: by local refinement of lines and triangles, which keeps the nodes on
 * the mapping, and else by relaxing the curving. The result is continuous and has the groups of `grid`.
 * @throws CurvedError for an exact grid: repair `grid.withOrder(k)`.
 */
export function repairGrid(grid: CurvedGrid, options: RepairOptions = {}): RepairedGrid {
  warnOfUnknownOptions("repairGrid", options, ["refine", "relax", "onProgress"]);
  const { refine = true, relax: mayRelax = true, onProgress } = options;
  onProgress?.("Certifying", 0);
  let result = asFound(grid);
  if (result.certificate.status === "valid") return result;
  result = reoriented(result);
  onProgress?.("Refining tangled elements", 0.2);
  if (refine && grid.topology.shapes.every((type) => type === "line" || type === "triangle")) result = refined(result);
  onProgress?.("Relaxing tangled elements", 0.6);
  return mayRelax ? reoriented(relaxed(result)) : result;
}
