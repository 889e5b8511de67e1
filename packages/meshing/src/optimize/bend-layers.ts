import { distance, dot } from "@curved/geometry";
import type { Freedom } from "../nodes/freedom.js";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { rotated, type Seams, unrotated } from "../nodes/seams.js";
import type { Stratum } from "../nodes/skeleton.js";
import { axisOf, complement, extentOf, mean, minus, plus, unit, type Vector } from "../nodes/vector.js";
import { setBulge } from "./blend.js";
import { type Bulges, blendAll, type Carried, carryAcross, carryBulges, type Obstacles } from "./carry.js";
import { Crossings } from "./crossings.js";

/** Facets whose normals have a larger cosine than this, for 30 degrees, stand for one smooth side. */
const SMOOTH = Math.sqrt(3) / 2;
/** Walls on the two sides of a seam that differ by less than this share of a cell are meant to match. */
const MATCHING = 1e-2;

/** What the layers of a grid that fills its space have to respect. */
export interface Setting {
  strata: readonly Stratum[];
  freedoms: ReadonlyMap<number, Freedom>;
  seams: Seams;
  /** By dimension: the edges and faces that are bent, and stay so. */
  walls: readonly ReadonlySet<number>[];
  /** Whether a face between two cells may bend, if the layers before it are too thin. */
  yields(face: number): boolean;
  /** Whether a side of flat facets may bend along itself where the layers cross it. */
  bendsFacets: boolean;
}

function obstaclesOf(mesh: NodeMesh, dimension: number, setting: Setting): Obstacles {
  const { strata, freedoms, walls, yields, bendsFacets } = setting;
  const top = strata[mesh.dimension - 1];
  const facesAt = (index: number): number[] =>
    dimension === mesh.dimension - 1 ? [index] : (top.around.get(index) ?? []);
  const alongFacets = (edge: number): Vector[] | undefined => {
    const faces = facesAt(edge);
    if (faces.length !== 2 || top.labels.get(faces[0]) !== top.labels.get(faces[1])) return undefined;
    const [a, b] = faces.map((face) => axisOf(mesh.corners(mesh.entity(2, face))));
    return Math.abs(dot(a, b)) > SMOOTH ? complement([unit(plus(a, b, Math.sign(dot(a, b))))], 3) : undefined;
  };
  return {
    directions(index, { layout, nodes }) {
      const own = freedoms.get(nodes[layout.inner[0]])?.directions;
      return own && own.length < 2 && bendsFacets ? (alongFacets(index) ?? own) : own;
    },
    isWall: (index) => walls[dimension].has(index),
    yields: (index) => facesAt(index).length > 0 && facesAt(index).every(yields),
  };
}

/** Gives the copies of each node on a seam their mean displacement since `before`. Walls that differ stay apart. */
export function matchSeams(
  mesh: NodeMesh,
  seams: Seams,
  before: Float64Array,
  isOnWall: (node: number) => boolean,
): void {
  for (const [first, copies] of seams.copies) {
    if (first !== copies[0].node) continue;
    const moves = copies.map(({ node, rotation }) =>
      unrotated(rotation, minus(mesh.point(node), mesh.point(node, before))),
    );
    const move = mean(moves);
    const held = copies.filter(({ node }) => isOnWall(node)).length;
    const limit = MATCHING * extentOf(mesh.corners(mesh.cell(mesh.cellsAt(first)[0]))).longest;
    if (held > 0 && (held < copies.length || moves.some((own) => distance(own, move) > limit))) continue;
    for (const { node, rotation } of copies) mesh.place(node, plus(mesh.point(node, before), rotated(rotation, move)));
  }
}

/** For each end of a carried edge: the vertex of the wall that it lies over. */
function rootsOf(edges: ReadonlyMap<number, Carried>): Map<number, number> {
  const roots = new Map<number, number>();
  for (const { entity, source } of edges.values()) {
    for (const n of entity.layout.corners) {
      if (source && !roots.has(entity.nodes[n])) roots.set(entity.nodes[n], source.nodes[n]);
      if (source) roots.set(source.nodes[n], source.nodes[n]);
    }
  }
  return roots;
}

/**
 * Bends the layers behind some edges and faces of the walls as those are bent, and blends every face and cell whose
 * rim differs from that in `before`. `bulges` says what becomes of those that they had there. Returns how many edges of
 * interfaces had to give way.
 */
export function bendLayers(
  mesh: NodeMesh,
  setting: Setting,
  sources: readonly Iterable<number>[],
  before: Float64Array,
  bulges: Bulges,
): number {
  const { seams, walls } = setting;
  const onWall = new Set<number>();
  if (seams.copies.size > 0) {
    for (const face of walls[mesh.dimension - 1])
      for (const node of Array.from(mesh.entity(mesh.dimension - 1, face).nodes)) onWall.add(node);
  }
  let yielded = 0;
  let crossings: Crossings | undefined;
  for (let dimension = 1; dimension <= mesh.dimension; dimension++) {
    const isCell = dimension === mesh.dimension;
    const obstacles = obstaclesOf(mesh, dimension, setting);
    const carried = isCell
      ? new Map<number, Carried>()
      : carryBulges(mesh, dimension, sources[dimension] ?? [], obstacles, before, bulges);
    if (dimension === 1 && carried.size > 0 && bulges !== "keep" && mesh.topology.shapes.includes("tetrahedron")) {
      crossings = new Crossings(mesh, walls[2], rootsOf(carried));
    }
    if (crossings && !isCell) {
      const isOpen = (index: number): boolean => !carried.has(index) && !walls[dimension].has(index);
      carryAcross(crossings.find(dimension, isOpen), obstacles, carried);
    }
    if (dimension === 1) {
      for (const edge of carried.values()) {
        setBulge(edge.entity, mesh.positions, edge.bulge);
        yielded += Number(edge.yielded);
      }
    } else {
      blendAll(mesh, dimension, before, carried, bulges === "keep", (index) => !isCell && walls[dimension].has(index));
    }
    if (!isCell) matchSeams(mesh, seams, before, (node) => onWall.has(node));
  }
  return yielded;
}
