import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { Grid } from "./grid.js";
import { defaultDegree, enclosedVolumeOf, type IntegrationOptions } from "./measures.js";
import { checkOrientation } from "./orientation.js";

/**
 * The volume inside a closed surface, or the area inside a closed plane curve, by the divergence theorem.
 * It is negative where the normals point inwards, so a cavity is subtracted.
 */
export function enclosedVolume(grid: Grid, options: IntegrationOptions = {}): number {
  warnOfUnknownOptions("enclosedVolume", options, ["degree"]);
  const { dimension, worldDimension, topology } = grid;
  if (dimension === 0 || worldDimension !== dimension + 1) {
    const message = `A grid of dimension ${dimension} in a world of dimension ${worldDimension} encloses nothing`;
    throw new CurvedError("DIMENSION_MISMATCH", message);
  }
  const open = topology.nextOnFace.findIndex((next, slot) => next === slot);
  if (open >= 0) {
    const element = Math.floor(open / topology.entities(1).stride);
    throw new CurvedError("INVALID_GRID", `The grid encloses nothing: it has a boundary at element ${element}`);
  }
  if (!checkOrientation(grid).consistent) {
    throw new CurvedError("INVALID_GRID", "The grid's elements are not oriented alike; use grid.oriented()");
  }
  const { degree = Math.max(defaultDegree(grid), worldDimension * (grid.order ?? 0)) } = options;
  return enclosedVolumeOf(grid, topology.types.keys(), undefined, degree);
}
