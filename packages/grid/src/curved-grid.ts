import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import {
  type Geometry,
  type LagrangeBasis,
  LocalFunctionGeometry,
  lagrangeBasis,
  ParametrizedGeometry,
} from "@curved/geometry";
import { elementName } from "./entity.js";
import { Grid } from "./grid.js";
import {
  componentsOf,
  type GridFunction,
  type GridFunctionLike,
  localFunction,
  requireFinite,
  sampleNodes,
  toGridFunction,
} from "./grid-function.js";
import type { Group } from "./group.js";
import type { ReferenceGrid } from "./reference-grid.js";
import type { Topology } from "./topology.js";

export interface CurvedGridOptions {
  /** Interpolates the mapping with Lagrange polynomials of this order. Without it the geometry is exact. */
  order?: number;
}

/**
 * A grid with each point moved by a mapping. It has the connectivity, numbering and groups of its reference grid.
 * Geometries are computed on demand, so they follow a function whose coefficients change.
 */
export class CurvedGrid extends Grid {
  readonly topology: Topology;
  readonly referenceGrid: ReferenceGrid;
  readonly worldDimension: number;
  readonly order: number | undefined;
  readonly groups: readonly Group[];
  /** Where each point goes. */
  readonly parametrization: GridFunction;
  readonly #domain: Grid;
  readonly #options: CurvedGridOptions;
  /** The order of the interpolant that the elements are, if they are one. */
  readonly #interpolation: number | undefined;

  /** `grid` is usually flat. If it is curved, the mapping applies to its curved positions. */
  constructor(grid: Grid, mapping: GridFunctionLike, options: CurvedGridOptions = {}) {
    super();
    if (typeof options !== "object") {
      throw new CurvedError("INVALID_ARGUMENT", `Give the order of a CurvedGrid as an option: { order: ${options} }`);
    }
    warnOfUnknownOptions("CurvedGrid", options, ["order"]);
    const f = toGridFunction(mapping);
    this.topology = grid.topology;
    this.referenceGrid = grid.referenceGrid;
    this.groups = grid.groups;
    this.parametrization = f;
    this.order = options.order ?? f.order;
    this.#domain = grid;
    this.#options = { order: options.order };
    // A polynomial is its own interpolant, also on a part of its element; a pyramid's rational function is not.
    const splitsPyramids = f.grid?.topology !== grid.topology && f.grid?.topology.shapes.includes("pyramid");
    this.#interpolation = options.order ?? (splitsPyramids ? undefined : f.order);
    if (this.order !== undefined) lagrangeBasis(grid.topology.shapes[0], this.order);
    this.worldDimension = componentsOf(f, grid);
    // A mapping that cannot serve at all fails here, not at its first use.
    this.elementGeometry(0);
  }

  elementGeometry(index: number): Geometry {
    const type = this.topology.elementType(index);
    const name = elementName(this, index);
    if (this.#interpolation === undefined) {
      return new LocalFunctionGeometry(type, localFunction(this.parametrization, this.#domain.element(index)), {
        name,
      });
    }
    const basis = lagrangeBasis(type, this.#interpolation);
    const nodes = new Float64Array(basis.size * this.worldDimension);
    this.nodePositions(index, basis, nodes);
    return new ParametrizedGeometry(type, basis.order, nodes, { name });
  }

  nodePositions(index: number, basis: LagrangeBasis, out: Float64Array): void {
    const { worldDimension } = this;
    if (this.#options.order === undefined || this.#options.order === basis.order) {
      sampleNodes(this.parametrization, this.#domain, index, basis, worldDimension, out);
      requireFinite(this.#domain, index, basis, worldDimension, out);
      return;
    }
    const own = lagrangeBasis(basis.type, this.#options.order);
    const nodes = new Float64Array(own.size * worldDimension);
    this.nodePositions(index, own, nodes);
    own.resample(nodes, worldDimension, basis.nodes, out);
  }

  /** The same mapping interpolated at another order, or exact. */
  withOrder(order: number | undefined): CurvedGrid {
    return new CurvedGrid(this.#domain, this.parametrization, { order });
  }

  /** Undefined also above the grid that the parametrization belongs to, where it has no values. */
  override get parent(): this | undefined {
    const isTop = this.parametrization.grid?.topology === this.topology || !this.#domain.parent;
    return isTop ? undefined : super.parent;
  }

  /** @internal */
  over(referenceGrid: ReferenceGrid): this {
    return new CurvedGrid(this.#domain.over(referenceGrid), this.parametrization, this.#options) as this;
  }
}
