import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import { type Geometry, norm, type Point, referenceElement } from "@curved/geometry";
import type { Grid } from "../grid.js";
import { BoxTree } from "./box-tree.js";
import { descend, descendFromNodes, type Foot, mayHaveSeveralMinima, noiseAt } from "./closest-in-element.js";
import { ElementBounds } from "./element-bounds.js";

/** A point of a grid. */
export interface GridPoint {
  /** The index of its element. */
  element: number;
  /** Its coordinates in the element, which they never leave. */
  local: number[];
  /** Its world coordinates, and their distance from the point that was asked for. */
  point: number[];
  distance: number;
}

export interface LocateOptions {
  /** How far a point may be from the grid, as a share of the size of the closest element. */
  tolerance?: number;
}

/** The geometries of this many elements are kept, as queries often come close to each other. */
const KEPT = 1024;

export function requireTolerance(tolerance: number): void {
  if (!(tolerance >= 0)) throw new CurvedError("INVALID_ARGUMENT", `The tolerance must be 0 or more, not ${tolerance}`);
}

/** Finds points in a grid of any dimension. It is for the grid as it is now: make a new one after the grid moves. */
export class PointLocator {
  readonly grid: Grid;
  readonly #bounds: ElementBounds;
  readonly #tree: BoxTree;
  readonly #largest: number;
  readonly #geometries: Geometry[] = new Array(KEPT);
  readonly #kept = new Int32Array(KEPT).fill(-1);

  constructor(grid: Grid) {
    this.grid = grid;
    this.#bounds = new ElementBounds(grid);
    this.#tree = new BoxTree(this.#bounds.boxes, grid.worldDimension);
    this.#largest = this.#bounds.sizes.reduce((most, size) => Math.max(most, size));
  }

  /** An element that contains x, or undefined if x is not in the grid. The default tolerance is 1e-8. */
  locate(x: Point, options: LocateOptions = {}): GridPoint | undefined {
    warnOfUnknownOptions("PointLocator.locate", options, ["tolerance"]);
    const { tolerance = 1e-8 } = options;
    requireTolerance(tolerance);
    const reach = (size: number): number => (tolerance === Infinity ? Infinity : tolerance * size + noiseAt(x, size));
    const found = this.#nearest(x, reach(this.#largest));
    return found && found.distance <= reach(this.#bounds.sizes[found.element]) ? found : undefined;
  }

  /** The point of the grid closest to x: x itself in a solid, else a point of the surface, curve or boundary. */
  closest(x: Point): GridPoint {
    return this.#nearest(x, Infinity) as GridPoint;
  }

  #nearest(x: Point, reach: number): GridPoint | undefined {
    const { grid } = this;
    if (x.length !== grid.worldDimension) {
      const message = `The grid's points have ${grid.worldDimension} coordinates, unlike ${formatPoint(x)}`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    if (!Number.isFinite(norm(x))) throw new CurvedError("NOT_FINITE", `${formatPoint(x)} cannot be located`);
    const { sizes, bends } = this.#bounds;
    let best = this.#likely(x);
    const isHit = (): boolean => best !== undefined && best.distance <= noiseAt(x, sizes[best.element]);
    const limit = (): number => (isHit() ? -1 : Math.min(reach, best?.distance ?? Infinity) ** 2);
    if (isHit()) return best;
    const offer = (e: number, foot: Foot): void => {
      if (!best || foot.distance < best.distance) best = this.#gridPoint(e, foot);
    };
    const doubtful: [element: number, leastDistance: number][] = [];
    this.#tree.search(x, limit(), (e) => {
      const guess = this.#bounds.guess(e, x);
      const reference = referenceElement(grid.topology.elementType(e));
      const foot = descend(this.#geometry(e), x, reference.contains(guess, 0) ? guess : reference.center, sizes[e]);
      offer(e, foot);
      if (mayHaveSeveralMinima(sizes[e], bends[e], foot.distance)) doubtful.push([e, foot.distance - 2 * bends[e]]);
      return limit();
    });
    for (const [e, least] of doubtful) {
      if (Math.max(least, 0) ** 2 <= limit()) offer(e, descendFromNodes(this.#geometry(e), x, sizes[e]));
    }
    return best;
  }

  /** Tries the elements that contain x if they are taken to be affine, which settles most points of a solid. */
  #likely(x: Point): GridPoint | undefined {
    const { topology, dimension, worldDimension } = this.grid;
    if (dimension < worldDimension) return undefined;
    let found: GridPoint | undefined;
    this.#tree.search(x, 0, (e) => {
      const guess = this.#bounds.guess(e, x);
      if (!referenceElement(topology.elementType(e)).contains(guess, 1e-14)) return 0;
      const size = this.#bounds.sizes[e];
      const isExact = this.#bounds.bends[e] === 0;
      const foot = isExact
        ? { local: guess, point: Array.from(x), distance: 0 }
        : descend(this.#geometry(e), x, guess, size);
      found = this.#gridPoint(e, foot);
      return found.distance <= noiseAt(x, size) ? -1 : 0;
    });
    return found;
  }

  #gridPoint(e: number, { local, point, distance }: Foot): GridPoint {
    return { element: e, local, point, distance };
  }

  #geometry(e: number): Geometry {
    const slot = e % KEPT;
    if (this.#kept[slot] !== e) {
      this.#geometries[slot] = this.grid.elementGeometry(e);
      this.#kept[slot] = e;
    }
    return this.#geometries[slot];
  }
}
