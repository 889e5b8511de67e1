import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import type { Geometry, Matrix, Point } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { requirePoint, type Surface } from "../surface.js";
import { CurvedSurface } from "./curved-surface.js";
import { FlatSurface } from "./flat-surface.js";

export interface ExplicitSurfaceOptions {
  /** "exact", the default, finds the closest point. "nearest-vertex" is the paper's search, which may miss it. */
  method?: "exact" | "nearest-vertex";
  /** For "nearest-vertex": the number of nearest vertices whose elements are searched. Default 1. */
  neighbors?: number;
  /** Remembers the elements of recent points, in 2 MiB. It never changes a result. Default true. */
  cached?: boolean;
}

function requireSurface(grid: Grid): void {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", "An explicit surface needs a grid");
  const { dimension, worldDimension } = grid;
  if (!(dimension > 0 && dimension < worldDimension && worldDimension <= 3)) {
    const advice = dimension === worldDimension ? ": take its boundary()" : "";
    const found = `a grid of dimension ${dimension} in a world of dimension ${worldDimension}`;
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `An explicit surface needs a surface or a curve, not ${found}${advice}`,
    );
  }
}

/**
 * The closest point on a grid of triangles, quadrilaterals or lines. Curved elements are used as they are, and a flat
 * quadrilateral as two triangles. Of several equally close points it always gives the same one. It is for the grid as
 * it is now.
 */
export class ExplicitSurfaceProjection implements Surface {
  readonly grid: Grid;
  readonly #finder: FlatSurface | CurvedSurface;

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
    requireSurface(grid);
    if (grid.order !== 1 && method !== "exact") {
      const message = 'The method "nearest-vertex" needs flat elements: refine the grid, and take it withOrder(1)';
      throw new CurvedError("UNSUPPORTED", message);
    }
    this.grid = grid;
    this.#finder =
      grid.order === 1
        ? new FlatSurface(grid, cached, method === "exact" ? undefined : (neighbors ?? 1))
        : new CurvedSurface(grid);
  }

  evaluate(x: Point, out: number[] = []): number[] {
    const finder = this.#finderFor(x);
    if (finder instanceof FlatSurface) return finder.evaluate(x, out);
    out.splice(0, out.length, ...finder.closest(x).point);
    return out;
  }

  /** The projection of `x`, the index of the element that it lies on, and its distance from `x`. */
  closest(x: Point): { point: number[]; element: number; distance: number } {
    return this.#finderFor(x).closest(x);
  }

  /** The same among the elements that pass a test; undefined if none does. */
  closestAmong(
    x: Point,
    accepts: (element: number) => boolean,
  ): { point: number[]; element: number; distance: number } | undefined {
    return this.#finderFor(x).closestAmong(x, accepts);
  }

  /** The normal of the element that the projection lies on; if that has no area, of the closest one that has. */
  normal(x: Point): number[] {
    const { dimension, worldDimension } = this.grid;
    if (worldDimension !== dimension + 1)
      throw new CurvedError("DIMENSION_MISMATCH", "A curve in space has no single normal");
    const finder = this.#finderFor(x);
    return finder instanceof FlatSurface ? finder.normal(x) : this.#ofElement(x, (own, local) => own.normal(local));
  }

  /** @throws CurvedError for flat elements, as do the curvatures: those have none, and their edges no finite one. */
  weingarten(x: Point): Matrix {
    return this.#ofElement(x, (own, local) => own.weingarten(local));
  }

  principalCurvatures(x: Point): number[] {
    return this.#ofElement(x, (own, local) => own.principalCurvatures(local));
  }

  meanCurvature(x: Point): number {
    return this.#ofElement(x, (own, local) => own.meanCurvature(local));
  }

  gaussianCurvature(x: Point): number {
    return this.#ofElement(x, (own, local) => own.gaussianCurvature(local));
  }

  #finderFor(x: Point): FlatSurface | CurvedSurface {
    requirePoint(x, "The surface", this.grid.worldDimension);
    return this.#finder;
  }

  /** What the curved element at the projection of `x` says there. */
  #ofElement<Value>(x: Point, ask: (geometry: Geometry, local: number[]) => Value): Value {
    if (this.#finder instanceof FlatSurface) {
      const message = "A surface of flat elements has no curvature: take that of a CurvedGrid of order 2 or more on it";
      throw new CurvedError("NOT_DIFFERENTIABLE", message);
    }
    const { element, local } = this.#finder.closest(x);
    return ask(this.#finder.geometry(element), local);
  }
}
