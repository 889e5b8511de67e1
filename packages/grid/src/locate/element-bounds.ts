import {
  boundingBox,
  distance,
  dot,
  type Geometry,
  lagrangeBasis,
  ParametrizedGeometry,
  referenceElement,
} from "@curved/geometry";
import type { Grid } from "../grid.js";
import { solveDefinite } from "./quadratic-step.js";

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
  /** How far each element's nodes are from that affine map; -1 until `guess` has seen the element. */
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
    const metric = tangents.map((a) => tangents.map((b) => dot(a, b)));
    this.#frames.set(origin, start);
    for (let c = 0; c < worldDimension; c++) {
      const column = tangents.map((t) => t[c]);
      solveDefinite(metric, column)?.forEach((value, i) => {
        this.#frames[start + (1 + i) * worldDimension + c] = value;
      });
    }
    this.bends[e] = 0;
    if (geometry.affine) return;
    const basis = lagrangeBasis(type, this.#grid.order ?? STAND_IN_ORDER);
    const nodes = new Float64Array(basis.size * worldDimension);
    this.#grid.elementNodes(e, basis, nodes);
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
