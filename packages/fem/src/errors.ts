import { CurvedError, requireOptions } from "@curved/core";
import { DiscreteGridViewFunction } from "@curved/functions";
import type { GridFunctionLike } from "@curved/grid";
import { type AssemblyOptions, assembleScalar, collect, settle } from "./assembly/assemble.js";
import { refusePlace } from "./assembly/options.js";
import { FormPoint } from "./form/form-point.js";
import { monomialsOf } from "./form/monomials.js";
import { dot, grad } from "./form/operators.js";
import { ALL_ELEMENTS } from "./form/place.js";
import { inner, mismatch, type Term } from "./form/term.js";
import { layoutOf } from "./space/layout.js";

export interface H1ErrorOptions extends AssemblyOptions {
  /**
   * The gradient of the exact function in world coordinates, with those of its components one after the other.
   * Only its tangential part counts. Not needed if the function has a `jacobian`.
   */
  gradient?: GridFunctionLike;
}

/** Errors take a rule of twice the order plus 4, since they oscillate on each element. */
function errorOptions(u: DiscreteGridViewFunction, options: H1ErrorOptions): Required<AssemblyOptions> {
  refusePlace(options);
  requireOptions("an error norm", options, ["degree", "grid", "gradient"]);
  const { degree, grid } = options;
  if (u instanceof DiscreteGridViewFunction) return settle(u.space, { grid, degree: degree ?? 2 * u.order + 4 });
  throw new CurvedError(
    "INVALID_ARGUMENT",
    "An error needs a DiscreteGridViewFunction first, such as solve(...).solution",
  );
}

function difference(at: FormPoint, u: DiscreteGridViewFunction, exact: GridFunctionLike): Term {
  const [own, other] = [at.value(u), at.value(exact)];
  if (own.entries.length === other.entries.length) return own.minus(other);
  throw mismatch("The discrete and the exact function differ: they are", own, other);
}

/** The L² norm of u - exact, on the grid of u. */
export function l2Error(u: DiscreteGridViewFunction, exact: GridFunctionLike, options: AssemblyOptions = {}): number {
  const { grid, degree } = errorOptions(u, options);
  const integrand = (at: FormPoint): Term => {
    const error = difference(at, u, exact);
    return inner(error, error);
  };
  return Math.sqrt(assembleScalar(grid, integrand, { degree }));
}

/** The H¹ norm of e = u - exact: the root of the integral of |e|² + |∇e|², with the tangential gradient. */
export function h1Error(u: DiscreteGridViewFunction, exact: GridFunctionLike, options: H1ErrorOptions = {}): number {
  const { grid, degree } = errorOptions(u, options);
  const { gradient } = options;
  if (!gradient && typeof exact === "function") {
    throw new CurvedError("NOT_DIFFERENTIABLE", "An H1 error against a plain function needs the option { gradient }");
  }
  const integrand = (at: FormPoint): Term => {
    const error = difference(at, u, exact);
    const own = grad(at.value(u));
    const slope = gradient ? own.minus(dot(at.value(gradient).reshaped(...own.shape), at.projection)) : grad(error);
    return inner(error, error).plus(inner(slope, slope));
  };
  return Math.sqrt(assembleScalar(grid, integrand, { degree }));
}

/** The largest length of u - exact at the nodes and quadrature points of the elements. */
export function maxError(u: DiscreteGridViewFunction, exact: GridFunctionLike, options: AssemblyOptions = {}): number {
  const { grid, degree } = errorOptions(u, options);
  const at = new FormPoint(grid, ALL_ELEMENTS);
  const monomials = monomialsOf(difference(at, u, exact).norm().entries[0]);
  let largest = 0;
  const sink = (values: Float64Array): void => {
    for (let q = 0; q < values.length; q++) largest = Math.max(largest, values[q]);
  };
  collect([{ ...ALL_ELEMENTS, grid, geometry: at.source, degree, monomials }], {
    product: "samples",
    layout: layoutOf(u.space),
    sink,
  });
  return largest;
}
