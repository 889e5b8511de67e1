import { CurvedError, formatPoint } from "@curved/core";
import type { Grid } from "@curved/grid";
import { notValid } from "../curve/relax.js";
import type { RepairedGrid } from "../curve/repair.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { Ideals } from "./ideals.js";
import { USABLE } from "./improve.js";
import { type KeepOptions, straightOf } from "./mend.js";

export function checkKeepOptions(what: string, grid: Grid, { regions }: KeepOptions): void {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", `${what} needs a grid, such as that of a file`);
  if (regions === undefined || regions.length === grid.size()) return;
  throw new CurvedError(
    "DIMENSION_MISMATCH",
    `The option regions has ${regions.length} numbers for ${grid.size()} elements`,
  );
}

/** The valid elements below a scaled Jacobian, relative to that of their straight cells. The worst is first. */
export function weakElements(
  { grid, certificate }: Pick<RepairedGrid, "grid" | "certificate">,
  limit: number,
): number[] {
  const { scaledJacobians: values, worst } = certificate;
  if (worst.scaledJacobian > limit) return [];
  const ideals = new Ideals(new NodeMesh(grid, 1), straightOf(grid));
  const faulty = new Set(notValid(certificate));
  const isWeak = (e: number): boolean => !faulty.has(e) && values[e] > 0 && ideals.relative(e, values[e]) <= limit;
  return [...values.keys()].filter(isWeak).sort((a, b) => values[a] - values[b]);
}

/** What a user has to know beside the certificate. `yielded` counts the edges of interfaces that were bent. */
export function verdictOn(result: RepairedGrid, yielded: number): { poor: number[]; warnings: string[] } {
  const warnings: string[] = [];
  if (yielded > 0) {
    warnings.push(
      `An interface lies too close to the wall to stay flat: ${yielded} of its edges are bent with the layers`,
    );
  }
  const poor = weakElements(result, USABLE);
  if (poor.length > 0 && result.certificate.invalid.every(({ reason }) => reason === "singular")) {
    const [count, worst] = [poor.length === 1 ? "1 element keeps" : `${poor.length} elements keep`, poor[0]];
    warnings.push(
      `${count} a scaled Jacobian below ${USABLE}, such as element ${worst} at ${formatPoint(result.grid.elementGeometry(worst).center())}: use a finer mesh there`,
    );
  }
  return { poor, warnings };
}
