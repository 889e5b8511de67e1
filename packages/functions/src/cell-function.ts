import { CurvedError } from "@curved/core";
import type { Mapping } from "@curved/geometry";
import { type Element, type Grid, type GridFunction, localFunction } from "@curved/grid";
import { DiscreteGridViewFunction } from "./discrete-grid-view-function.js";
import { LagrangeSpace } from "./lagrange-space.js";

/** A function that is constant on each element, such as a file's cell data. */
export class CellFunction implements GridFunction {
  readonly grid: Grid;
  readonly components: number;
  /** Component c on element e is at `e * components + c`. Kept, not copied. */
  readonly coefficients: Float64Array;

  constructor(grid: Grid, coefficients: Float64Array) {
    this.grid = grid;
    this.components = coefficients.length / grid.size();
    this.coefficients = coefficients;
    if (!Number.isInteger(this.components) || this.components === 0) {
      const message = `${coefficients.length} values do not divide among ${grid.size()} elements`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
  }

  localFunction(element: Element): Mapping {
    if (element.grid.topology !== this.grid.topology) return localFunction(this, element);
    const start = element.index * this.components;
    const value = Array.from(this.coefficients.subarray(start, start + this.components));
    return {
      evaluate: (_, out = []) => Object.assign(out, value, { length: value.length }),
      jacobian: (local) => value.map(() => Array.from(local, () => 0)),
      hessian: (local) => value.map(() => Array.from(local, () => Array.from(local, () => 0))),
    };
  }

  /** The function on another grid of the same family. Each element gets the value at its centre. */
  transferredTo(grid: Grid): CellFunction {
    const space = new LagrangeSpace(this.grid, { order: 0, components: this.components });
    return new CellFunction(
      grid,
      new DiscreteGridViewFunction(space, this.coefficients).transferredTo(grid).coefficients,
    );
  }
}
