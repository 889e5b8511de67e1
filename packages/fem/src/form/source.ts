import { CurvedError } from "@curved/core";
import { type LagrangeBasis, type Mapping, ParametrizedGeometry } from "@curved/geometry";
import { componentsOf, type Grid, type GridFunction, localFunction, sampleNodes } from "@curved/grid";
import type { Scalar } from "./scalar.js";

/** A geometry or a grid function, as a form reads it. */
export abstract class Source {
  abstract readonly grid: Grid;
  abstract readonly components: number;
  /** If it has one, kernels evaluate it from its nodes. Otherwise `local` is called at each point. */
  abstract readonly order: number | undefined;
  readonly #leaves = new Map<string, Scalar>();

  abstract nodes(element: number, basis: LagrangeBasis, out: Float64Array): void;

  abstract local(element: number): Required<Mapping>;

  /** A component, differentiated by some local coordinates. */
  leaf(component: number, ...by: number[]): Scalar {
    const key = [component, ...by.sort()].join();
    const leaf = this.#leaves.get(key) ?? { op: "source", source: this, component, by };
    this.#leaves.set(key, leaf);
    return leaf;
  }
}

export class GeometrySource extends Source {
  readonly components: number;
  readonly order: number | undefined;
  readonly grid: Grid;

  constructor(grid: Grid) {
    super();
    this.grid = grid;
    this.components = grid.worldDimension;
    this.order = grid.elementGeometry(0) instanceof ParametrizedGeometry ? grid.order : undefined;
  }

  nodes(element: number, basis: LagrangeBasis, out: Float64Array): void {
    this.grid.nodePositions(element, basis, out);
  }

  local(element: number): Required<Mapping> {
    const geometry = this.grid.elementGeometry(element);
    return {
      evaluate: (x) => geometry.global(x),
      jacobian: (x) => geometry.jacobian(x),
      hessian: (x) => geometry.hessian(x),
    };
  }
}

export class FunctionSource extends Source {
  readonly components: number;
  readonly order: number | undefined;
  readonly #f: GridFunction;
  readonly grid: Grid;

  constructor(f: GridFunction, grid: Grid) {
    super();
    this.#f = f;
    this.grid = grid;
    this.components = componentsOf(f, grid);
    // A pyramid's rational function is no Lagrange function on the parts of the pyramid.
    const splitsPyramids = f.grid?.topology !== grid.topology && f.grid?.topology.shapes.includes("pyramid");
    this.order = splitsPyramids ? undefined : f.order || undefined;
  }

  nodes(element: number, basis: LagrangeBasis, out: Float64Array): void {
    sampleNodes(this.#f, this.grid, element, basis, this.components, out);
  }

  local(element: number): Required<Mapping> {
    const local = localFunction(this.#f, this.grid.element(element));
    const lacking = (): never => {
      const message = "The function has no jacobian: give it one, or interpolate it with an order";
      throw new CurvedError("NOT_DIFFERENTIABLE", message);
    };
    return { evaluate: (x) => local.evaluate(x), jacobian: (x) => local.jacobian?.(x) ?? lacking(), hessian: lacking };
  }
}
