import { CurvedError, requireInteger } from "@curved/core";
import type { ElementType } from "../element-type.js";
import type { Mapping, Matrix, Point } from "../mapping.js";
import { type ReferenceElement, referenceElement } from "../reference-element.js";
import { dot, zeroMatrix, zeros } from "../small-matrix.js";
import { type FacetCoordinate, facetProduct } from "./facet-product.js";
import { Interpolant, weightedSum } from "./interpolant.js";
import { PointCache } from "./point-cache.js";
import { pyramidBasis } from "./pyramid.js";

/** Interpolation at equidistant nodes has lost most digits well before this order. */
const MAX_ORDER = 32;

/** A basis at a list of points q. In each array the basis function's number n runs fastest. */
export interface BasisTable {
  /** φₙ at `[q * size + n]`. */
  readonly values: Float64Array;
  /** ∂ᵢφₙ at `[(q * dimension + i) * size + n]`; empty unless asked for. */
  readonly gradients: Float64Array;
  /** ∂ᵢ∂ⱼφₙ at `[((q * dimension + i) * dimension + j) * size + n]`; empty unless asked for. */
  readonly hessians: Float64Array;
}

function latticeOf(element: ReferenceElement, order: number): number[][] {
  let points: number[][] = [[]];
  for (let i = 0; i < element.dimension; i++) {
    const lower = points;
    points = zeros(order + 1).flatMap((_, c) => lower.map((p) => [...p, c]));
  }
  return points.filter((p) => element.contains(p.map((c) => c / order)));
}

function facetCoordinates(element: ReferenceElement): FacetCoordinate[] {
  return (element.dimension === 0 ? [] : element.subEntities(1)).map((face, f) => {
    const slope = element.unitOuterNormal(f).map((c) => 0 - Math.sign(c));
    return { slope, offset: 0 - dot(slope, element.corners[face.corners[0]]) };
  });
}

/** The nodal basis of an order on equidistant nodes. Nodes are in lattice order, x fastest: order 1 has the corners. */
export class LagrangeBasis {
  readonly type: ElementType;
  readonly order: number;
  readonly dimension: number;
  readonly size: number;
  /** Each node's integer coordinates: its position times the order. */
  readonly lattice: readonly (readonly number[])[];
  /** Each node's local coordinates. */
  readonly nodes: readonly (readonly number[])[];
  readonly #cache: PointCache;
  readonly #indices: Map<string, number>;
  readonly #tables = new WeakMap<object, BasisTable[]>();

  /** @internal */
  constructor(type: ElementType, order: number) {
    const element = referenceElement(type);
    const lattice = order === 0 ? [zeros(element.dimension)] : latticeOf(element, order);
    this.type = type;
    this.order = order;
    this.dimension = element.dimension;
    this.size = lattice.length;
    this.lattice = lattice;
    this.nodes = order === 0 ? [element.center] : lattice.map((node) => node.map((c) => c / order));
    const evaluator =
      type === "pyramid" && order > 0
        ? pyramidBasis(order, lattice)
        : facetProduct(facetCoordinates(element), order, lattice);
    this.#cache = new PointCache(evaluator, this.size * (1 + this.dimension + this.dimension ** 2));
    this.#indices = new Map(lattice.map((node, n) => [node.join(), n]));
  }

  /** The number of the node with these integer coordinates, or -1. */
  indexOf(lattice: readonly number[]): number {
    return this.#indices.get(lattice.join()) ?? -1;
  }

  /** `values(local)[n]` = φₙ. */
  values(local: Point, out: number[] = []): number[] {
    const rows = this.rowsAt(local, 0);
    for (let n = 0; n < this.size; n++) out[n] = rows[n];
    if (out.length > this.size) out.length = this.size;
    return out;
  }

  /** `gradients(local)[n][i]` = ∂ᵢφₙ. At a pyramid's apex, the limit from the centre of the base. */
  gradients(local: Point, out?: Matrix): Matrix {
    const rows = this.rowsAt(local, 1);
    const result = zeroMatrix(this.size, this.dimension, out);
    for (let n = 0; n < this.size; n++) {
      for (let i = 0; i < this.dimension; i++) result[n][i] = rows[(1 + i) * this.size + n];
    }
    return result;
  }

