import { requireInteger, warnOfUnknownOptions } from "@curved/core";
import { type LagrangeBasis, lagrangeBasis, type Mapping, type PointFunction } from "@curved/geometry";
import { AnalyticGridFunction, type Element, type Grid, type GridFunction, sampleNodes } from "@curved/grid";

/**
 * A function of the position, interpolated on each element when asked for. It stores nothing, serves any grid,
 * and gets its derivatives from the Lagrange basis.
 */
export class AnalyticDiscreteFunction implements GridFunction {
  readonly order: number;
  readonly #exact: AnalyticGridFunction;

  constructor(f: Mapping | PointFunction, options: { order: number }) {
    warnOfUnknownOptions("AnalyticDiscreteFunction", options, ["order"]);
    requireInteger("The option order of an AnalyticDiscreteFunction", options?.order, 1);
    this.order = options.order;
    this.#exact = new AnalyticGridFunction(f);
  }

  localFunction(element: Element): Mapping {
    const basis = lagrangeBasis(element.type, this.order);
    const components = this.#exact.localFunction(element).evaluate(basis.nodes[0]).length;
    const values = new Float64Array(basis.size * components);
    sampleNodes(this.#exact, element.grid, element.index, basis, components, values);
    return basis.interpolant(values);
  }

  sampleNodes(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number | undefined {
    return basis.order === this.order ? this.#exact.sampleNodes(grid, element, basis, out) : undefined;
  }
}
