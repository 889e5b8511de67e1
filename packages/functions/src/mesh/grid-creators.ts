import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { LagrangeBasis, Mapping } from "@curved/geometry";
import type { Element, Grid, GridFunction, ReferenceGrid } from "@curved/grid";
import type { DiscreteGridViewFunction } from "../discrete-grid-view-function.js";
import { buildGrid, type GridCreatorOptions, type MeshGrid } from "./build-grid.js";
import type { CellMesh } from "./cell-mesh.js";

/** A reader's policy for turning a file's cells into a grid. */
export interface GridCreator {
  create(mesh: CellMesh, options?: GridCreatorOptions): MeshGrid;
}

/** The options that all readers share. */
export interface GridFromMeshOptions extends GridCreatorOptions {
  /** Default: a new {@link LagrangeGridCreator}. */
  creator?: GridCreator;
}

/**
 * Keeps the cells' curved shape, at the highest order among them. It is itself the grid function of the mesh that it
 * was last given: `new CurvedGrid(creator.referenceGrid, creator)`.
 */
export class LagrangeGridCreator implements GridCreator, GridFunction {
  #last?: DiscreteGridViewFunction;

  create(mesh: CellMesh, options: GridCreatorOptions = {}): MeshGrid {
    warnOfUnknownOptions("LagrangeGridCreator.create", options, ["worldDimension", "weld", "orient"]);
    const result = buildGrid(mesh, options, false, false);
    this.#last = result.parametrization;
    return result;
  }

  get #function(): DiscreteGridViewFunction {
    if (this.#last) return this.#last;
    throw new CurvedError("INVALID_ARGUMENT", "This LagrangeGridCreator has no grid yet: give it to a reader first");
  }

  get referenceGrid(): ReferenceGrid {
    return this.grid.referenceGrid;
  }

  /** The grid that it is a function on: the reference grid. */
  get grid(): Grid {
    return this.#function.grid;
  }

  get order(): number {
    return this.#function.order;
  }

  localFunction(element: Element): Mapping {
    return this.#function.localFunction(element);
  }

  sampleNodes(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number | undefined {
    return this.#function.sampleNodes(grid, element, basis, out);
  }
}

/** Makes a flat grid on the cells' corners, with fields of order 1. */
export class ContinuousGridCreator implements GridCreator {
  create(mesh: CellMesh, options: GridCreatorOptions = {}): MeshGrid {
    warnOfUnknownOptions("ContinuousGridCreator.create", options, ["worldDimension", "weld", "orient"]);
    return buildGrid(mesh, options, true, false);
  }
}

/** Makes a flat grid from cells that repeat their points: all that coincide are joined, and every field may jump. */
export class DiscontinuousGridCreator implements GridCreator {
  create(mesh: CellMesh, options: GridCreatorOptions = {}): MeshGrid {
    warnOfUnknownOptions("DiscontinuousGridCreator.create", options, ["worldDimension", "weld", "orient"]);
    return buildGrid(mesh, { ...options, weld: options.weld ?? true }, true, true);
  }
}

/** The grid of a mesh's cells of the highest dimension, with its groups and fields. */
export function gridFromMesh(mesh: CellMesh, options: GridFromMeshOptions = {}): MeshGrid {
  warnOfUnknownOptions("gridFromMesh", options, ["creator", "worldDimension", "weld", "orient"]);
  const { creator = new LagrangeGridCreator(), worldDimension, weld, orient } = options;
  if (typeof creator?.create !== "function") {
    throw new CurvedError("INVALID_ARGUMENT", "The option creator needs an object such as new LagrangeGridCreator()");
  }
  return creator.create(mesh, { worldDimension, weld, orient });
}