  /** `hessians(local)[n][i][j]` = ∂ᵢ∂ⱼφₙ. Unbounded towards a pyramid's apex. */
  hessians(local: Point): Matrix[] {
    const { size, dimension } = this;
    const rows = this.rowsAt(local, 2);
    return this.nodes.map((node, n) =>
      node.map((_, i) => node.map((_, j) => rows[(1 + dimension + i * dimension + j) * size + n])),
    );
  }

  /** The basis and its first `derivatives` at many points. Tables are kept for each list, so change neither. */
  tabulate(points: readonly (Point | { readonly position: Point })[], derivatives: 0 | 1 | 2 = 0): BasisTable {
    const tables = this.#tables.get(points);
    if (tables?.[derivatives]) return tables[derivatives];
    const widths = [0, 1, 2].map((d) => (d <= derivatives ? this.size * this.dimension ** d : 0));
    const [values, gradients, hessians] = widths.map((width) => new Float64Array(points.length * width));
    points.forEach((point, q) => {
      const rows = this.rowsAt("position" in point ? point.position : point, derivatives);
      values.set(rows.subarray(0, widths[0]), q * widths[0]);
      gradients.set(rows.subarray(widths[0], widths[0] + widths[1]), q * widths[1]);
      hessians.set(rows.subarray(widths[0] + widths[1], widths[0] + widths[1] + widths[2]), q * widths[2]);
    });
    const table = { values, gradients, hessians };
    this.#tables.set(points, Object.assign(tables ?? [], { [derivatives]: table }));
    return table;
  }

  /** Writes Σₙ cₙφₙ at each of the points to `out`, by the table that `tabulate` keeps for them. */
  resample(coefficients: Float64Array, components: number, points: readonly Point[], out: Float64Array): void {
    const { size } = this;
    const { values } = this.tabulate(points);
    for (let q = 0; q < points.length; q++) {
      for (let c = 0; c < components; c++) {
        out[q * components + c] = coefficients[c] + weightedSum(values, q * size, size, coefficients, components, c);
      }
    }
  }

  /** The function Σₙ cₙφₙ, for coefficients with the same number of components at each node, node after node. */
  interpolant(coefficients: ArrayLike<number>): Required<Mapping> {
    if (coefficients.length % this.size !== 0) {
      throw new CurvedError(
        "DIMENSION_MISMATCH",
        `${coefficients.length} coefficients do not divide among ${this.size} nodes`,
      );
    }
    return new Interpolant(this, coefficients instanceof Float64Array ? coefficients : new Float64Array(coefficients));
  }

  /** @internal Values, then derivatives, a row of `size` each; valid until the next call. */
  rowsAt(local: Point, derivatives: number): Float64Array {
    if (local.length !== this.dimension) {
      const message = `A point of a ${this.type} has ${this.dimension} local coordinates, not ${local.length}`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    return this.#cache.at(local, derivatives);
  }
}

const cache = new Map<ElementType, LagrangeBasis[]>();

const constantBases = new Map<ElementType, LagrangeBasis>();

/** `lagrangeBasis`, or for order 0, which no geometry can have, the function 1 with its node at the centre. */
export function functionBasis(type: ElementType, order: number): LagrangeBasis {
  if (order !== 0) return lagrangeBasis(type, order);
  const basis = constantBases.get(type) ?? new LagrangeBasis(type, 0);
  constantBases.set(type, basis);
  return basis;
}

/** The Lagrange basis of a shape, for an order from 1 to 32. */
export function lagrangeBasis(type: ElementType, order: number): LagrangeBasis {
  const bases = cache.get(type) ?? [];
  if (!bases[order]) {
    requireInteger(`The order of a ${type}`, order, 1, MAX_ORDER);
    bases[order] = new LagrangeBasis(type, order);
    cache.set(type, bases);
  }
  return bases[order];
}
