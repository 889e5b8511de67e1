import { crossProduct, dot, norm, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { append, diameter, entitiesOfFace } from "./entities.js";
import { type FaceTargets, isBoundary } from "./faces.js";
import { isSame, plane, type Target } from "./target.js";

/** Faces whose normals differ by more than 45 degrees meet at a crease, and are not facets of one smooth surface. */
const CREASE = Math.SQRT1_2 + 1e-9;

/**
 * The planes of the boundary faces that have no surface, touch one that has, and are part of a flat side: they have
 * a coplanar neighbour, or meet a curved face at a crease. Any other face is taken for a facet of a curved wall,
 * whose plane would cut the surface in a tight arc.
 */
export function flatNeighbours(grid: Grid, curved: FaceTargets): FaceTargets {
  const planes: FaceTargets = new Map();
  const { dimension } = grid;
  if (dimension < 2 || dimension !== grid.worldDimension) return planes;
  const moving = new Set([...curved.keys()].flatMap((face) => entitiesOfFace(grid, face, dimension)));
  const around = new Map<number, number[]>();
  const candidates: number[] = [];
  for (let face = 0; face < grid.size(1); face++) {
    if (!curved.has(face) && !isBoundary(grid, face)) continue;
    for (const rim of entitiesOfFace(grid, face, 2)) append(around, rim, face);
    if (!curved.has(face) && entitiesOfFace(grid, face, dimension).some((v) => moving.has(v))) candidates.push(face);
  }
  const planeOf = (face: number): Target => {
    const geometry = grid.entity(1, face).geometry();
    const n = crossProduct(geometry.jacobianTransposed(referenceElement(geometry.type).center));
    const normal = n.map((c) => c / norm(n));
    return plane(geometry.corner(0), normal);
  };
  const liesIn = (face: number, target: Target): boolean => {
    const geometry = grid.entity(1, face).geometry();
    return geometry.corners().every((x) => isSame(x, target.mapping.evaluate(x), diameter(geometry)));
  };
  for (const face of candidates) {
    const own = planeOf(face);
    const showsSide = (other: number): boolean =>
      curved.has(other) ? Math.abs(dot(own.normal ?? [], planeOf(other).normal ?? [])) < CREASE : liesIn(other, own);
    const neighbours = entitiesOfFace(grid, face, 2).flatMap((rim) => around.get(rim) ?? []);
    if (liesIn(face, own) && neighbours.some((other) => other !== face && showsSide(other))) planes.set(face, own);
  }
  return planes;
}
