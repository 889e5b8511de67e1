import { elementTypes, type Geometry } from "@curved/geometry";
import type { ReferenceGrid } from "../reference-grid.js";
import type { Topology } from "../topology.js";
import { TupleIndex } from "../tuple-index.js";
import { childGrid } from "./child-grid.js";
import type { Pattern } from "./patterns.js";

/** The new points: each is the mean of some old ones, and is found by them. */
class Midpoints {
  readonly #index: TupleIndex;
  readonly #corners: Int32Array;
  readonly #pointCount: number;
  readonly #key = new Int32Array(8);
  /** For each new point: where an element that has it starts in `corners`, and the corners whose mean it is. */
  readonly #firsts: number[] = [];
  readonly #locals: Uint8Array[] = [];

  /** `width` is the most corners that tell a new point from the others. */
  constructor({ pointCount, corners }: Topology, width: number) {
    this.#index = new TupleIndex(pointCount, corners, width);
    this.#corners = corners;
    this.#pointCount = pointCount;
  }

  /** With the old ones. */
  get total(): number {
    return this.#pointCount + this.#index.size;
  }

  /** The number of the mean of some corners of the element that starts at `first`. */
  number(first: number, of: Uint8Array): number {
    if (of.length === 1) return this.#corners[first + of[0]];
    const found = this.#index.insert(this.#key, this.#loadKey(first, of));
    if (found === this.#firsts.length) {
      this.#firsts.push(first);
      this.#locals.push(of);
    }
    return this.#pointCount + found;
  }

  /** The coordinates of all points. */
  positions(old: Float64Array, worldDimension: number): Float64Array {
    const points = new Float64Array(this.total * worldDimension);
    points.set(old);
    for (let p = 0, at = old.length; p < this.#firsts.length; p++, at += worldDimension) {
      const of = this.#locals[p];
      for (let j = 0; j < of.length; j++) {
        const from = this.#corners[this.#firsts[p] + of[j]] * worldDimension;
        for (let c = 0; c < worldDimension; c++) points[at + c] += old[from + c] / of.length;
      }
    }
    return points;
  }

  /** For all points, the one that each repeats in a periodic direction, or -1. */
  images(old: Int32Array): Int32Array {
    const key = this.#key;
    return new Int32Array(this.total).map((_, p) => {
      if (p < this.#pointCount) return old[p];
      const size = this.#loadKey(this.#firsts[p - this.#pointCount], this.#locals[p - this.#pointCount]);
      for (let j = 0; j < size; j++) key[j] = old[key[j]];
      const repeated = key.subarray(0, size).includes(-1) ? -1 : this.#index.find(key, size);
      return repeated < 0 ? -1 : this.#pointCount + repeated;
    });
  }

  /** Returns its size. A hexahedron's centre goes by its diagonal, which no edge or face has. */
  #loadKey(first: number, of: Uint8Array): number {
    const key = this.#key;
    for (let j = 0; j < of.length; j++) key[j] = this.#corners[first + of[j]];
    if (of.length < 8) return of.length;
    key[1] = key[7];
    return 2;
  }
}

/** Splits each element by `patterns[choices[element]]`. Old points keep their numbers, and children stay together. */
export function subdivide(grid: ReferenceGrid, patterns: Pattern[], choices: Uint8Array): ReferenceGrid {
  const { worldDimension, topology } = grid;
  const { cornerStride } = topology;
  const localGeometries: Geometry[] = [];
  const rules = patterns.map(({ points, children }): Rule => {
    const corners = new Int8Array(children.length * cornerStride).fill(-1);
    for (const [c, child] of children.entries()) corners.set(child.points, c * cornerStride);
    return {
      points: points.map((of) => Uint8Array.from(of)),
      corners,
      types: Uint8Array.from(children, ({ geometry }) => elementTypes.indexOf(geometry.type)),
      firstPlacement: localGeometries.push(...children.map((child) => child.geometry)) - children.length,
    };
  });
  const count = choices.reduce((sum, choice) => sum + rules[choice].types.length, 0);
  const [types, corners] = [new Uint8Array(count), new Int32Array(count * cornerStride)];
  const link = {
    refinement: true,
    elements: new Int32Array(count),
    placements: new Uint16Array(count),
    localGeometries,
  };
  const midpoints = new Midpoints(topology, patterns.some(({ points }) => points.some((of) => of.length > 2)) ? 4 : 2);
  findCorners(rules, choices, cornerStride, midpoints, corners);
  listChildren(rules, choices, types, link.elements, link.placements);
  const periodicity = topology.periodicity.map((image) => midpoints.images(image));
  const cells = { types, corners, pointCount: midpoints.total, periodicity };
  return childGrid(grid, cells, midpoints.positions(grid.points, worldDimension), link);
}

/** A pattern in flat arrays. */
interface Rule {
  points: Uint8Array[];
  /** The points of all children, padded with -1. */
  corners: Int8Array;
  types: Uint8Array;
  firstPlacement: number;
}

function findCorners(rules: Rule[], choices: Uint8Array, stride: number, midpoints: Midpoints, out: Int32Array): void {
  const numbers = new Int32Array(Math.max(...rules.map(({ points }) => points.length)));
  for (let e = 0, at = 0; e < choices.length; e++) {
    const { points, corners } = rules[choices[e]];
    for (let p = 0; p < points.length; p++) numbers[p] = midpoints.number(e * stride, points[p]);
    for (let j = 0; j < corners.length; j++) out[at++] = corners[j] < 0 ? -1 : numbers[corners[j]];
  }
}

function listChildren(
  rules: Rule[],
  choices: Uint8Array,
  types: Uint8Array,
  elements: Int32Array,
  placements: Uint16Array,
): void {
  for (let e = 0, child = 0; e < choices.length; e++) {
    const rule = rules[choices[e]];
    for (let c = 0; c < rule.types.length; c++, child++) {
      elements[child] = e;
      placements[child] = rule.firstPlacement + c;
      types[child] = rule.types[c];
    }
  }
}
