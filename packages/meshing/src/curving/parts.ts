import { CurvedError, requireOptions } from "@curved/core";
import type { Surface } from "@curved/functions";
import type { Grid, Group } from "@curved/grid";

/** Where a group of faces goes. Without a group: the whole boundary, or a whole surface grid. */
export interface SurfacePart {
  surface: Surface;
  /** By name, by tag, or one of `grid.groups`. The name of a node set stands for the boundary faces that it spans. */
  group?: string | number | Group;
}

/** A part with its group found. */
export interface Part {
  surface: Surface;
  group?: Group;
}

export function fillsSpace({ dimension, worldDimension }: Grid): boolean {
  return dimension === worldDimension;
}

function refuse(message: string): never {
  throw new CurvedError("INVALID_ARGUMENT", message);
}

/** The groups of faces with a name, or else with that tag. */
function faceGroups(grid: Grid, wanted: string | number | Group): Group[] {
  const faces = grid.groups.filter(({ dimension }) => dimension === grid.dimension - 1);
  if (typeof wanted === "object") return [grid.group(wanted)];
  const named = faces.filter(({ name }) => name === wanted);
  const found = named.length > 0 ? named : faces.filter(({ tag }) => `${tag}` === `${wanted}`);
  if (found.length > 0) return found;
  const known = faces.map((group) => (group.name === undefined ? group.tag : JSON.stringify(group.name)));
  const kind = grid.dimension === 2 ? "edges" : "faces";
  refuse(`The grid has no group of ${kind} called ${JSON.stringify(wanted)}; it has ${known.join(", ") || "none"}`);
}

export function partsOn(grid: Grid, surfaces: Surface | readonly SurfacePart[]): Part[] {
  const given: readonly SurfacePart[] = Array.isArray(surfaces) ? surfaces : [{ surface: surfaces as Surface }];
  for (const part of given) requireOptions("A part of curveGrid", part, ["group", "surface"]);
  if (given.length === 0 || given.some(({ surface }) => !surface)) {
    refuse("Give a surface, or a list of { group, surface }");
  }
  if (given.some(({ surface }) => typeof surface.evaluate !== "function" || typeof surface.normal !== "function")) {
    refuse(
      "A surface must be a projection with normals, such as new LevelSetProjection(formula). " +
        "For a plain function or mapping, make a CurvedGrid with it or its BoundaryGridFunction, and call optimizeGrid",
    );
  }
  if (!fillsSpace(grid) && (given.length > 1 || given[0].group !== undefined)) {
    refuse("A group is for the boundary of a plane or solid grid. This one is a surface or curve, and is curved whole");
  }
  return given.flatMap(({ surface, group }): Part[] =>
    group === undefined ? [{ surface }] : faceGroups(grid, group).map((found) => ({ surface, group: found })),
  );
}
