import { ExplicitSurfaceProjection } from "@curved/functions";
import { dot } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { directionsAt, SHARP } from "../curving/creases.js";
import { type Freedom, freedomsOf, type Home } from "../nodes/freedom.js";
import type { Locus } from "../nodes/locus.js";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { skeletonOf } from "../nodes/skeleton.js";
import { axisOf, complement, padded, type Vector } from "../nodes/vector.js";

/** The faces of a surface or curve at which both its curved cells and their straight ones turn sharply. */
function creasesOf(mesh: NodeMesh): Map<number, string> {
  const { owners, stride } = mesh.topology.entities(1);
  const creases = new Map<number, string>();
  owners.forEach((slot, face) => {
    const sides = [slot, mesh.topology.nextOnFace[slot]].map((own) => ({
      cell: mesh.cell(Math.floor(own / stride)),
      side: own % stride,
    }));
    const [a, b] = sides.map(({ cell }) => axisOf(mesh.corners(cell)));
    if (dot(a, b) > Math.cos(SHARP / 2)) return;
    const [c, d] = sides.map(({ cell, side }) => directionsAt(mesh.geometry(cell), side).outward);
    if (-dot(c, d) < Math.cos(SHARP / 2)) creases.set(face, "crease");
  });
  return creases;
}

/** A surface or curve as it was given, for its own nodes to slide on. */
function locusOf(input: Grid): Locus {
  const surface = new ExplicitSurfaceProjection(input);
  const footOf = (x: Vector) => surface.closest(x.slice(0, input.worldDimension));
  return {
    project: (x) => padded(footOf(x).point),
    normals(x) {
      if (input.dimension === input.worldDimension - 1)
        return [padded(surface.normal(x.slice(0, input.worldDimension)))];
      return complement([axisOf(input.elementGeometry(footOf(x).element).corners())], 3);
    },
  };
}

/** How the nodes can move if nothing but the grid tells its shape. */
export function ownFreedoms(mesh: NodeMesh, input: Grid, regions: ArrayLike<number> | undefined): Map<number, Freedom> {
  if (mesh.fillsSpace || mesh.order === 1) return freedomsOf(mesh, skeletonOf(mesh, [], regions));
  const marks = [];
  marks[mesh.dimension - 1] = creasesOf(mesh);
  const home: Home = { locus: locusOf(input), dimension: mesh.dimension };
  return freedomsOf(mesh, skeletonOf(mesh, marks, regions), { get: () => home });
}
