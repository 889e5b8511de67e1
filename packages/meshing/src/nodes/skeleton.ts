import { type Flat, findFlats } from "./flats.js";
import type { NodeMesh } from "./node-mesh.js";

/** The entities of one dimension whose shape matters. */
export interface Stratum {
  /** Entities with different labels belong to different things, such as an inlet and a wall. */
  labels: Map<number, string>;
  flats: Map<number, Flat>;
  /** For each entity of the next lower dimension on them: those that have it. */
  around: Map<number, number[]>;
}

/** Entities that belong to the skeleton whatever their neighbours are, with their labels, by dimension. */
export type Marks = readonly (ReadonlyMap<number, unknown> | undefined)[];

/** For each entity of the grid: a number for the set of groups that it is in, and 0 for none. */
export function groupLabels({ referenceGrid: grid }: NodeMesh, dimension: number): Int32Array {
  const labels = new Int32Array(grid.size(grid.dimension - dimension));
  let count = 0;
  for (const group of grid.groups) {
    if (group.dimension !== dimension) continue;
    const renamed: number[] = [];
    for (const entity of group.entities) {
      renamed[labels[entity]] ??= ++count;
      labels[entity] = renamed[labels[entity]];
    }
  }
  return labels;
}

/** The faces of a grid that fills its space that are on its boundary, or between cells of different kinds. */
function outerFaces(
  mesh: NodeMesh,
  kindOf: (cell: number) => string,
  differ: (a: number, b: number) => boolean,
): Map<number, string> {
  const { owners, stride } = mesh.topology.entities(1);
  const { nextOnFace } = mesh.topology;
  const labels = new Map<number, string>();
  owners.forEach((slot, face) => {
    const [a, b] = [Math.floor(slot / stride), Math.floor(nextOnFace[slot] / stride)];
    if (nextOnFace[slot] === slot) labels.set(face, kindOf(a));
    else if (differ(a, b)) labels.set(face, [a, b].map(kindOf).sort().join("|"));
  });
  return labels;
}

/** The entities of the next lower dimension where a stratum ends, branches, bends or changes its label. */
function bordersOf({ labels, flats, around }: Stratum): Map<number, string> {
  const borders = new Map<number, string>();
  for (const [rim, holders] of around) {
    const [a, b] = holders;
    if (holders.length === 2 && labels.get(a) === labels.get(b) && flats.get(a) === flats.get(b)) continue;
    borders.set(rim, `(${holders.map((index) => labels.get(index)).sort()})`);
  }
  return borders;
}

/**
 * The boundaries, interfaces and groups of a mesh, the edges where those end or meet, and their corners, by dimension.
 * On a surface or curve the cells themselves are the first stratum. `regions` tells cells apart beyond their groups.
 */
export function skeletonOf(mesh: NodeMesh, marks: Marks, regions?: ArrayLike<number>): Stratum[] {
  const kinds = groupLabels(mesh, mesh.dimension);
  const kindOf = (e: number): string => `${kinds[e]}/${regions?.[e] ?? 0}`;
  const top = mesh.fillsSpace ? mesh.dimension - 1 : mesh.dimension;
  let labels = mesh.fillsSpace
    ? outerFaces(mesh, kindOf, (a, b) => kinds[a] !== kinds[b] || regions?.[a] !== regions?.[b])
    : new Map(Array.from(kinds, (_, e) => [e, kindOf(e)]));
  const strata: Stratum[] = [];
  for (let dimension = top; dimension >= 0; dimension--) {
    if (dimension < mesh.dimension && mesh.referenceGrid.groups.some((group) => group.dimension === dimension)) {
      const groups = groupLabels(mesh, dimension);
      for (let index = 0; index < mesh.count(dimension); index++) {
        const own = groups[mesh.gridIndex(dimension, index)];
        if (own > 0) labels.set(index, `${labels.get(index) ?? ""} in ${own}`);
      }
    }
    for (const [index, mark] of marks[dimension] ?? []) labels.set(index, `${labels.get(index) ?? ""} on ${mark}`);
    const around = dimension > 0 ? mesh.around(dimension, labels.keys(), dimension - 1) : new Map();
    const flats = dimension > 0 ? findFlats(mesh, dimension, labels, around) : new Map();
    strata[dimension] = { labels, flats, around };
    labels = bordersOf(strata[dimension]);
  }
  return strata;
}
