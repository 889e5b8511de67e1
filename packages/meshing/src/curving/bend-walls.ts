import type { Grid } from "@curved/grid";
import { freedomsOf } from "../nodes/freedom.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import { Seams } from "../nodes/seams.js";
import { skeletonOf } from "../nodes/skeleton.js";
import { bendLayers, matchSeams } from "../optimize/bend-layers.js";
import { carryShifts, followVertices } from "../optimize/carry.js";
import type { Start } from "../optimize/mend.js";
import { during, type MeshProgress } from "../options.js";
import { HomeFinder } from "./homes.js";
import type { Part } from "./parts.js";
import { WallPlacer } from "./place-walls.js";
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
  const marks: Map<number, unknown>[] = [];
  marks[top] = new Map(Array.from(walls, ([face, { name, piece }]) => [face, `${name} ${piece.patch}`]));
  const strata = mesh.fillsSpace ? skeletonOf(mesh, marks, regions) : undefined;
  const freedoms = strata ? freedomsOf(mesh, strata) : new Map();
  const { homes } = new HomeFinder(mesh, walls, strata?.[top]);
  for (let dimension = 0; dimension < top; dimension++) {
    marks[dimension] = new Map(
      [...homes[dimension]].filter(([, home]) => home.dimension <= dimension).map(([index]) => [index, "edge"]),
    );
  }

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
    freedoms: () => freedomsOf(mesh, skeletonOf(mesh, marks, regions), placer.homes),
  };
}
