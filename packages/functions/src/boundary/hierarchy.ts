import { dot, type Geometry, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { ownerOf } from "./entities.js";
import type { FaceTargets } from "./faces.js";
import type { Target } from "./target.js";

/** For each face of a refined grid: the face of the coarser grid that it is a part of, or -1. */
export function coarserFaces(grid: Grid, coarser: Grid): Int32Array {
  const known = new Map<Geometry, number[]>();
  return new Int32Array(grid.size(1)).map((_, face) => {
    const [e, i] = ownerOf(grid, 1, face);
    const inParent = grid.element(e).geometryInParent() as Geometry;
    const parent = grid.referenceGrid.parentLink?.elements[e] as number;
    let holders = known.get(inParent);
    if (!holders) {
      const [inner, outer] = [inParent.type, coarser.topology.elementType(parent)].map(referenceElement);
      holders = inner.subEntities(1).map((_, j) => {
        const x = inParent.global(inner.position(1, j));
        const height = (f: number): number =>
          dot(outer.unitOuterNormal(f), x) - dot(outer.unitOuterNormal(f), outer.position(1, f));
        return outer.subEntities(1).findIndex((_, f) => Math.abs(height(f)) < 1e-9);
      });
      known.set(inParent, holders);
    }
    return holders[i] < 0 ? -1 : coarser.topology.subIndex(parent, 1, holders[i]);
  });
}

/** The same targets on the coarser grid; undefined unless all the parts of each of its faces have the same one. */
export function coarsened(faces: FaceTargets, holders: Int32Array): FaceTargets | undefined {
  const coarse: FaceTargets = new Map();
  for (const [face, target] of faces) coarse.set(holders[face], target);
  const agrees = (holder: number, face: number): boolean => coarse.get(holder) === faces.get(face);
  return !coarse.has(-1) && holders.every(agrees) ? coarse : undefined;
}

/** The targets of a coarser grid's faces on their parts. */
export function inherited(coarse: FaceTargets, holders: Int32Array): FaceTargets {
  const faces: FaceTargets = new Map();
  holders.forEach((holder, face) => {
    if (coarse.has(holder)) faces.set(face, coarse.get(holder) as Target);
  });
  return faces;
}
