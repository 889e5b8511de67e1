import { distance, norm } from "@curved/geometry";
import type { Home } from "../nodes/freedom.js";
import type { Entity, NodeMesh } from "../nodes/node-mesh.js";
import { towards, type Vector } from "../nodes/vector.js";
import { bulgeOf, setBulge } from "../optimize/blend.js";
import type { MeshProgress } from "../options.js";
import { tried } from "./model.js";
import type { Wall } from "./walls.js";

/** The nodes of an edge are spaced anew if one gap between them is this many times another. */
const UNEVEN = 1.2;
const MAX_SPACINGS = 8;

/** Puts the nodes of the walls at their homes. */
export class WallPlacer {
  /** The home of each node that was placed. */
  readonly homes: Map<number, Home> = new Map();
  readonly #mesh: NodeMesh;
  readonly #walls: ReadonlyMap<number, Wall>;
  readonly #entityHomes: readonly ReadonlyMap<number, Home>[];

  constructor(mesh: NodeMesh, walls: ReadonlyMap<number, Wall>, homes: readonly ReadonlyMap<number, Home>[]) {
    this.#mesh = mesh;
    this.#walls = walls;
    this.#entityHomes = homes;
  }

  placeVertices(): void {
    for (const [vertex, home] of this.#entityHomes[0]) this.#project(this.#mesh.entity(0, vertex), home);
  }

  /** After the vertices, and after the nodes between them have followed to `before`. */
  placeRest(before: Float64Array, wasFlat: boolean, onProgress: MeshProgress): void {
    const mesh = this.#mesh;
    const top = this.#entityHomes.length - 1;
    /** The edges whose nodes are not simply the closest points of a face's surface. */
    const [guided, spaced] = [new Set<number>(), new Set<number>()];
    let done = 0;
    const total = this.#entityHomes.slice(1).reduce((sum, homes) => sum + homes.size, 0);
    for (let dimension = 1; dimension <= top; dimension++) {
      for (const [index, home] of this.#entityHomes[dimension]) {
        if (done++ % 256 === 0) onProgress("Curving", done / total);
        const entity = mesh.entity(dimension, index);
        if (entity.layout.inner.length === 0) continue;
        const edges = dimension === 2 && guided.size + spaced.size > 0 ? mesh.partsOf(2, index, 1) : [];
        if (edges.some((edge) => spaced.has(edge))) setBulge(entity, mesh.positions);
        else if (edges.some((edge) => guided.has(edge)))
          setBulge(entity, mesh.positions, this.#plainBulge(entity, home, before));
        this.#project(entity, home);
        if (dimension === 1 && wasFlat && this.#space(entity, home)) spaced.add(index);
        if (home.dimension < top) guided.add(index);
      }
    }
    for (const [face, { model, size }] of this.#walls) {
      if (!model.settle) continue;
      for (const node of Array.from(mesh.entity(top, face).nodes))
        mesh.place(node, model.settle(mesh.point(node), size));
    }
  }

  #project({ layout, nodes }: Entity, home: Home): void {
    for (const n of layout.inner) {
      const x = this.#mesh.point(nodes[n]);
      const y = home.locus.project(x);
      // A node that is there already keeps its digits, so that what lies behind it is left alone.
      if (distance(x, y) > 4 * Number.EPSILON * norm(x)) this.#mesh.place(nodes[n], y);
      this.homes.set(nodes[n], home);
    }
  }

  /** The bulge that a face would have if all its nodes went to their closest points, as those of its neighbours do. */
  #plainBulge({ layout, nodes }: Entity, { locus }: Home, before: Float64Array): number[] | undefined {
    const points = tried(() => Array.from(nodes, (node) => locus.project(this.#mesh.point(node, before))));
    return points && bulgeOf({ layout, nodes: [...points.keys()] }, Float64Array.from(points.flat()));
  }

  /** Closest points crowd where a coarse edge spans a tight bend. Returns whether they had to be evened out. */
  #space({ layout, nodes }: Entity, { locus }: Home): boolean {
    const mesh = this.#mesh;
    const along = layout.basis.nodes.map((_, i) => nodes[layout.basis.indexOf([i])]);
    for (let round = 0; round < MAX_SPACINGS; round++) {
      const points: Vector[] = along.map((node) => mesh.point(node));
      const gaps = points.slice(1).map((x, i) => distance(x, points[i]));
      if (Math.max(...gaps) <= (round === 0 ? UNEVEN : 1.01) * Math.min(...gaps)) return round > 0;
      const even = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
      for (let i = 1, gap = 0, passed = 0; i < gaps.length; i++) {
        while (passed + gaps[gap] < i * even) passed += gaps[gap++];
        mesh.place(along[i], locus.project(towards(points[gap], points[gap + 1], (i * even - passed) / gaps[gap])));
      }
    }
    return true;
  }
}
