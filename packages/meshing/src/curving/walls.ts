import { CurvedError } from "@curved/core";
import { ExplicitSurfaceProjection, LevelSetProjection, type Surface } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { extentOf } from "../nodes/vector.js";
import { GridModel } from "./grid-model.js";
import { LevelSetModel } from "./level-set-model.js";
import { type Model, type Piece, smoothModel } from "./model.js";
import type { Part } from "./parts.js";

/** Where a face of the mesh goes; on a surface or curve, a cell. */
export interface Wall {
  model: Model;
  piece: Piece;
  /** What messages call its surface. */
  name: string;
  /** As in `Sketch`. */
  size: number;
}

const models = new WeakMap<Surface, Model[]>();

export function modelOf(surface: Surface, worldDimension: number): Model {
  const known = models.get(surface) ?? [];
  models.set(surface, known);
  if (surface instanceof ExplicitSurfaceProjection) {
    // It names a difference of dimensions.
    surface.closest(new Array(worldDimension).fill(0));
    known[worldDimension] ??= new GridModel(surface);
  } else if (surface instanceof LevelSetProjection)
    known[worldDimension] ??= new LevelSetModel(surface, worldDimension);
  else known[worldDimension] ??= smoothModel(surface, worldDimension);
  return known[worldDimension];
}

export function wallDimension({ dimension, fillsSpace }: NodeMesh): number {
  return fillsSpace ? dimension - 1 : dimension;
}

/** The part that each face of the grid's own topology is in. */
function partsOfFaces(grid: Grid, parts: readonly Part[]): Map<number, Part> {
  const { nextOnFace } = grid.topology;
  const found = new Map<number, Part>();
  const rest = parts.filter(({ group }) => !group);
  if (rest.length > 1) throw new CurvedError("INVALID_ARGUMENT", "Only one part can go without a group");
  for (const part of parts) {
    if (!part.group) continue;
    const { entities, dimension } = grid.group(part.group);
    if (dimension !== grid.dimension - 1) {
      throw new CurvedError(
        "DIMENSION_MISMATCH",
        `The ${labelOf(part)} has dimension ${dimension}, so it has no faces`,
      );
    }
    for (const face of entities) {
      const other = found.get(face) ?? part;
      if (other.surface !== part.surface) {
        throw new CurvedError(
          "INVALID_ARGUMENT",
          `Face ${face} is given the surfaces of both ${labelOf(other)} and ${labelOf(part)}`,
        );
      }
      found.set(face, other);
    }
  }
  grid.topology.entities(1).owners.forEach((slot, face) => {
    if (rest.length > 0 && nextOnFace[slot] === slot && !found.has(face)) found.set(face, rest[0]);
  });
  if (found.size > 0) return found;
  throw new CurvedError("INVALID_ARGUMENT", "There is no face to curve: the grid is closed, or the groups are empty");
}

function labelOf({ group }: Part): string {
  return group ? `group ${JSON.stringify(group.name ?? group.tag)}` : "the boundary";
}

/** The wall for each face that a part names. `coarsening` is how much larger the faces were before any refinement. */
export function findWalls(mesh: NodeMesh, parts: readonly Part[], coarsening: number): Map<number, Wall> {
  const dimension = wallDimension(mesh);
  const assigned = mesh.fillsSpace ? partsOfFaces(mesh.referenceGrid, parts) : undefined;
  const walls = new Map<number, Wall>();
  const names = new Map(parts.map((part) => [part, `the surface of ${labelOf(part)}`]));
  for (let face = 0; face < mesh.count(dimension); face++) {
    const part = assigned ? assigned.get(mesh.gridIndex(dimension, face)) : parts[0];
    if (!part) continue;
    const model = modelOf(part.surface, mesh.worldDimension);
    const corners = mesh.corners(mesh.entity(dimension, face));
    const size = coarsening * extentOf(corners).shortest;
    walls.set(face, { model, piece: model.pieceUnder({ corners, size }), name: names.get(part) as string, size });
  }
  return walls;
}
