import { CurvedError, formatPoint, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { crossProduct, type Matrix, norm, type Point } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { noProjection, requirePoint, type Surface } from "../surface.js";
import { Facets } from "./facets.js";
import { PointCache } from "./point-cache.js";
import { TriangleTree } from "./triangle-tree.js";
import { trianglesOf } from "./triangles.js";
import { VertexSearch } from "./vertex-search.js";

export interface ExplicitSurfaceOptions {
  /** "exact", the default, finds the closest point. "nearest-vertex" is the paper's search, which may miss it. */
  method?: "exact" | "nearest-vertex";
  /** For "nearest-vertex": the number of nearest vertices whose elements are searched. Default 1. */
  neighbors?: number;
  /** Remembers the elements of recent points, in 2 MiB. It never changes a result. Default true. */
  cached?: boolean;
}

/**
 * The closest point on a fine, flat grid of triangles, quadrilaterals (as two triangles each) or lines. Of several
 * equally close points it always gives the same one. It keeps a copy of the positions.
 */
export class ExplicitSurfaceProjection implements Surface {
  readonly grid: Grid;
  readonly #facets: Facets;
  readonly #tree: TriangleTree;
  /** The element of each facet. */
  readonly #elements: Int32Array;
  readonly #search: (point: Float64Array) => number;
  readonly #cache: PointCache | undefined;
  readonly #point = new Float64Array(3);

  constructor(grid: Grid, options: ExplicitSurfaceOptions = {}) {
    if (typeof options === "object")
      warnOfUnknownOptions("ExplicitSurfaceProjection", options, ["method", "neighbors", "cached"]);
    // A bare flag is what the paper passes; it must not be ignored.
    const {
      method = "exact",
      neighbors,
      cached = true,
    }: ExplicitSurfaceOptions = typeof options === "boolean" ? { cached: options } : options;
    if (method !== "exact" && method !== "nearest-vertex") {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        `The option method must be "exact" or "nearest-vertex", not "${method}"`,
      );
    }
    if (method === "exact" && neighbors !== undefined) {
      throw new CurvedError("INVALID_ARGUMENT", 'The option neighbors needs the method "nearest-vertex"');
    }
    requireInteger("The option neighbors", neighbors ?? 1, 1);
    const triangles = trianglesOf(grid);
    const tree = new TriangleTree(triangles);
    const facets = new Facets(triangles, tree.order);
    const search = method === "exact" ? tree : new VertexSearch(triangles, tree.order, neighbors ?? 1);
    this.grid = grid;
    this.#tree = tree;
    this.#facets = facets;
    this.#elements = tree.order.map((triangle) => triangles.elements[triangle]);
    this.#search = (point) => search.nearest(facets, point, false);
    this.#cache = cached ? new PointCache() : undefined;
  }

  evaluate(x: Point, out: number[] = []): number[] {
    this.#facets.closest(this.#find(x), this.#point, x.length, out);
    return out;
  }

  /** The projection of `x`, the index of the element that it lies on, and its distance from `x`. */
  closest(x: Point): { point: number[]; element: number; distance: number } {
    const facet = this.#find(x);
    const point: number[] = [];
    const distance = this.#facets.closest(facet, this.#point, x.length, point);
    return { point, element: this.#elements[facet], distance };
  }

  /** The normal of the element that the projection lies on; if that has no area, of the closest one that has. */
  normal(x: Point): number[] {
    const { dimension, worldDimension } = this.grid;
    if (worldDimension !== dimension + 1)
      throw new CurvedError("DIMENSION_MISMATCH", "A curve in space has no single normal");
    let facet = this.#find(x);
    if (dimension === 2 && !this.#facets.hasArea(facet)) facet = this.#tree.nearest(this.#facets, this.#point, true);
    const tangents = this.#facets.tangents(Math.max(facet, 0));
    const normal = crossProduct(tangents.slice(0, dimension).map((t) => t.slice(0, worldDimension)));
    if (norm(normal) > 0) return normal;
    throw new CurvedError("DEGENERATE_ELEMENT", `The surface has no normal near ${formatPoint(x)}: it is degenerate`);
  }

  /** @throws CurvedError always, as do the curvatures: flat elements have none, and their edges no finite one. */
  weingarten(_x: Point): Matrix {
    throw noCurvature();
  }

  principalCurvatures(_x: Point): number[] {
    throw noCurvature();
  }

  meanCurvature(_x: Point): number {
    throw noCurvature();
  }

  gaussianCurvature(_x: Point): number {
    throw noCurvature();
  }

  /** The facet for `x`, which it leaves in `#point`. */
  #find(x: Point): number {
    requirePoint(x, "The surface", this.grid.worldDimension);
    const point = this.#point;
    for (let c = 0; c < x.length; c++) point[c] = x[c];
    const facet = this.#cache ? this.#cache.lookUp(point, this.#search) : this.#search(point);
    if (facet < 0) throw noProjection(x, "its distance overflows");
    return facet;
  }
}

function noCurvature(): CurvedError {
  const message = "A surface of flat elements has no curvature: take that of a CurvedGrid of order 2 or more on it";
  return new CurvedError("NOT_DIFFERENTIABLE", message);
}
