import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import { Interpolant, weightedSum } from "./basis/interpolant.js";
import { type LagrangeBasis, lagrangeBasis } from "./basis/lagrange-basis.js";
import type { ElementType } from "./element-type.js";
import { Geometry } from "./geometry.js";
import { type Mapping, type Matrix, type Point, type PointFunction, toMapping } from "./mapping.js";
import type { QuadratureRule } from "./quadrature.js";
import { referenceElement } from "./reference-element.js";
import { spannedMeasure, zeroMatrix } from "./small-matrix.js";

/** Nodes times quadrature points. A table is kept for good, and a larger one would take over 64 MB. */
const MOST_TABULATED = 2 ** 21;

/** The Lagrange nodes of an element: a function of local coordinates, a list of points, or their flat coordinates. */
export type NodeSource = Mapping | PointFunction | readonly Point[] | Float64Array;

function nodesFrom(source: NodeSource, basis: LagrangeBasis, name: string): Float64Array {
  const mismatch = (found: string): CurvedError =>
    new CurvedError("DIMENSION_MISMATCH", `Order ${basis.order} needs ${basis.size} points for ${name}; got ${found}`);
  if (source instanceof Float64Array) {
    if (source.length % basis.size !== 0) throw mismatch(`${source.length} coordinates`);
    return source;
  }
  const points =
    typeof source === "function" || "evaluate" in source
      ? basis.nodes.map((node) => toMapping(source).evaluate(node))
      : source;
  if (points.length !== basis.size) throw mismatch(`${points.length}`);
  const nodes = new Float64Array(basis.size * points[0].length);
  points.forEach((point, n) => {
    if (point.length !== points[0].length)
      throw mismatch(`points of dimension ${points[0].length} and ${point.length}`);
    nodes.set(point, n * point.length);
  });
  return nodes;
}

/** The Lagrange interpolant Σₙ ξₙφₙ of an element's mapping. Order 1 is the flat element on its corners. */
export class ParametrizedGeometry extends Geometry {
  readonly basis: LagrangeBasis;
  /** The coordinates of the nodes ξₙ, node after node. A `Float64Array` given as the source is kept, not copied. */
  readonly nodes: Float64Array;
  readonly #map: Interpolant;
  #affine?: boolean;

  constructor(type: ElementType, order: number, source: NodeSource, options: { name?: string } = {}) {
    warnOfUnknownOptions("ParametrizedGeometry", options, ["name"]);
    const { name = `the ${type}` } = options;
    const basis = lagrangeBasis(type, order);
    const nodes = nodesFrom(source, basis, name);
    super(type, nodes.length / basis.size, name);
    for (let i = 0; i < nodes.length; i++) {
      if (Number.isFinite(nodes[i])) continue;
      const node = formatPoint(basis.nodes[Math.floor(i / this.worldDimension)]);
      throw new CurvedError("NOT_FINITE", `The mapping of ${name} gives ${nodes[i]} at local ${node}`);
    }
    this.basis = basis;
    this.nodes = nodes;
    this.#map = new Interpolant(basis, nodes);
  }

  get order(): number {
    return this.basis.order;
  }

  /** True if every node is, to rounding, where the affine map of the first corners puts it. */
  override get affine(): boolean {
    this.#affine ??= this.#isAffine();
    return this.#affine;
  }

  global(local: Point, out?: number[]): number[] {
    return this.#map.evaluate(local, out);
  }

  jacobianTransposed(local: Point, out?: Matrix): Matrix {
    return this.#map.jacobianTransposed(local, out);
  }

  override hessian(local: Point): Matrix[] {
    return this.#map.hessian(local);
  }

  protected override measure(rule: QuadratureRule): number {
    const { dimension, worldDimension, nodes } = this;
    const { size } = this.basis;
    if (size * rule.length > MOST_TABULATED) return super.measure(rule);
    const { gradients } = this.basis.tabulate(rule, 1);
    const tangents = zeroMatrix(dimension, worldDimension);
    let total = 0;
    for (let q = 0; q < rule.length; q++) {
      for (let i = 0; i < dimension; i++) {
        const row = (q * dimension + i) * size;
        for (let c = 0; c < worldDimension; c++) {
          tangents[i][c] = weightedSum(gradients, row, size, nodes, worldDimension, c);
        }
      }
      total += rule[q].weight * spannedMeasure(tangents);
    }
    return total;
  }

  #isAffine(): boolean {
    const { dimension, worldDimension, nodes, basis } = this;
    const axes = axisNodes(basis);
    let scale = 0;
    for (let i = 0; i < nodes.length; i++) scale = Math.max(scale, Math.abs(nodes[i]));
    for (let n = 1; n < basis.size; n++) {
      for (let c = 0; c < worldDimension; c++) {
        let gap = nodes[n * worldDimension + c] - nodes[c];
        for (let i = 0; i < dimension; i++) gap -= basis.nodes[n][i] * (nodes[axes[i] * worldDimension + c] - nodes[c]);
        if (Math.abs(gap) > 8 * Number.EPSILON * scale) return false;
      }
    }
    return true;
  }
}

const axisCache = new WeakMap<LagrangeBasis, number[]>();

/** The nodes at the unit vectors. */
function axisNodes(basis: LagrangeBasis): number[] {
  let axes = axisCache.get(basis);
  if (!axes) {
    const origin = basis.lattice[0];
    axes = origin.map((_, i) => basis.indexOf(origin.with(i, basis.order)));
    axisCache.set(basis, axes);
  }
  return axes;
}

/** The local geometry of a sub-entity: from its own reference element into that of `type`. */
export function subEntityGeometry(type: ElementType, codim: number, index: number): ParametrizedGeometry {
  const element = referenceElement(type);
  const sub = element.subEntity(codim, index);
  const corners = sub.corners.map((c) => element.corners[c]);
  return new ParametrizedGeometry(sub.type, 1, corners);
}
