import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import { dot, type Mapping, type Point } from "@curved/geometry";
import type { Grid } from "../grid.js";
import { componentsOf, type GridFunction, localFunction } from "../grid-function.js";
import { type GridPoint, type LocateOptions, PointLocator, requireTolerance } from "./point-locator.js";

export interface GlobalFunctionOptions extends LocateOptions {
  /** The grid that gives the function its positions. Default: the function's own. */
  grid?: Grid;
  /** The value of every component beyond the tolerance, such as 0 or NaN. Default: such a point is an error. */
  outside?: number;
}

/**
 * A grid function as a function of the position, which `interpolate` takes to any other grid. A point off the grid
 * gets the value at the closest point, up to a default tolerance of half an element. The `jacobian` is the one at that
 * point, tangential on a surface. The result follows changes of the function's values, but not of the grid's shape.
 */
export function globalFunction(f: GridFunction, options: GlobalFunctionOptions = {}): Mapping {
  warnOfUnknownOptions("globalFunction", options, ["grid", "outside", "tolerance"]);
  const { grid = f.grid, tolerance = 0.5, outside } = options;
  if (!grid) throw new CurvedError("INVALID_ARGUMENT", "The function belongs to no grid: give one as the option grid");
  requireTolerance(tolerance);
  const locator = new PointLocator(grid);
  const sample = localFunction(f, grid.element(0));
  const filled = (): number[] => new Array(componentsOf(f, grid)).fill(outside);
  const find = (x: Point): GridPoint | undefined => {
    const found = locator.locate(x, { tolerance });
    if (found || outside !== undefined) return found;
    const { distance, element } = locator.closest(x);
    const where = `The point ${formatPoint(x)} is outside the grid, ${distance.toPrecision(3)} from element ${element}`;
    throw new CurvedError("INVALID_ARGUMENT", `${where}: raise the option tolerance, or give a value as outside`);
  };
  const mapping: Mapping = {
    evaluate(x, out = []) {
      const found = find(x);
      if (found) return localFunction(f, grid.element(found.element)).evaluate(found.local, out);
      const value = filled();
      return Object.assign(out, value, { length: value.length });
    },
  };
  if (!sample.jacobian) return mapping;
  mapping.jacobian = (x) => {
    const found = find(x);
    // A constant has no slope, and NaN stays NaN.
    if (!found) return filled().map((value) => Array.from(x, () => value - value));
    const inverse = grid.elementGeometry(found.element).jacobianInverseTransposed(found.local);
    const rows = localFunction(f, grid.element(found.element)).jacobian?.(found.local) ?? [];
    return rows.map((row) => inverse.map((column) => dot(row, column)));
  };
  return mapping;
}
