import { distance, ParametrizedGeometry, referenceElement } from "@curved/geometry";
import { tried } from "../curving/model.js";
import type { Entity, NodeMesh } from "../nodes/node-mesh.js";
import { extentOf, plus, type Vector } from "../nodes/vector.js";
import { bulgeOf } from "./blend.js";

/** A point between roots is over a face of the wall if it is this near to it, as a share of their distance. */
const OVER = 0.2;

/** An edge or face of a layer that lies across several faces of the wall. */
export interface Crossing {
  index: number;
  entity: Entity;
  /** That which it would have on the wall. */
  bulge: number[];
  /** Its height above the wall. */
  distance: number;
}

/**
 * Layers of tetrahedra need not repeat the wall's triangles: a diagonal may change from one to the next. Such an edge
 * or face has no twin on the wall to take its bulge from, so the wall is sampled under it.
 */
export class Crossings {
  readonly #mesh: NodeMesh;
  /** For each vertex of the layers: the wall's vertex that it lies over. */
  readonly #roots: ReadonlyMap<number, number>;
  readonly #facesAt = new Map<number, Entity[]>();

  constructor(mesh: NodeMesh, walls: Iterable<number>, roots: ReadonlyMap<number, number>) {
    this.#mesh = mesh;
    this.#roots = roots;
    for (const index of walls) {
      const face = mesh.entity(2, index);
      for (const n of face.layout.corners)
        this.#facesAt.set(face.nodes[n], [...(this.#facesAt.get(face.nodes[n]) ?? []), face]);
    }
  }

  /** Those among the edges or faces of the layers' tetrahedra that `isOpen` names. */
  find(dimension: number, isOpen: (index: number) => boolean): Crossing[] {
    const mesh = this.#mesh;
    const found: Crossing[] = [];
    for (let index = 0; index < mesh.count(dimension); index++) {
      if (mesh.topology.elementType(mesh.owner(dimension, index).cell) !== "tetrahedron" || !isOpen(index)) continue;
      const entity = mesh.entity(dimension, index);
      const corners = entity.layout.corners.map((n) => entity.nodes[n]);
      const roots = corners.map((node) => this.#roots.get(node) ?? -1);
      const isRaised = roots.some((root, j) => root !== corners[j]);
      if (entity.layout.inner.length === 0 || !isRaised || roots.includes(-1) || new Set(roots).size < roots.length)
        continue;
      const bulge = this.#bulgeBetween(entity, roots);
      const heights = corners.map((node, j) => distance(mesh.point(node), mesh.point(roots[j])));
      if (bulge) found.push({ index, entity, bulge, distance: heights.reduce((sum, h) => sum + h) / heights.length });
    }
    return found;
  }

  #bulgeBetween({ layout }: Entity, roots: number[]): number[] | undefined {
    const corners = roots.map((root) => this.#mesh.point(root));
    const faces = new Set(roots.flatMap((root) => this.#facesAt.get(root) ?? []));
    const limit = OVER * extentOf(corners).longest;
    const positions: number[] = [];
    for (let n = 0; n < layout.basis.size; n++) {
      const flat = corners.reduce(
        (x, corner, j) => plus(x, corner, layout.cornerWeights[n * corners.length + j]),
        [0, 0, 0],
      );
      const curved = layout.corners.includes(n) ? flat : this.#onWall(flat, faces, limit);
      if (!curved) return undefined;
      positions.push(...curved);
    }
    return bulgeOf({ layout, nodes: [...layout.basis.nodes.keys()] }, Float64Array.from(positions));
  }

  /** Where the curving has taken the point of some flat faces that is under x. */
  #onWall(x: Vector, faces: Iterable<Entity>, limit: number): Vector | undefined {
    let best: { face: Entity; local: number[]; gap: number } | undefined;
    for (const face of faces) {
      const flat = new ParametrizedGeometry(face.layout.basis.type, 1, this.#mesh.corners(face));
      const local = tried(() => flat.local(x));
      if (!local || !referenceElement(flat.type).contains(local, 0.05)) continue;
      const gap = distance(x, flat.global(local)) + (referenceElement(flat.type).contains(local, 1e-9) ? 0 : limit / 2);
      if (gap < (best?.gap ?? limit)) best = { face, local, gap };
    }
    return best && this.#mesh.geometry(best.face).global(best.local);
  }
}
