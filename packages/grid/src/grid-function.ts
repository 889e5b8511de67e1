import { CurvedError, formatPoint } from "@curved/core";
import {
  compose,
  type LagrangeBasis,
  type Mapping,
  type PointFunction,
  referenceElement,
  toMapping,
} from "@curved/geometry";
import { type Element, elementName } from "./entity.js";
import type { Grid } from "./grid.js";

/** A function that is given element by element. Only `localFunction` is required. */
export interface GridFunction {
  /** The function on an element, in local coordinates. Its derivatives are by local coordinates too. */
  localFunction(element: Element): Mapping;
  /** The grid that it belongs to, if it is tied to one. It then also serves the grids derived from that one. */
  readonly grid?: Grid;
  /** Its order, if it is a Lagrange polynomial on each element. */
  readonly order?: number;
  /** A faster way to the result of `sampleNodes`. It may decline by returning undefined. */
  sampleNodes?(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number | undefined;
}

/** A grid function, or a mapping or plain function of the position. */
export type GridFunctionLike = GridFunction | Mapping | PointFunction;

/** A function of the position, f∘μₑ on each element of any grid. It has the derivatives that f has. */
export class AnalyticGridFunction implements GridFunction {
  readonly mapping: Mapping;
  #positions = new Float64Array(0);
  readonly #x: number[] = [];
  readonly #value: number[] = [];

  constructor(f: Mapping | PointFunction) {
    if (typeof f !== "function" && typeof f?.evaluate !== "function") {
      throw new CurvedError("INVALID_ARGUMENT", "Expected a function, a mapping with evaluate(), or a grid function");
    }
    this.mapping = toMapping(f);
  }

  localFunction(element: Element): Mapping {
    return compose(this.mapping, element.geometry());
  }

  sampleNodes(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number {
    const { worldDimension } = grid;
    if (this.#positions.length < basis.size * worldDimension)
      this.#positions = new Float64Array(basis.size * worldDimension);
    const positions = this.#positions;
    const x = this.#x;
    if (x.length !== worldDimension) x.length = worldDimension;
    grid.nodePositions(element, basis, positions);
    let components = 0;
    for (let n = 0; n < basis.size; n++) {
      for (let c = 0; c < worldDimension; c++) x[c] = positions[n * worldDimension + c];
      components = store(this.mapping.evaluate(x, this.#value), n, components, out);
    }
    return components;
  }
}

/** Writes the value of node n. Returns its size, or -1 once two nodes differ in that. */
function store(value: number[], n: number, components: number, out: Float64Array): number {
  const size = value.length;
  for (let c = 0; c < size; c++) out[n * size + c] = value[c];
  return n === 0 || size === components ? size : -1;
}

export function toGridFunction(f: GridFunctionLike): GridFunction {
  return typeof f === "object" && f !== null && "localFunction" in f ? f : new AnalyticGridFunction(f);
}

/** `f.localFunction(element)`, also for an element of a grid that was refined or extracted from that of `f`. */
export function localFunction(f: GridFunctionLike, element: Element): Mapping {
  const gridFunction = toGridFunction(f);
  if (!gridFunction.grid || gridFunction.grid.topology === element.grid.topology) {
    return gridFunction.localFunction(element);
  }
  // A curved grid has no parent above the grid of its own parametrization, but its reference grid may.
  const parent = element.parent ?? element.grid.referenceGrid.element(element.index).parent;
  const inParent = element.geometryInParent();
  if (parent && inParent) return compose(localFunction(gridFunction, parent), inParent);
  const message =
    "The function belongs to another grid: this one is neither that grid, nor refined or extracted from it";
  throw new CurvedError("INVALID_ARGUMENT", message);
}

/** The number of components of a function's values, found by evaluating it once. */
export function componentsOf(f: GridFunctionLike, grid: Grid): number {
  const element = grid.element(0);
  const { length } = localFunction(f, element).evaluate(referenceElement(element.type).center);
  if (length > 0) return length;
  throw new CurvedError("DIMENSION_MISMATCH", `The function returns no value on ${elementName(grid, 0)}`);
}

/**
 * The batch path: writes the values of `f` at the nodes of a basis on one element to `out`, node after node.
 * @throws CurvedError naming the element, if a value does not have `components` entries.
 */
export function sampleNodes(
  f: GridFunction,
  grid: Grid,
  element: number,
  basis: LagrangeBasis,
  components: number,
  out: Float64Array,
): void {
  let found = f.sampleNodes?.(grid, element, basis, out);
  if (found === undefined) {
    const local = localFunction(f, grid.element(element));
    found = basis.nodes.reduce((size, node, n) => store(local.evaluate(node), n, size, out), 0);
  }
  if (found === components) return;
  const sizes = found < 0 ? "varying numbers of" : found;
  const message = `The function has ${sizes} components on ${elementName(grid, element)}, and needs ${components}`;
  throw new CurvedError("DIMENSION_MISMATCH", message);
}

/** Throws unless the values that `sampleNodes` wrote are all finite. */
export function requireFinite(
  grid: Grid,
  element: number,
  basis: LagrangeBasis,
  components: number,
  values: Float64Array,
): void {
  for (let i = 0; i < basis.size * components; i++) {
    if (Number.isFinite(values[i])) continue;
    const x = formatPoint(grid.elementGeometry(element).global(basis.nodes[Math.floor(i / components)]));
    throw new CurvedError("NOT_FINITE", `The mapping gives ${values[i]} at ${x} on ${elementName(grid, element)}`);
  }
}
