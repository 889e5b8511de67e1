import { distance, norm } from "@curved/geometry";
import type { Freedom } from "../nodes/freedom.js";
import type { Entity, NodeMesh } from "../nodes/node-mesh.js";
import { across, minus, plus, times, type Vector } from "../nodes/vector.js";
import { bulgeOf, setBulge } from "./blend.js";
import type { Crossing } from "./crossings.js";
import { Heap } from "./heap.js";
import { layersOver } from "./layers.js";

/** A displacement fades out over this many times its size, which strains no cell by more than an eighth. */
const REACH = 12;
/** Nearer than this many times a bend's size, an interface cannot stay as it is without crushing the cells. */
const CRUSHED = 3;

/** From 1 at the wall to 0 at the share 1 of the reach. It starts level, so the first layers keep their thickness. */
function fade(share: number): number {
  return share < 1 ? 1 - share * share * (3 - 2 * share) : 0;
}

function within(v: Vector, directions: readonly Vector[] | undefined): Vector {
  return directions ? minus(v, across(v, directions)) : v;
}

/** Moves the vertices near those that are elsewhere than in `before`, which are all in `walls`, along with them. */
export function carryShifts(
  mesh: NodeMesh,
  before: Float64Array,
  walls: ReadonlyMap<number, unknown>,
  freedoms: ReadonlyMap<number, Freedom>,
): void {
  const shifts = Array.from(walls.keys(), (node) => ({
    node,
    shift: minus(mesh.point(node), mesh.point(node, before)),
  }));
  const reach = REACH * shifts.reduce((most, { shift }) => Math.max(most, norm(shift)), 0);
  const heap = new Heap<{ distance: number; node: number }>();
  /** For each vertex that was reached: the weighted sum of its neighbours' shifts. The nearest count most. */
  const sums = new Map<number, { shift: Vector; weight: number }>();
  const done = new Set<number>();
  const pass = (node: number, shift: Vector, way: number): void => {
    const x = mesh.point(node, before);
    for (const e of mesh.cellsAt(node)) {
      const { layout, nodes } = mesh.cell(e);
      for (const j of layout.neighbours[layout.corners.indexOf(nodes.indexOf(node))]) {
        const next = nodes[layout.corners[j]];
        const length = distance(x, mesh.point(next, before));
        if (walls.has(next) || done.has(next) || !(way + length < reach && length > 0)) continue;
        const sum = sums.get(next) ?? { shift: [0, 0, 0], weight: 0 };
        sums.set(next, { shift: plus(sum.shift, shift, length ** -2), weight: sum.weight + length ** -2 });
        heap.push({ distance: way + length, node: next });
      }
    }
  };
  for (const { node, shift } of reach > 0 ? shifts : []) pass(node, shift, 0);
  for (let item = heap.pop(); item; item = heap.pop()) {
    const { node } = item;
    const sum = sums.get(node);
    if (done.has(node) || !sum) continue;
    done.add(node);
    const shift = within(times(sum.shift, 1 / sum.weight), freedoms.get(node)?.directions);
    mesh.place(node, plus(mesh.point(node), shift, fade(item.distance / reach)));
    pass(node, shift, item.distance);
  }
}

/** Moves the nodes between the vertices as the straight cells have moved since `before`. */
export function followVertices(mesh: NodeMesh, before: Float64Array): void {
  const { positions } = mesh;
  for (let e = 0; e < mesh.size; e++) {
    const { layout, nodes } = mesh.cell(e);
    const { corners, cornerWeights } = layout;
    if (!mesh.hasMoved({ nodes: corners.map((n) => nodes[n]) }, before)) continue;
    for (let n = 0; n < nodes.length; n++) {
      if (corners.includes(n)) continue;
      for (let c = 0; c < 3; c++) {
        let shift = 0;
        for (let j = 0; j < corners.length; j++) {
          const at = 3 * nodes[corners[j]] + c;
          shift += cornerWeights[n * corners.length + j] * (positions[at] - before[at]);
        }
        positions[3 * nodes[n] + c] = before[3 * nodes[n] + c] + shift;
      }
    }
  }
}

/** What stands in the way of a bend. */
export interface Obstacles {
  /** The directions in which an edge or face may bend: all if undefined. */
  directions(index: number, entity: Entity): readonly Vector[] | undefined;
  /** Whether it is bent already, and stays so. */
  isWall(index: number): boolean;
  /** Whether it gives way rather than have the cells before it crushed. */
  yields(index: number): boolean;
}

/** What becomes of the bulges that a mesh had before: it had none, they stay and get the walls' change, or they go. */
export type Bulges = "none" | "keep" | "replace";

