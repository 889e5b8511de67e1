import { requireInteger } from "@curved/core";
import { distance, dot, norm } from "@curved/geometry";
import type { NodeMesh } from "./node-mesh.js";
import { AXES, across, cross, minus, plus, times, unit, type Vector } from "./vector.js";

/** The images of the axes under a rotation. */
export type Rotation = readonly Vector[];

/** A node of a periodic seam. It moves as the first of its copies does, turned by the rotation. */
export interface Copy {
  node: number;
  rotation: Rotation;
}

export function rotated([a, b, c]: Rotation, v: Vector): Vector {
  return plus(plus(times(a, v[0]), b, v[1]), c, v[2]);
}

export function unrotated(rotation: Rotation, v: Vector): Vector {
  return rotation.map((image) => dot(image, v));
}

/** Sides whose spans differ by less than this share are translates, as far as a file's digits show. */
const TRANSLATED = 1e-6;

/** The rotation of the rigid motion that takes some points to others. */
function rotationBetween(from: Vector[], to: Vector[]): Rotation {
  const [before, after] = [from, to].map((points) => points.map((x) => minus(x, points[0])));
  const longest = (directions: Vector[]): number =>
    before.reduce((best, v, i) => (norm(across(v, directions)) > norm(across(before[best], directions)) ? i : best), 0);
  const first = longest([]);
  const noise = TRANSLATED * norm(before[first]);
  if (before.every((v, i) => distance(v, after[i]) <= noise)) return AXES;
  const second = longest([unit(before[first])]);
  const isLine = norm(across(before[second], [unit(before[first])])) <= noise;
  // Points on a line leave the turn around it open. The least rotation is about the normal of both lines.
  const turn = cross(before[first], after[first]);
  const axis = norm(turn) > noise * norm(before[first]) ? turn : AXES[2];
  const [source, target] = [before, after].map((spans) => {
    const u = unit(spans[first]);
    const v = unit(across(isLine ? axis : spans[second], [u]));
    return [u, v, cross(u, v)];
  });
  return AXES.map((axis) => rotated(target, unrotated(source, axis)));
}

/** The nodes that periodicity makes copies of each other. */
export class Seams {
  /** For each such node: all its copies, itself among them. They share one list. */
  readonly copies: Map<number, Copy[]> = new Map();
  /** The nodes that are their own images under a rotation, and cannot leave its axis. */
  readonly onAxis: Set<number> = new Set();
  /** The faces of the seams. */
  readonly faces: Set<number> = new Set();

  /** `periodic` has pairs of points for each direction that the grid itself does not glue. */
  constructor(mesh: NodeMesh, periodic: readonly ArrayLike<number>[] = []) {
    const { periodicity, pointCount } = mesh.referenceGrid.topology;
    for (const images of periodicity) this.#join(mesh, images);
    for (const pairs of periodic) {
      const images = new Int32Array(pointCount).fill(-1);
      for (let i = 0; i < pairs.length; i += 2) {
        for (const point of [pairs[i], pairs[i + 1]]) requireInteger("A periodic point", point, 0, pointCount - 1);
        images[pairs[i]] = pairs[i + 1];
      }
      this.#join(mesh, images);
    }
  }

  #join(mesh: NodeMesh, images: Int32Array): void {
    const { topology } = mesh;
    const dimension = mesh.dimension - 1;
    const find = topology.entityFinder(1);
    const pointsOf = (e: number): Int32Array =>
      topology.corners.subarray(e * topology.cornerStride, (e + 1) * topology.cornerStride);
    const pairs = new Map<number, number>();
    for (let face = 0; face < mesh.count(dimension); face++) {
      const { cell, part } = mesh.owner(dimension, face);
      const own = mesh.cell(cell);
      const { type, corners, nodes } = own.layout.parts(dimension)[part];
      const points = corners.map((j) => images[pointsOf(cell)[j]]);
      const image = find(points);
      if (image < 0 || image === face) continue;
      this.faces.add(face).add(image);
      const holder = mesh.owner(dimension, image).cell;
      const other = mesh.cell(holder);
      const matched = points.map((point) => pointsOf(holder).indexOf(point));
      other.layout.nodesOn(type, matched).forEach((n, i) => {
        pairs.set(own.nodes[nodes[i]], other.nodes[n]);
      });
    }
    if (pairs.size === 0) return;
    const [from, to] = [pairs.values(), pairs.keys()].map((nodes) => Array.from(nodes, (node) => mesh.point(node)));
    const rotation = rotationBetween(from, to);
    for (const [node, master] of pairs) this.#tie(node, master, rotation);
  }

  #tie(node: number, master: number, rotation: Rotation): void {
    if (node === master) this.onAxis.add(node);
    const [own, joined] = [node, master].map((n) => this.copies.get(n) ?? [{ node: n, rotation: AXES }]);
    if (node === master || own === joined) return;
    const turnOf = (list: Copy[], n: number): Rotation => (list.find((copy) => copy.node === n) as Copy).rotation;
    const [ofNode, ofMaster] = [turnOf(own, node), turnOf(joined, master)];
    for (const copy of own) {
      const turned = ofMaster.map((v) => rotated(copy.rotation, unrotated(ofNode, rotated(rotation, v))));
      joined.push({ node: copy.node, rotation: turned });
    }
    for (const copy of joined) this.copies.set(copy.node, joined);
  }
}
