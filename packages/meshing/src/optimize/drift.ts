import { ExplicitSurfaceProjection } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { CurvedGrid, type Grid } from "@curved/grid";
import { type MeasuredFace, type WallDistance, wallDistance } from "../curving/wall-distance.js";
import { wallDimension } from "../curving/walls.js";
import { flatLocus } from "../nodes/locus.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { axisOf, complement } from "../nodes/vector.js";

/** How far the moved cells of a surface are from the input, or the moved faces of a boundary from their planes in it. */
export function driftOf(mesh: NodeMesh, input: Grid, given: Float64Array): WallDistance {
  const { fillsSpace, topology, worldDimension } = mesh;
  const dimension = wallDimension(mesh);
  const before =
    mesh.size === input.size()
      ? given
      : new NodeMesh(
          new CurvedGrid(mesh.referenceGrid, new NodeMesh(input, mesh.order).toGrid().parametrization),
          mesh.order,
        ).positions;
  const surface = fillsSpace ? undefined : new ExplicitSurfaceProjection(input);
  const { owners } = topology.entities(1);
  const faces: MeasuredFace[] = [];
  for (let index = 0; index < mesh.count(dimension) && dimension > 0; index++) {
    if (fillsSpace && topology.nextOnFace[owners[index]] !== owners[index]) continue;
    const entity = mesh.entity(dimension, index);
    const corners = mesh.corners(entity, before);
    // Splitting a cell rounds its nodes.
    const noise = 1e3 * Number.EPSILON * Math.max(...corners.map(norm));
    if (Array.from(entity.nodes).every((node) => distance(mesh.point(node), mesh.point(node, before)) <= noise))
      continue;
    const plane = flatLocus(corners[0], dimension === 2 ? [axisOf(corners)] : complement([axisOf(corners)], 2));
    faces.push({
      entity,
      distance: (x) => surface?.closest(x.slice(0, worldDimension)).distance ?? distance(x, plane.project(x)),
    });
  }
  return wallDistance(mesh, faces);
}
