import { CurvedError } from "@curved/core";
import {
  type LagrangeBasis,
  lagrangeBasis,
  type Mapping,
  type Matrix,
  ParametrizedGeometry,
  type Point,
  type PointFunction,
  referenceElement,
} from "@curved/geometry";
import { type Element, type Grid, type GridFunction, localFunction } from "@curved/grid";
import { Blend } from "./blend.js";
import type { BlendedMap } from "./blended-map.js";
import { assignFaces, type BoundaryPart } from "./faces.js";

/** Within this local distance of a curved entity's rim, the Jacobian is extrapolated from further inside. */
const NEAR_RIM = 1e-5;

/** A cell with straight edges: a mapping that an exact grid can also recognise as an affine geometry. */
class StraightCell extends ParametrizedGeometry implements Mapping {
  evaluate(local: Point, out?: number[]): number[] {
    return this.global(local, out);
  }
}

/** The map is smooth up to the rims, but its formula there is 0/0. */
function jacobianOf(map: BlendedMap, local: Point): Matrix {
  let tangents: Matrix;
  if (map.terms.every(({ extension }) => extension.margin(local) > NEAR_RIM)) tangents = map.tangents(local);
  else {
    const { center } = referenceElement(map.linear.type);
    const [near, far] = [1, 2].map((n) => map.tangents(center.map((c, i) => local[i] + n * NEAR_RIM * (c - local[i]))));
    tangents = near.map((row, i) => row.map((value, c) => 2 * value - far[i][c]));
  }
  return tangents[0].map((_, c) => tangents.map((tangent) => tangent[c]));
}

/**
 * Takes the boundary of a plane or solid grid to its surfaces, and blends the displacement into the cells that have
 * a curved edge or face, smoothly enough to keep the full order of convergence. All other cells stay straight.
 * Where two surfaces meet, or a surface meets a flat side, the edges go to the intersection.
 */
export class BoundaryGridFunction implements GridFunction {
  readonly grid: Grid;
  readonly #blend: Blend;
  readonly #differentiable: boolean;
  /** The children of a cell come one after the other, and share its map. */
  #last?: { cell: number; map: BlendedMap };

  /**
   * `surfaces` is one for the whole boundary, or a list of parts. `grid` is flat.
   * @throws CurvedError with the place, if surfaces that share an edge or a vertex do not meet there.
   */
  constructor(grid: Grid, surfaces: Mapping | PointFunction | readonly BoundaryPart[]) {
    if (grid.order !== 1 || grid.dimension === 0) {
      const message = "A BoundaryGridFunction needs a flat grid that has faces, such as grid.referenceGrid";
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
    const faces = assignFaces(grid, Array.isArray(surfaces) ? surfaces : [{ surface: surfaces as Mapping }]);
    this.grid = grid;
    this.#blend = new Blend(grid, faces);
    this.#differentiable = [...faces.values()].every(({ mapping }) => mapping.jacobian);
  }

  /** It has a jacobian if all the surfaces have one. Curved cells have no hessian. */
  localFunction(element: Element): Mapping {
    if (element.grid.topology !== this.grid.topology) return localFunction(this, element);
    const map = this.#blend.map(element.index);
    const evaluate: Mapping["evaluate"] = (local, out) => map.evaluate(local, out);
    if (!this.#differentiable) return { evaluate };
    if (map.terms.length === 0) return new StraightCell(element.type, 1, map.linear.nodes);
    return { evaluate, jacobian: (local) => jacobianOf(map, local) };
  }

  sampleNodes(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number | undefined {
    const { dimension, worldDimension, topology } = this.grid;
    // The element's corners, in the local coordinates of the cell that it is a part of.
    let corners = referenceElement(basis.type).corners;
    let cell = element;
    for (let level = grid.referenceGrid; level.topology !== topology; ) {
      const link = level.parentLink;
      if (!link) return undefined;
      const inParent = link.localGeometries[link.placements[cell]];
      corners = corners.map((x) => inParent.global(x));
      cell = link.elements[cell];
      level = link.grid;
    }
    if (this.#last?.cell !== cell) this.#last = { cell, map: this.#blend.map(cell) };
    const { map } = this.#last;
    const linear = lagrangeBasis(basis.type, 1);
    const isWhole = grid.topology === topology;
    if (map.terms.length === 0 && (isWhole || map.linear.affine)) {
      const images = isWhole ? map.linear.nodes : new Float64Array(corners.flatMap((x) => map.evaluate(x)));
      linear.resample(images, worldDimension, basis.nodes, out);
      return worldDimension;
    }
    const locals = new Float64Array(basis.size * dimension);
    linear.resample(new Float64Array(corners.flat()), dimension, basis.nodes, locals);
    const local: number[] = [];
    const x: number[] = [];
    for (let n = 0; n < basis.size; n++) {
      for (let i = 0; i < dimension; i++) local[i] = locals[n * dimension + i];
      map.evaluate(local, x);
      for (let c = 0; c < worldDimension; c++) out[n * worldDimension + c] = x[c];
    }
    return worldDimension;
  }
}
