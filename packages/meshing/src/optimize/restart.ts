import type { Grid, GridCertificate } from "@curved/grid";
import { type Freedom, freedomsOf } from "../nodes/freedom.js";
import type { NodeMesh } from "../nodes/node-mesh.js";
import type { Seams } from "../nodes/seams.js";
import { groupLabels, skeletonOf } from "../nodes/skeleton.js";
import { minus, padded } from "../nodes/vector.js";
import { bendLayers, matchSeams } from "./bend-layers.js";
import { bendOf, setBulge } from "./blend.js";
import { distortion } from "./distortion.js";
import { Ideals } from "./ideals.js";
import { GOOD } from "./improve.js";
import { ratingsOf, type Start, straightOf } from "./mend.js";

/** Once a mesh needs work, the layers are bent behind each wall cell with a lower rating than this. */
const STRAINED = 0.85;

/** The cells that have moved since `before`, in sets that share no moved node. */
function movedParts(mesh: NodeMesh, seams: Seams, before: Float64Array): { cells: Set<number>; nodes: number[] }[] {
  const seen = new Uint8Array(mesh.nodeCount);
  const isNew = (node: number): boolean => seen[node]++ === 0 && mesh.hasMoved({ nodes: [node] }, before);
  const parts = [];
  for (let seed = 0; seed < mesh.nodeCount; seed++) {
    if (seen[seed] || !isNew(seed)) continue;
    const part = { cells: new Set(mesh.cellsAt(seed)), nodes: [seed] };
    for (const e of part.cells) {
      for (const own of mesh.cell(e).nodes) {
        for (const { node } of seams.copies.get(own) ?? [{ node: own }]) {
          if (seen[node] || !isNew(node)) continue;
          part.nodes.push(node);
          for (const cell of mesh.cellsAt(node)) part.cells.add(cell);
        }
      }
    }
    parts.push(part);
  }
  return parts;
}

/** On a surface or curve: puts the nodes of the poor cells over those of their straight cells. */
function respace(mesh: NodeMesh, seams: Seams, freedoms: ReadonlyMap<number, Freedom>, ratings: Float64Array): void {
  const before = mesh.positions.slice();
  for (let e = 0; e < mesh.size; e++) {
    if (!(ratings[e] <= GOOD)) continue;
    const cell = mesh.cell(e);
    const bend = bendOf(cell, before);
    cell.nodes.forEach((node, n) => {
      const { locus, directions } = freedoms.get(node) as Freedom;
      const straight = minus(mesh.point(node, before), padded(bend.subarray(3 * n, 3 * n + 3)));
      if (!cell.layout.corners.includes(n) && (locus || directions.length === mesh.dimension))
        mesh.place(node, locus?.project(straight) ?? straight);
    });
  }
  matchSeams(mesh, seams, before, () => false);
}

/**
 * Straightens the poor cells but for their walls, and bends the layers behind the walls of strained cells. Returns how
 * many edges of interfaces had to give way.
 */
function rebendLayers(
  mesh: NodeMesh,
  seams: Seams,
  ratings: Float64Array,
  regions: ArrayLike<number> | undefined,
): number {
  const top = mesh.dimension - 1;
  const strata = skeletonOf(mesh, [], regions);
  const curved = strata.map(({ labels, flats }) => [...labels.keys()].filter((index) => !flats.has(index)));
  const walls = curved.map((own) => new Set(own));
  if (top === 2) for (const edge of mesh.around(2, curved[2], 1).keys()) walls[1].add(edge);
  const sources = walls.map((own, dimension) =>
    [...own].filter((index) => {
      const { layout, nodes } = mesh.entity(dimension, index);
      return (
        dimension > 0 &&
        layout.inner.length > 0 &&
        mesh.cellsAt(nodes[layout.corners[0]]).some((e) => ratings[e] < STRAINED)
      );
    }),
  );
  const [kinds, named] = [mesh.dimension, top].map((dimension) => groupLabels(mesh, dimension));
  const { owners, stride } = mesh.topology.entities(1);
  // Only a face that nothing but `regions` tells from the inside may give way.
  const yields = (face: number): boolean => {
    const [a, b] = [owners[face], mesh.topology.nextOnFace[owners[face]]].map((slot) => Math.floor(slot / stride));
    return a !== b && kinds[a] === kinds[b] && named[mesh.gridIndex(top, face)] === 0;
  };
  const before = mesh.positions.slice();
  // Straight edges and blended faces are the smoothest, which keeps the order of convergence.
  const poor = [...ratings.keys()].filter((e) => ratings[e] <= GOOD);
  for (let dimension = 1; dimension <= mesh.dimension; dimension++) {
    for (const index of mesh.around(mesh.dimension, poor, dimension).keys()) {
      if (!walls[dimension]?.has(index)) setBulge(mesh.entity(dimension, index), mesh.positions);
    }
  }
  const setting = { strata, freedoms: freedomsOf(mesh, strata), seams, walls, yields, bendsFacets: false };
  return bendLayers(mesh, setting, sources, before, "replace");
}

/** Takes back the moves since `before` where they do not lower the distortion, or touch a cell whose rating is NaN. */
function keepWhereBetter(
  mesh: NodeMesh,
  seams: Seams,
  ideals: Ideals,
  ratings: Float64Array,
  before: Float64Array,
): boolean {
  const forces = new Float64Array(3 * (mesh.order + 1) ** mesh.dimension);
  let isKept = false;
  for (const { cells, nodes } of movedParts(mesh, seams, before)) {
    let gain = 0;
    for (const e of cells) {
      const cell = ideals.measured(e, 0);
      gain += Number.isNaN(ratings[e])
        ? Number.NaN
        : distortion(cell, before, Infinity, forces) - distortion(cell, mesh.positions, Infinity, forces);
    }
    if (gain > 0) isKept = true;
    else for (const node of nodes) mesh.place(node, mesh.point(node, before));
  }
  return isKept;
}

/**
 * Gives the poor parts of a grid that came curved the start that a flat one would get, where that is better.
 * `certificate` is that of the mesh as it is. Returns how many edges of interfaces had to give way.
 */
export function restart(
  source: Grid,
  start: Start,
  certificate: GridCertificate,
  regions: ArrayLike<number> | undefined,
): number {
  if (certificate.worst.scaledJacobian > GOOD) return 0;
  const { mesh, seams } = start;
  const ideals = new Ideals(mesh, straightOf(source));
  const ratings = ratingsOf(ideals, certificate);
  for (const { element, reason } of certificate.invalid) if (reason === "singular") ratings[element] = Number.NaN;
  if (!ratings.some((rating) => rating <= GOOD)) return 0;
  const before = mesh.positions.slice();
  if (!mesh.fillsSpace) respace(mesh, seams, start.freedoms(), ratings);
  const yielded = mesh.fillsSpace ? rebendLayers(mesh, seams, ratings, regions) : 0;
  return keepWhereBetter(mesh, seams, ideals, ratings, before) ? yielded : 0;
}
