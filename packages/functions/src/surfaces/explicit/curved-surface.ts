import { distance, type Geometry, type Point, referenceElement } from "@curved/geometry";
import { CurvedGrid, closestInElement, type Grid, type GridPoint, type ParentLink } from "@curved/grid";
import { FlatSurface, type Foot } from "./flat-surface.js";

/** Elements are halved this often into the flat pieces that guide the search, as long as those are few enough. */
const MAX_LEVELS = 3;
const MAX_PIECES = 2 ** 17;

/** Closest points on curved elements. The nearest flat piece gives the element and the start of Newton's method. */
export class CurvedSurface {
  readonly #grid: Grid;
  readonly #pieces: FlatSurface;
  readonly #links: ParentLink[] = [];
  readonly #geometries = new Map<number, Geometry>();
  /** The normal and the curvatures are often asked for at the point that was just found. */
  #last: GridPoint | undefined;

  constructor(grid: Grid) {
    const room = Math.floor(Math.log2(MAX_PIECES / grid.size()) / grid.dimension);
    const fine = grid.refined(Math.max(0, Math.min(MAX_LEVELS, room)));
    for (
      let level = fine.referenceGrid;
      level.topology !== grid.topology;
      level = (level.parentLink as ParentLink).grid
    ) {
      this.#links.push(level.parentLink as ParentLink);
    }
    this.#grid = grid;
    this.#pieces = new FlatSurface(new CurvedGrid(fine, (x) => x, { order: 1 }), false, undefined);
  }

  closest(x: Point): GridPoint {
    const last = this.#last;
    if (last?.point.every((c, i) => c === x[i])) return { ...last, point: [...last.point], distance: 0 };
    return this.closestAmong(x, () => true) as GridPoint;
  }

  closestAmong(x: Point, accepts: (element: number) => boolean): GridPoint | undefined {
    const tried: number[] = [];
    const isOpen = (element: number): boolean => !tried.includes(element) && accepts(element);
    let best: GridPoint | undefined;
    // The search goes on in the neighbours as long as it ends on the rim of an element.
    for (let slack = 0; ; ) {
      const near = this.#pieces.closestAmong(x, (piece) =>
        isOpen(this.#links.reduce((e, link) => link.elements[e], piece)),
      );
      if (!near || (best && near.distance > best.distance + slack)) break;
      const { found, sag } = this.#descend(x, near);
      tried.push(found.element);
      slack = Math.max(slack, 4 * sag);
      if (!best || found.distance < best.distance) best = found;
      if (best.distance === 0 || referenceElement(this.geometry(best.element).type).contains(best.local, -1e-9)) break;
    }
    this.#last = best && { ...best, point: [...best.point] };
    return best;
  }

  geometry(element: number): Geometry {
    if (this.#geometries.size > MAX_PIECES) this.#geometries.clear();
    if (!this.#geometries.has(element)) this.#geometries.set(element, this.#grid.elementGeometry(element));
    return this.#geometries.get(element) as Geometry;
  }

  /** The closest point of a piece's element, and how far the middle of the piece is from the flat pieces. */
  #descend(x: Point, near: Foot): { found: GridPoint; sag: number } {
    const element = this.#links.reduce((e, link) => link.elements[e], near.element);
    const geometry = this.geometry(element);
    let start = [...referenceElement(geometry.type).center];
    this.#links.reduce((e, link) => {
      start = link.localGeometries[link.placements[e]].global(start);
      return link.elements[e];
    }, near.element);
    const found = { element, ...closestInElement(geometry, x, start) };
    const middle = geometry.global(start);
    return { found, sag: distance(middle, this.#pieces.closest(middle).point) };
  }
}
