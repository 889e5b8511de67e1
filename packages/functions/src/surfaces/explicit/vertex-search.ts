import kdTrees from "kd-tree-javascript";
import type { Facets } from "./facets.js";
import type { Triangles } from "./triangles.js";

interface Place {
  x: number;
  y: number;
  z: number;
  facets: number[];
}

/** The paper's search: only the facets around the nearest vertices. On thin triangles it misses the closest point. */
export class VertexSearch {
  readonly #tree: { nearest(place: Place, count: number): [Place, number][] };
  readonly #neighbors: number;

  constructor({ points, corners }: Triangles, order: Int32Array, neighbors: number) {
    const places = new Map<number, Place>();
    order.forEach((triangle, facet) => {
      for (const p of corners.subarray(3 * triangle, 3 * triangle + 3)) {
        const place = places.get(p) ?? { x: points[3 * p], y: points[3 * p + 1], z: points[3 * p + 2], facets: [] };
        place.facets.push(facet);
        places.set(p, place);
      }
    });
    const metric = (a: Place, b: Place): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
    this.#tree = new kdTrees.kdTree([...places.values()], metric, ["x", "y", "z"]);
    this.#neighbors = Math.min(neighbors, places.size);
  }

  nearest(facets: Facets, point: Float64Array): number {
    let [best, found] = [Infinity, -1];
    for (const [place] of this.#tree.nearest({ x: point[0], y: point[1], z: point[2], facets: [] }, this.#neighbors)) {
      for (const facet of place.facets) {
        const squared = facets.squaredDistance(facet, point);
        if (squared < best) [best, found] = [squared, facet];
      }
    }
    return found;
  }
}
