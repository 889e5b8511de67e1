import { formatPoint } from "@curved/core";
import { dot, type Geometry, ParametrizedGeometry, quadratureRule } from "@curved/geometry";
import { AXES, cross, padded } from "../nodes/vector.js";
import { layersOver } from "../optimize/layers.js";
import type { Bent } from "./bend-walls.js";

/** A cell that the bend of a wall shrinks below this share, or swells by its inverse, no longer is what was meshed. */
const KEPT = 0.7;

function signedMeasure(geometry: Geometry, degree: number): number {
  return quadratureRule(geometry.type, degree).reduce((sum, { position, weight }) => {
    const [u, v, w = AXES[2]] = geometry.jacobianTransposed(position).map(padded);
    return sum + weight * dot(cross(u, v), w);
  }, 0);
}

/**
 * Warns of a boundary without a surface that lies opposite to a wall, so near that the cells between take up the wall's
 * whole sag. `start` is a flat grid that has just been bent.
 */
export function warnOfBareSides({ mesh, walls }: Bent, warnings: string[]): void {
  if (!mesh.fillsSpace || mesh.dimension === 1 || mesh.order === 1) return;
  const top = mesh.dimension - 1;
  const onWall = mesh.around(top, walls.keys(), 0);
  const { owners } = mesh.topology.entities(1);
  const { nextOnFace } = mesh.referenceGrid.topology;
  const places: number[][] = [];
  owners.forEach((slot, face) => {
    if (nextOnFace[slot] !== slot || mesh.partsOf(top, face, 0).some((vertex) => onWall.has(vertex))) return;
    // A side that the layers run into is not opposite to the wall.
    if (layersOver(mesh, mesh.entity(top, face), mesh.positions).length === 0) return;
    const cell = mesh.cell(mesh.owner(top, face).cell);
    const corners = mesh.corners(cell).map((x) => x.slice(0, mesh.dimension));
    const straight = new ParametrizedGeometry(cell.layout.basis.type, 1, corners);
    const ratio = signedMeasure(mesh.geometry(cell), mesh.order) / signedMeasure(straight, mesh.order);
    if (ratio < KEPT || ratio > 1 / KEPT) places.push(mesh.geometry(mesh.entity(top, face)).center());
  });
  if (places.length === 0) return;
  warnings.push(
    `A boundary without a surface lies so close to the wall that the cells between lose their thickness: ` +
      `${places.length} of its faces, such as at ${formatPoint(places[0])}. Give it a surface too`,
  );
}
