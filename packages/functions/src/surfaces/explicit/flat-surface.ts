import { CurvedError, formatPoint } from "@curved/core";
import { crossProduct, norm, type Point } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { noProjection } from "../surface.js";
import { Facets } from "./facets.js";
import { PointCache } from "./point-cache.js";
import { TriangleTree } from "./triangle-tree.js";
import { trianglesOf } from "./triangles.js";
import { VertexSearch } from "./vertex-search.js";

/** A point of a surface, its element, and its distance from the point that was asked for. */
export interface Foot {
  point: number[];
  element: number;
  distance: number;
}

/** Closest points on flat elements. */
export class FlatSurface {
  readonly #dimension: number;
  readonly #facets: Facets;
  readonly #tree: TriangleTree;
  /** The element of each facet. */
  readonly #elements: Int32Array;
  readonly #search: (point: Float64Array) => number;
  readonly #cache: PointCache | undefined;
  readonly #point = new Float64Array(3);

  /** With `neighbors`, only the elements of that many nearest vertices are searched. */
  constructor(grid: Grid, cached: boolean, neighbors: number | undefined) {
    const triangles = trianglesOf(grid);
    const tree = new TriangleTree(triangles);
    const facets = new Facets(triangles, tree.order);
    const search = neighbors === undefined ? tree : new VertexSearch(triangles, tree.order, neighbors);
    this.#dimension = grid.dimension;
    this.#tree = tree;
    this.#facets = facets;
    this.#elements = tree.order.map((triangle) => triangles.elements[triangle]);
    this.#search = (point) => search.nearest(facets, point);
    this.#cache = cached ? new PointCache() : undefined;
  }

  evaluate(x: Point, out: number[]): number[] {
    this.#facets.closest(this.#find(x), this.#point, x.length, out);
    return out;
  }

  closest(x: Point): Foot {
    return this.#footOn(this.#find(x), x);
  }

  closestAmong(x: Point, accepts: (element: number) => boolean): Foot | undefined {
    for (let c = 0; c < x.length; c++) this.#point[c] = x[c];
    const facet = this.#tree.nearest(this.#facets, this.#point, (own) => accepts(this.#elements[own]));
    return facet < 0 ? undefined : this.#footOn(facet, x);
  }

  /** The normal of the element that the projection lies on; if that has no area, of the closest one that has. */
  normal(x: Point): number[] {
    const facets = this.#facets;
    let facet = this.#find(x);
    if (this.#dimension === 2 && !facets.hasArea(facet))
      facet = this.#tree.nearest(facets, this.#point, (own) => facets.hasArea(own));
    const tangents = facets.tangents(Math.max(facet, 0));
    const normal = crossProduct(tangents.slice(0, this.#dimension).map((t) => t.slice(0, x.length)));
    if (norm(normal) > 0) return normal;
    throw new CurvedError("DEGENERATE_ELEMENT", `The surface has no normal near ${formatPoint(x)}: it is degenerate`);
  }

  #footOn(facet: number, x: Point): Foot {
    const point: number[] = [];
    const distance = this.#facets.closest(facet, this.#point, x.length, point);
    return { point, element: this.#elements[facet], distance };
  }

  /** The facet for `x`, which it leaves in `#point`. */
  #find(x: Point): number {
    const point = this.#point;
    for (let c = 0; c < x.length; c++) point[c] = x[c];
    const facet = this.#cache ? this.#cache.lookUp(point, this.#search) : this.#search(point);
    if (facet < 0) throw noProjection(x, "its distance overflows");
    return facet;
  }
}
