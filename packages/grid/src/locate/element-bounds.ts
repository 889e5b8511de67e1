import { CurvedError } from "@curved/core";
import {
  boundingBox,
  distance,
  type Geometry,
  lagrangeBasis,
  ParametrizedGeometry,
  referenceElement,
} from "@curved/geometry";
import type { Grid } from "../grid.js";

/** An exact geometry gets the box of its interpolant of this order, widened by a multiple of their sampled distance. */
const STAND_IN_ORDER = 4;
const SAFETY = 4;

function standIn(geometry: Geometry): { element: ParametrizedGeometry; margin: number } {
  if (geometry instanceof ParametrizedGeometry) return { element: geometry, margin: 0 };
  const element = new ParametrizedGeometry(geometry.type, STAND_IN_ORDER, (x) => geometry.global(x));
  const { nodes } = lagrangeBasis(geometry.type, STAND_IN_ORDER + 3);
  const gap = nodes.reduce((most, x) => Math.max(most, distance(geometry.global(x), element.global(x))), 0);
  return { element, margin: SAFETY * gap };
}

/** For each element: its box, and the affine map that agrees with it at its centre. */
export class ElementBounds {
  readonly boxes: Float64Array;
  /** The diagonal of each box. */
  readonly sizes: Float64Array;
  /** How far each element's nodes are from that affine map; 0 only if it is affine and regular; -1 before `guess`. */
  readonly bends: Float64Array;
  readonly #grid: Grid;
  /** The centre, and then the dual tangents. */
  readonly #frames: Float64Array;

  constructor(grid: Grid) {
    const { dimension, worldDimension } = grid;
    this.#grid = grid;
    this.boxes = new Float64Array(grid.size() * 2 * worldDimension);
    this.sizes = new Float64Array(grid.size());
    this.bends = new Float64Array(grid.size()).fill(-1);
    this.#frames = new Float64Array(grid.size() * (1 + dimension) * worldDimension);
    for (let e = 0; e < grid.size(); e++) {
      const { element, margin } = standIn(grid.elementGeometry(e));
      const { min, max } = boundingBox(element);
      for (let c = 0; c < worldDimension; c++) {
        this.boxes[2 * e * worldDimension + c] = min[c] - margin;
        this.boxes[(2 * e + 1) * worldDimension + c] = max[c] + margin;
      }
      this.sizes[e] = distance(min, max);
    }
  }

  /** A first guess of the local coordinates of x, by the affine map. */
  guess(e: number, x: ArrayLike<number>): number[] {
    const { dimension, worldDimension, topology } = this.#grid;
    const frames = this.#frames;
    const start = e * (1 + dimension) * worldDimension;
    if (this.bends[e] < 0) this.#frame(e, start);
    const local = referenceElement(topology.elementType(e)).center.slice();
    for (let i = 0; i < dimension; i++) {
      const row = start + (1 + i) * worldDimension;
      for (let c = 0; c < worldDimension; c++) local[i] += frames[row + c] * (x[c] - frames[start + c]);
    }
    return local;
  }

  #frame(e: number, start: number): void {
    const geometry = this.#grid.elementGeometry(e);
    const { type, worldDimension } = geometry;
    const { center } = referenceElement(type);
    const origin = geometry.center();
    const tangents = geometry.jacobianTransposed(center);
    this.#frames.set(origin, start);
    try {
      this.#frames.set(geometry.jacobianInverse(center).flat(), start + worldDimension);
      this.bends[e] = 0;
      if (geometry.affine) return;
    } catch (error) {
      if (!(error instanceof CurvedError && error.code === "DEGENERATE_ELEMENT")) throw error;
    }
    this.bends[e] = Number.MIN_VALUE;
    const basis = lagrangeBasis(type, this.#grid.order ?? STAND_IN_ORDER);
    const nodes = new Float64Array(basis.size * worldDimension);
    this.#grid.nodePositions(e, basis, nodes);
    basis.nodes.forEach((local, n) => {
      let squared = 0;
      for (let c = 0; c < worldDimension; c++) {
        let gap = nodes[n * worldDimension + c] - origin[c];
        for (let i = 0; i < local.length; i++) gap -= (local[i] - center[i]) * tangents[i][c];
        squared += gap * gap;
      }
      this.bends[e] = Math.max(this.bends[e], Math.sqrt(squared));
    });
  }
}
