import type { Grid } from "@curved/grid";
import { freedomsOf, type Home } from "../nodes/freedom.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { Seams } from "../nodes/seams.js";
import { type Marks, skeletonOf } from "../nodes/skeleton.js";
import { bendLayers, matchSeams } from "../optimize/bend-layers.js";
import { carryShifts, followVertices } from "../optimize/carry.js";
import type { Start } from "../optimize/mend.js";
import { during, type MeshProgress } from "../options.js";
import { HomeFinder } from "./homes.js";
import { jumpingFaces } from "./misfit.js";
import type { Part } from "./parts.js";
import { WallPlacer } from "./place-walls.js";
import { type WallDistance, wallDistance } from "./wall-distance.js";
import { findWalls, type Wall, wallDimension } from "./walls.js";

export interface Bending {
  parts: readonly Part[];
  order: number;
  /** As in `findWalls`. */
  coarsening: number;
  /** False moves only the nodes of the walls and of the cells on them. */
  carries: boolean;
  regions: ArrayLike<number> | undefined;
  periodic: readonly ArrayLike<number>[] | undefined;
  onProgress?: MeshProgress;
}

export interface Bent extends Start {
  walls: Map<number, Wall>;
  /** How many edges of interfaces had to give way. */
  yielded: number;
  /** The faces whose middles have gone to the other side of a thin part. */
  jumps: number[];
}

/**
 * What sliding nodes must not cross: the sharp edges and corners, and the borders between pieces. A face that has the
 * whole surface for its piece, as around an apex, has no such border.
 */
function marksOf(mesh: NodeMesh, walls: ReadonlyMap<number, Wall>, homes: readonly Map<number, Home>[]): Marks {
  const top = wallDimension(mesh);
  const marks = homes.map(
    (own, dimension) =>
      new Map([...own].filter(([, home]) => home.dimension <= dimension).map(([index]) => [index, "edge"])),
  );
  marks[top] = new Map(Array.from(walls, ([face, { name }]) => [face, name]));
  for (const [rim, faces] of top > 0 ? mesh.around(top, walls.keys(), top - 1) : []) {
    const patches = new Set(faces.map((face) => (walls.get(face) as Wall).piece.patch).filter((patch) => patch >= 0));
    if (patches.size > 1) marks[top - 1].set(rim, `${marks[top - 1].get(rim) ?? "border"} ${[...patches].sort()}`);
  }
  return marks;
}

/** Puts the walls of a grid on their surfaces, and lets the layers and cells behind them follow. */
export function bendWalls(
  grid: Grid,
  { parts, order, coarsening, carries, regions, periodic, onProgress }: Bending,
): Bent {
  onProgress?.("Finding the walls", 0);
  const mesh = new NodeMesh(grid, order);
  const seams = new Seams(mesh, periodic);
  const top = wallDimension(mesh);
  const walls = findWalls(mesh, parts, coarsening);
  const pieces: Map<number, unknown>[] = [];
  pieces[top] = new Map(Array.from(walls, ([face, { name, piece }]) => [face, `${name} ${piece.patch}`]));
  const strata = mesh.fillsSpace ? skeletonOf(mesh, pieces, regions) : undefined;
  const freedoms = strata ? freedomsOf(mesh, strata) : new Map();
  const { homes } = new HomeFinder(mesh, walls, strata?.[top]);

  const before = mesh.positions.slice();
  const placer = new WallPlacer(mesh, walls, homes);
  const isOnWall = (node: number): boolean => placer.homes.has(node);
  placer.placeVertices();
  if (strata && carries) carryShifts(mesh, before, placer.homes, freedoms);
  matchSeams(mesh, seams, before, isOnWall);
  followVertices(mesh, before);
  before.set(mesh.positions);
  placer.placeRest(before, grid.order === 1, during(onProgress, 0.2, 0.5));
  matchSeams(mesh, seams, before, (node) => isOnWall(node) || !strata);

  const jumps = jumpingFaces(mesh, walls);
  let yielded = 0;
  if (strata) {
    onProgress?.("Bending the layers", 0.5);
    const { owners } = mesh.topology.entities(1);
    const bent = homes.map((own) => new Set(own.keys()));
    const sources = bent.map((own, dimension) =>
      [...own].filter((index) => carries && mesh.hasMoved(mesh.entity(dimension, index), before)),
    );
    const yields = (face: number): boolean => mesh.topology.nextOnFace[owners[face]] !== owners[face];
    const setting = { strata, freedoms, seams, walls: bent, yields, bendsFacets: true };
    yielded = bendLayers(mesh, setting, sources, before, grid.order === 1 ? "none" : "keep");
  }
  return {
    mesh,
    seams,
    walls,
    yielded,
    jumps,
    hopeless: jumps.map((face) => mesh.owner(top, face).cell),
    freedoms: () => freedomsOf(mesh, skeletonOf(mesh, marksOf(mesh, walls, homes), regions), placer.homes),
  };
}

/** How far the walls are from their surfaces, in the bent mesh or another with the same cells. */
export function distanceOf({ walls }: Bent, mesh: NodeMesh): WallDistance {
  const faces = Array.from(walls, ([face, { model, piece }]) => ({
    entity: mesh.entity(wallDimension(mesh), face),
    distance: (x: number[]) => model.distance(x, piece),
  }));
  return wallDistance(mesh, faces);
}