/** A wall's bulge on its way. */
interface Wave {
  source: Entity;
  bulge: Vector[];
  size: number;
  reach: number;
}

/** The bulge that an entity is to get. */
export interface Carried {
  entity: Entity;
  bulge: number[];
  /** Whether it had to leave the flat that it lay in. */
  yielded: boolean;
  /** The edge or face of the wall that it repeats, if there is one. */
  source?: Entity;
}

function vectorsOf(values: number[]): Vector[] {
  return Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3));
}

/**
 * Hands the bulges of some edges or faces on through thin cells, from layer to layer. Each layer follows its nearest
 * wall (Dijkstra's search).
 */
export function carryBulges(
  mesh: NodeMesh,
  dimension: number,
  sources: Iterable<number>,
  obstacles: Obstacles,
  before: Float64Array,
  bulges: Bulges,
): Map<number, Carried> {
  const heap = new Heap<{ distance: number; index: number; entity: Entity; wave: Wave }>();
  const seen = new Set<number>();
  const pass = (entity: Entity, wave: Wave, way: number): void => {
    for (const layer of layersOver(mesh, entity, mesh.positions)) {
      if (seen.has(layer.index) || obstacles.isWall(layer.index) || !(way + layer.gap < wave.reach)) continue;
      heap.push({ distance: way + layer.gap, index: layer.index, entity: layer.entity, wave });
    }
  };
  for (const index of sources) {
    const entity = mesh.entity(dimension, index);
    if (entity.layout.inner.length === 0) continue;
    const old = bulges === "keep" ? bulgeOf(entity, before) : [];
    const bulge = vectorsOf(bulgeOf(entity, mesh.positions).map((c, i) => c - (old[i] ?? 0)));
    const size = Math.max(...bulge.map(norm));
    pass(entity, { source: entity, bulge, size, reach: REACH * size }, 0);
  }
  const reached = [];
  for (let item = heap.pop(); item; item = heap.pop()) {
    const { index, entity, wave, distance: way } = item;
    if (seen.has(index) || way >= wave.reach) continue;
    seen.add(index);
    const directions = obstacles.directions(index, entity);
    const isBlocked = wave.bulge.some((v) => distance(v, within(v, directions)) > wave.size / 2);
    const yielded = isBlocked && way < CRUSHED * wave.size && obstacles.yields(index);
    if (isBlocked && !yielded) wave.reach = way;
    else {
      reached.push({ ...item, yielded, directions: yielded ? undefined : directions });
      pass(entity, wave, way);
    }
  }
  const carried = new Map<number, Carried>();
  for (const { index, entity, wave, distance: way, yielded, directions } of reached) {
    const share = fade(way / wave.reach);
    const old = bulges === "none" ? [] : bulgeOf(entity, before);
    const bulge = wave.bulge
      .flatMap((v) => within(v, directions))
      .map((c, i) => share * c + (bulges === "keep" ? 1 : 1 - share) * (old[i] ?? 0));
    if (share > 0) carried.set(index, { entity, bulge, yielded, source: wave.source });
  }
  return carried;
}

/** Adds the edges or faces that cross those of the wall to the carried ones, where nothing holds them. */
export function carryAcross(crossings: readonly Crossing[], obstacles: Obstacles, carried: Map<number, Carried>): void {
  for (const { index, entity, bulge, distance: way } of crossings) {
    const share = fade(way / (REACH * Math.max(...vectorsOf(bulge).map(norm))));
    if (share > 0 && !obstacles.directions(index, entity))
      carried.set(index, { entity, bulge: bulge.map((c) => share * c), yielded: false });
  }
}

/**
 * Blends the faces or cells whose rim has moved since `before`. With `keeps` they keep their bulge. Those that a
 * wall's bulge has reached get that, and those in `placed` stay.
 */
export function blendAll(
  mesh: NodeMesh,
  dimension: number,
  before: Float64Array,
  carried: ReadonlyMap<number, Carried>,
  keeps: boolean,
  placed: (index: number) => boolean,
): void {
  for (let index = 0; index < mesh.count(dimension); index++) {
    if (carried.has(index) || placed(index)) continue;
    const entity = dimension === mesh.dimension ? mesh.cell(index) : mesh.entity(dimension, index);
    if (entity.layout.inner.length === 0 || !mesh.hasMoved(entity, before)) continue;
    setBulge(entity, mesh.positions, keeps ? bulgeOf(entity, before) : undefined);
  }
  for (const { entity, bulge } of carried.values()) setBulge(entity, mesh.positions, bulge);
}
