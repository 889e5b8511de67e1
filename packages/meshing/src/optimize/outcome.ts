import { CurvedError, formatPoint } from "@curved/core";
import type { Grid } from "@curved/grid";
import { USABLE } from "./improve.js";
import type { KeepOptions, Mended, Start } from "./mend.js";

export function checkKeepOptions(what: string, grid: Grid, { regions }: KeepOptions): void {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", `${what} needs a grid, such as that of a file`);
  if (regions === undefined || regions.length === grid.size()) return;
  throw new CurvedError(
    "DIMENSION_MISMATCH",
    `The option regions has ${regions.length} numbers for ${grid.size()} elements`,
  );
}

/** What a user has to know beside the certificate. `yielded` counts the edges of interfaces that were bent. */
export function warningsOf({ grid, certificate, poor }: Mended<Start>, yielded: number): string[] {
  const warnings: string[] = [];
  if (yielded > 0) {
    warnings.push(
      `An interface lies too close to the wall to stay flat: ${yielded} of its edges are bent with the layers`,
    );
  }
  const weak = poor.filter((e) => certificate.scaledJacobians[e] > 0);
  if (weak.length > 0) {
    const [count, worst] = [weak.length === 1 ? "1 element keeps" : `${weak.length} elements keep`, weak[0]];
    warnings.push(
      `${count} a scaled Jacobian below ${USABLE}, such as element ${worst} at ${formatPoint(grid.elementGeometry(worst).center())}: use a finer mesh there`,
    );
  }
  return warnings;
}
