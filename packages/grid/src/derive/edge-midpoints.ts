import type { ReferenceGrid } from "../reference-grid.js";

/** The points of a grid, and midpoints of any two of them, which may be midpoints again. Periodic copies come together. */
export class EdgeMidpoints {
  readonly #world: number;
  readonly #coordinates: number[];
  /** For the lower end of each split edge: the midpoint by the other end. */
  readonly #splits: (Map<number, number> | undefined)[];
  /** For each periodic direction: the point that each repeats, and the one that repeats it. */
  readonly #seams: { images: Map<number, number>; sources: Map<number, number> }[];

  constructor({ points, worldDimension, topology }: ReferenceGrid) {
    this.#world = worldDimension;
    this.#coordinates = Array.from(points);
    this.#splits = new Array(topology.pointCount).fill(undefined);
    this.#seams = topology.periodicity.map((image) => {
      const pairs = Array.from(image.entries()).filter(([, to]) => to >= 0);
      return { images: new Map(pairs), sources: new Map(pairs.map(([from, to]) => [to, from])) };
    });
  }

  /** With the old points. */
  get count(): number {
    return this.#splits.length;
  }

  has(a: number, b: number): boolean {
    return this.#splits[Math.min(a, b)]?.has(Math.max(a, b)) ?? false;
  }

  position(a: number, b: number): number[] {
    const [world, x] = [this.#world, this.#coordinates];
    return Array.from({ length: world }, (_, c) => x[a * world + c] / 2 + x[b * world + c] / 2);
  }

  /** The number of the midpoint. */
  insert(a: number, b: number): number {
    const splits = this.#splits[Math.min(a, b)] ?? new Map<number, number>();
    const known = splits.get(Math.max(a, b));
    if (known !== undefined) return known;
    const midpoint = this.#splits.push(undefined) - 1;
    this.#splits[Math.min(a, b)] = splits.set(Math.max(a, b), midpoint);
    this.#coordinates.push(...this.position(a, b));
    for (const copies of this.#seams.flatMap(({ images, sources }) => [images, sources])) {
      const [first, second] = [copies.get(a), copies.get(b)];
      if (first !== undefined && second !== undefined) copies.set(midpoint, this.insert(first, second));
    }
    return midpoint;
  }

  points(): Float64Array {
    return Float64Array.from(this.#coordinates);
  }

  periodicity(): Int32Array[] {
    return this.#seams.map(({ images }) => new Int32Array(this.count).map((_, point) => images.get(point) ?? -1));
  }
}
