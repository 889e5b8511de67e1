import { requireInteger, warnOfUnknownOptions } from "@curved/core";
import { CurvedGrid, type Grid, type GridFunction } from "@curved/grid";
import { DiscreteGridViewFunction } from "../discrete-grid-view-function.js";
import { LagrangeSpace } from "../lagrange-space.js";
import { type CellMesh, separateCells } from "./cell-mesh.js";
import { collect } from "./collect.js";
import { fieldFunctions, type GridData } from "./grid-data.js";
import { separateValues } from "./node-values.js";

/** A writer's policy for turning a grid and its fields into points and cells. */
export interface DataCollector {
  collect(grid: Grid, data?: GridData): CellMesh;
}

/** The order for an exact grid, which no polynomial holds. */
const EXACT_ORDER = 4;

function highestOrder(grid: Grid, fields: [string, GridFunction][]): number {
  return fields.reduce((most, [, f]) => Math.max(most, f.order ?? 1), grid.order ?? EXACT_ORDER);
}

/** Lagrange cells that share their nodes. A field that jumps between elements keeps its jumps. */
export class LagrangeDataCollector implements DataCollector {
  readonly order: number | undefined;

  readonly #keepSource: boolean;

  /**
   * The default order is the highest of the grid (4 if it is exact) and its point fields. With `keepSource`, a grid
   * that comes from a file also gives that file's other cells, with their groups and values, and the mesh has `origins`.
   */
  constructor(options: { order?: number; keepSource?: boolean } = {}) {
    if (typeof options === "object") warnOfUnknownOptions("LagrangeDataCollector", options, ["order", "keepSource"]);
    this.#keepSource = options.keepSource === true;
    this.order = typeof options === "number" ? options : options.order;
    if (this.order !== undefined) requireInteger("The order of a data collector", this.order, 1, 32);
  }

  collect(grid: Grid, data: GridData = {}): CellMesh {
    warnOfUnknownOptions("LagrangeDataCollector.collect", data, ["pointData", "cellData"]);
    const pointData = fieldFunctions(grid, data, "pointData");
    const order = this.order ?? highestOrder(grid, pointData);
    const looseOrder = (own: number): number => this.order ?? Math.max(own, order);
    return collect(
      grid,
      order,
      pointData,
      fieldFunctions(grid, data, "cellData"),
      this.#keepSource ? looseOrder : undefined,
    );
  }
}

/** Lagrange cells that each have their own points. */
export class DiscontinuousLagrangeDataCollector extends LagrangeDataCollector {
  override collect(grid: Grid, data?: GridData): CellMesh {
    return separateCells(super.collect(grid, data));
  }
}

/** Cells of order 2, which a VTK file gets as the classic quadratic types that older tools know. */
export class QuadraticDataCollector extends LagrangeDataCollector {
  constructor() {
    super({ order: 2 });
  }
}

/** A grid whose refinements keep its shape, where its own would come closer to its mapping. */
function frozen(grid: Grid): Grid {
  const { order, referenceGrid, worldDimension: components } = grid;
  if (order === undefined || grid === referenceGrid) return grid;
  const space = new LagrangeSpace(referenceGrid, { order, components, continuous: false });
  const nodes = separateValues(space, components, (e, out) => grid.nodePositions(e, space.basis(e), out));
  return new CurvedGrid(referenceGrid, new DiscreteGridViewFunction(space, nodes));
}

/** Flat cells with their corners on the curved elements, for tools that cannot draw curved cells. */
export class LinearDataCollector implements DataCollector {
  readonly refinements: number | undefined;

  /** Each refinement halves every edge. By default an edge gets at least as many parts as the highest order. */
  constructor(options: { refinements?: number } = {}) {
    if (typeof options === "object") warnOfUnknownOptions("LinearDataCollector", options, ["refinements"]);
    this.refinements = typeof options === "number" ? options : options.refinements;
    if (this.refinements !== undefined) requireInteger("The number of refinements", this.refinements, 0);
  }

  collect(grid: Grid, data: GridData = {}): CellMesh {
    warnOfUnknownOptions("LinearDataCollector.collect", data, ["pointData", "cellData"]);
    const pointData = fieldFunctions(grid, data, "pointData");
    const levels = this.refinements ?? Math.ceil(Math.log2(highestOrder(grid, pointData)));
    return collect(
      levels === 0 ? grid : frozen(grid).refined(levels),
      1,
      pointData,
      fieldFunctions(grid, data, "cellData"),
    );
  }
}
