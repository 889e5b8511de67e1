import { CurvedError } from "@curved/core";
import { referenceElement } from "@curved/geometry";
import { mirrored } from "../embedding.js";
import type { Grid } from "../grid.js";
import { checkOrientation } from "../orientation.js";
import type { ReferenceGrid } from "../reference-grid.js";
import { gridOfParts } from "./extract.js";

/** The reference grid with its wrongly oriented elements mirrored, or undefined if there are none. */
export function reorient(grid: Grid): ReferenceGrid | undefined {
  const { orientable, reversed } = checkOrientation(grid);
  if (!orientable) {
    throw new CurvedError("INVALID_GRID", "The grid is one-sided, like a Moebius strip, so it cannot be oriented");
  }
  if (reversed.length === 0) return undefined;
  let next = 0;
  return gridOfParts(grid.referenceGrid, grid.size(), (element) => {
    const type = grid.topology.elementType(element);
    const { corners } = referenceElement(type).subEntity(0, 0);
    if (reversed[next] !== element) return { element, type, corners };
    next++;
    return { element, type, corners: mirrored(type, corners) };
  });
}
