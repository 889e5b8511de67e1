import {
  EllipsoidProjection,
  ExplicitSurfaceProjection,
  LevelSetProjection,
  SphereProjection,
  type Surface,
  sourceOf,
  TorusProjection,
} from "@curved/functions";
import type { Grid } from "@curved/grid";
import { printWarning } from "@curved/terminal";
import { readSurface } from "../files/read.js";
import { usageError } from "../flags.js";

/** One of the flags that say what goes where. */
export type SurfaceFlag =
  | { flag: "sphere"; value: number }
  | { flag: "ellipsoid" | "torus"; value: number[] }
  | { flag: "level-set" | "surface"; value: string }
  | { flag: "group"; value: string };

/** A surface as it was asked for, with the names of its groups. */
export interface Request {
  surface: Exclude<SurfaceFlag, { flag: "group" }>;
  groups: string[];
}

const CHOICES = "--sphere, --ellipsoid, --torus, --level-set or --surface";

/** One surface takes all groups. Of several, each takes the groups before it. */
export function requestsOf(given: readonly SurfaceFlag[], center: number[] | undefined): Request[] {
  const requests: Request[] = [];
  let groups: string[] = [];
  for (const item of given) {
    if (item.flag === "group") groups.push(item.value);
    else {
      requests.push({ surface: item, groups });
      groups = [];
    }
  }
  if (requests.length === 0) throw usageError(`Give the surface with one of ${CHOICES}`);
  if (requests.length === 1) requests[0].groups.push(...groups);
  else if (groups.length > 0 || requests.some((request) => request.groups.length === 0)) {
    throw usageError(`Give only one of ${CHOICES}, or put a --group before each`);
  }
  if (center && requests.every(({ surface }) => typeof surface.value === "string")) {
    throw usageError("--center goes with --sphere, --ellipsoid or --torus");
  }
  return requests;
}

function levelSetOf(formula: string, worldDimension: number, z: number): Surface {
  // First as it was typed, so that a fault is shown at its position.
  const surface = new LevelSetProjection(formula);
  const section = formula.replace(/\bz\b/g, `(${z})`);
  if (worldDimension === 3 || section === formula) return surface;
  printWarning(
    `The grid is plane, so the formula is taken at z = ${z}. For a surface in space, give --world-dimension 3`,
  );
  return new LevelSetProjection(section);
}

export async function surfaceOf({ surface }: Request, grid: Grid, given: number[] | undefined): Promise<Surface> {
  const { worldDimension } = grid;
  const z = sourceOf(grid)?.z ?? 0;
  const center =
    given?.length === 3 && Math.abs(given[2] - z) <= 1e-9 * Math.abs(z) ? given.slice(0, worldDimension) : given;
  if (center && center.length !== worldDimension)
    throw usageError(`--center needs ${worldDimension} coordinates, as the grid has`);
  if (surface.flag === "sphere") return new SphereProjection(surface.value, { center });
  if (typeof surface.value === "string") {
    if (surface.flag === "level-set") return levelSetOf(surface.value, worldDimension, z);
    return new ExplicitSurfaceProjection(await readSurface(surface.value, worldDimension));
  }
  const [a, b, c] = surface.value;
  if (worldDimension === 3) {
    return surface.flag === "torus"
      ? new TorusProjection(a, b, { center })
      : new EllipsoidProjection(a, b, c, { center });
  }
  if (surface.flag === "torus")
    throw usageError(
      "The grid lies in a plane, and a torus in space: give --world-dimension 3, or a circle with --sphere",
    );
  // In the plane of its centre, an ellipsoid is an ellipse.
  const [x, y] = center ?? [0, 0];
  return new LevelSetProjection(`((x - (${x})) / ${a})^2 + ((y - (${y})) / ${b})^2 - 1`);
}
