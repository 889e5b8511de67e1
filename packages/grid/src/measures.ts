import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import { crossProduct, dot, type Geometry, quadratureRule } from "@curved/geometry";
import type { Element } from "./entity.js";
import type { Grid } from "./grid.js";
import { componentsOf, type GridFunction, localFunction } from "./grid-function.js";

export interface IntegrationOptions {
  /** The degree of the quadrature rule. */
  degree?: number;
}

/** A function to integrate: of the position, and if it likes of the geometry, local coordinates and element. */
export type Integrand<Value> = (x: number[], geometry: Geometry, local: readonly number[], element: Element) => Value;

/** Neumaier's compensated sum, so that a million terms keep their digits. */
class Sum {
  #sum = 0;
  #lost = 0;

  add(term: number): void {
    const sum = this.#sum + term;
    this.#lost += Math.abs(this.#sum) >= Math.abs(term) ? this.#sum - sum + term : term - sum + this.#sum;
    this.#sum = sum;
  }

  get value(): number {
    return this.#sum + this.#lost;
  }
}

export function defaultDegree(grid: Grid, order: number = 0): number {
  return 2 * Math.max(grid.order ?? 4, order) + 4;
}

/** The length, area or volume of a grid. By default each element's degree rises until its result settles. */
export function measure(grid: Grid, options: IntegrationOptions = {}): number {
  warnOfUnknownOptions("measure", options, ["degree"]);
  const { degree } = options;
  const sum = new Sum();
  for (let e = 0; e < grid.size(); e++) sum.add(grid.elementGeometry(e).volume(degree));
  return sum.value;
}

/** The integral over a grid; a number if `f` has one component. The default degree is twice the order, plus 4. */
export function integrate(grid: Grid, f: Integrand<number>, options?: IntegrationOptions): number;
export function integrate(grid: Grid, f: Integrand<ArrayLike<number>>, options?: IntegrationOptions): number[];
export function integrate(grid: Grid, f: GridFunction, options?: IntegrationOptions): number | number[];
export function integrate(
  grid: Grid,
  f: Integrand<number | ArrayLike<number>> | GridFunction,
  options: IntegrationOptions = {},
): number | number[] {
  warnOfUnknownOptions("integrate", options, ["degree"]);
  const { degree = defaultDegree(grid, typeof f === "function" ? 0 : f.order) } = options;
  const sums: Sum[] = [];
  let scalar = typeof f !== "function" && componentsOf(f, grid) === 1;
  for (const element of grid.elements()) {
    const geometry = element.geometry();
    const local = typeof f === "function" ? f : localFunction(f, element);
    for (const { position, weight } of quadratureRule(element.type, degree)) {
      const value =
        typeof local === "function"
          ? local(geometry.global(position), geometry, position, element)
          : local.evaluate(position);
      const values = typeof value === "number" ? [value] : Array.from(value ?? []);
      scalar ||= typeof value === "number";
      if (sums.length === 0) sums.push(...values.map(() => new Sum()));
      if (values.length === 0 || values.length !== sums.length) {
        throw new CurvedError(
          "DIMENSION_MISMATCH",
          `The integrand has ${values.length} components on ${geometry.name}`,
        );
      }
      if (!values.every(Number.isFinite)) {
        throw new CurvedError("NOT_FINITE", `The integrand gives ${values.join(", ")} on ${geometry.name}`);
      }
      const dx = weight * geometry.integrationElement(position);
      for (let c = 0; c < values.length; c++) sums[c].add(values[c] * dx);
    }
  }
  return scalar ? sums[0].value : sums.map((sum) => sum.value);
}

/** Σ side ∫ (x - x₀)·n / worldDimension over some elements. Taking x₀ on the surface avoids cancellation. */
export function enclosedVolumeOf(
  grid: Grid,
  elements: Iterable<number>,
  sides: Int8Array | undefined,
  degree: number,
): number {
  const sum = new Sum();
  let origin: number[] | undefined;
  for (const e of elements) {
    const geometry = grid.elementGeometry(e);
    origin ??= geometry.center();
    for (const { position, weight } of quadratureRule(geometry.type, degree)) {
      const x = geometry.global(position);
      for (let c = 0; c < x.length; c++) x[c] -= origin[c];
      // det[x; tangents] is x·n times the integration element, and is 0 on a degenerate element.
      sum.add((sides?.[e] ?? 1) * weight * dot(x, crossProduct(geometry.jacobianTransposed(position))));
    }
  }
  return sum.value / grid.worldDimension;
}
