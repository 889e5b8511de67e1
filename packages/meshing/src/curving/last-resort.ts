import { MARGIN, notValid } from "../curve/relax.js";
import { type RepairedGrid, relaxed } from "../curve/repair.js";
import { FIXED } from "../nodes/freedom.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { Seams } from "../nodes/seams.js";
import { GOOD, USABLE } from "../optimize/improve.js";
import { type KeepOptions, mend } from "../optimize/mend.js";
import { weakElements } from "../optimize/outcome.js";
import { ownFreedoms } from "../optimize/own-shape.js";
import { type Bent, distanceOf } from "./bend-walls.js";
import type { WallDistance } from "./wall-distance.js";

/** A grid to give up curving from. */
export interface Attempt {
  found: RepairedGrid;
  /** The elements that the optimiser has moved in it. */
  moved: number;
  bent: Bent;
  regions: KeepOptions["regions"];
}

export interface Eased extends RepairedGrid {
  moved: number;
  distance: WallDistance;
}

/** An attempt is not worth relaxing if it has this many times as many tangled elements as the best result has harmed. */
const OUTNUMBERED = 4;

/** Whether a grid has elements that are not valid, or nearly singular. */
export function needsLastResort(found: RepairedGrid): boolean {
  return notValid(found.certificate).length + weakElements(found, MARGIN).length > 0;
}

function measured(result: RepairedGrid, { bent, moved }: Attempt): Eased {
  return { ...result, moved, distance: distanceOf(bent, new NodeMesh(result.grid, bent.mesh.order)) };
}

/** Twice the distance is as bad as half the scaled Jacobian, until that is good, or as four times the harmed elements. */
function costOf({ certificate, distance }: Eased, harmed: number): number {
  return (distance.largest * Math.sqrt(1 + harmed)) / Math.min(Math.abs(certificate.worst.scaledJacobian), GOOD);
}

/** Relaxing stops as soon as the cells are valid. With the walls held where it left them, the inside can still gain. */
function polished(result: Eased, attempt: Attempt, periodic: KeepOptions["periodic"]): Eased {
  const mesh = new NodeMesh(result.grid, attempt.bent.mesh.order);
  if (!mesh.fillsSpace || result.certificate.status !== "valid" || result.repairs.relaxed.length === 0) return result;
  const freedoms = ownFreedoms(mesh, result.grid, attempt.regions);
  for (const face of attempt.bent.walls.keys())
    for (const node of Array.from(mesh.entity(mesh.dimension - 1, face).nodes)) freedoms.set(node, FIXED);
  const start = { mesh, seams: new Seams(mesh, periodic), freedoms: () => freedoms };
  const { grid, certificate, moved } = mend(result.grid, start, () => start, { split: false }, result);
  const isGain =
    certificate.status === "valid" && certificate.worst.scaledJacobian > result.certificate.worst.scaledJacobian;
  return isGain ? { ...result, grid, certificate, moved: Math.max(moved, result.moved) } : result;
}

/**
 * Draws nodes off the surface in each attempt, and gives the best result. Nearly singular elements are relaxed only if
 * that gains more than it costs.
 */
export function lastResort(attempts: readonly Attempt[], periodic: KeepOptions["periodic"]): Eased {
  let best: { result: Eased; attempt: Attempt; faults: number; harmed: number; cost: number } | undefined;
  for (const attempt of attempts) {
    if (best && notValid(attempt.found.certificate).length > OUTNUMBERED * (best.faults + best.harmed)) continue;
    const weak = weakElements(attempt.found, MARGIN);
    for (const easing of weak.length > 0 ? [{}, { weak }] : [{}]) {
      const result = measured(relaxed(attempt.found, easing), attempt);
      const faults = notValid(result.certificate).length;
      const harmed = new Set([...result.repairs.relaxed, ...weakElements(result, USABLE)]).size;
      const cost = costOf(result, harmed);
      if (!best || (faults - best.faults || cost - best.cost) < 0) best = { result, attempt, faults, harmed, cost };
    }
  }
  const { result, attempt } = best as NonNullable<typeof best>;
  return polished(result, attempt, periodic);
}
