import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import { type Mapping, type PointFunction, referenceElement, toMapping } from "@curved/geometry";
import type { Grid, GroupSelector } from "@curved/grid";
import { diameter, ownerOf } from "./entities.js";
import { apply, isSame, type Target } from "./target.js";

/** The faces of a group, and the surface that they go to. */
export interface BoundaryPart {
  /** A group of faces, on the boundary or between cells. Default: the boundary faces that no other part has. */
  group?: GroupSelector;
  /** Usually a projection. Any other mapping of the flat faces will do, but cannot be intersected. */
  surface: Mapping | PointFunction;
}

/** Each face that has a target, by its index. */
export type FaceTargets = Map<number, Target>;

export function isBoundary({ topology }: Grid, face: number): boolean {
  const slot = topology.entities(1).owners[face];
  return topology.nextOnFace[slot] === slot;
}

/** Tries a mapping twice at the centres and corners of some of its faces. */
function projects(grid: Grid, target: Target, faces: number[]): boolean {
  const step = Math.ceil(faces.length / 32);
  return faces.every((face, i) => {
    if (i % step !== 0) return true;
    const geometry = grid.entity(1, face).geometry();
    const size = diameter(grid.elementGeometry(ownerOf(grid, 1, face)[0]));
    const inner = referenceElement(geometry.type).center.map((c) => 0.77 * c);
    return [geometry.global(inner), ...geometry.corners()].every((x) => {
      const y = apply(target, x);
      return isSame(y, apply(target, y), size);
    });
  });
}

/** The target of each face that the parts name. Parts with the same surface share one. */
export function assignFaces(grid: Grid, parts: readonly BoundaryPart[]): FaceTargets {
  const assigned: FaceTargets = new Map();
  const targets = new Map<BoundaryPart["surface"], Target>();
  for (const part of parts) warnOfUnknownOptions("A boundary part", part, ["group", "surface"]);
  const rest = parts.filter((part) => part?.group === undefined);
  for (const { group, surface } of [...parts.filter((part) => part?.group !== undefined), ...rest].map((part) => ({
    ...part,
  }))) {
    if (typeof surface !== "function" && typeof surface?.evaluate !== "function") {
      throw new CurvedError("INVALID_ARGUMENT", "Expected a surface, or a list of parts { group, surface }");
    }
    const chosen = group === undefined ? undefined : grid.group(group, grid.dimension - 1);
    const label = chosen ? `group ${JSON.stringify(chosen.name ?? chosen.tag)}` : "the boundary";
    if (chosen && chosen.dimension !== grid.dimension - 1) {
      throw new CurvedError("DIMENSION_MISMATCH", `The ${label} has dimension ${chosen.dimension}, so it has no faces`);
    }
    const name = `the surface of ${label}`;
    const target = targets.get(surface) ?? { name, mapping: toMapping(surface), projects: true };
    targets.set(surface, target);
    const faces = chosen
      ? Array.from(chosen.entities)
      : [...grid.topology.entities(1).owners.keys()].filter((face) => !assigned.has(face) && isBoundary(grid, face));
    for (const face of faces) {
      const other = assigned.get(face) ?? target;
      if (other !== target)
        throw new CurvedError("INVALID_ARGUMENT", `Face ${face} is given both ${other.name} and ${name}`);
      assigned.set(face, target);
    }
    target.projects &&= projects(grid, target, faces);
  }
  if (rest.length > 1) throw new CurvedError("INVALID_ARGUMENT", "Only one part can go without a group");
  if (assigned.size > 0) return assigned;
  throw new CurvedError("INVALID_ARGUMENT", "There is no face to curve: the grid is closed, or the groups are empty");
}
