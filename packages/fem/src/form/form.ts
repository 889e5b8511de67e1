import { CurvedError, requireOptions } from "@curved/core";
import type { LagrangeSpace, MixedSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { fieldNamed, type Layout, type Space } from "../space/layout.js";
import { FormPoint } from "./form-point.js";
import { type Monomial, monomialsOf } from "./monomials.js";
import { inWorld } from "./operators.js";
import { type Place, type Region, regionOf } from "./place.js";
import type { DataSource } from "./source.js";
import { mismatch, type Term, type TermLike, term } from "./term.js";

/** An integrand with the place that it is integrated over. */
export interface Integral<Integrand> extends Place {
  integrand: Integrand;
  /** The degree of the quadrature rule. */
  degree?: number;
}

/** An integrand over all elements, an integral over some place, or a sum of these. */
export type Form<Integrand> = Integrand | Integral<Integrand> | readonly (Integrand | Integral<Integrand>)[];

/** A trial or test function: a term, or for a mixed space a term for each field. */
export type Argument<Of extends Space> =
  Of extends MixedSpace<infer Named> ? { readonly [Name in keyof Named]: Term } : Term;

/** a(u, v), for the trial function u and the test function v. */
export type BilinearForm<Of extends Space = LagrangeSpace> = Form<
  (u: Argument<Of>, v: Argument<Of>, at: FormPoint) => TermLike
>;
export type LinearForm<Of extends Space = LagrangeSpace> = Form<(v: Argument<Of>, at: FormPoint) => TermLike>;
export type Functional = Form<(at: FormPoint) => TermLike>;

/** An integral after its integrand was called. */
export interface TracedIntegral extends Region {
  readonly grid: Grid;
  readonly geometry: DataSource;
  readonly degree: number;
  /** The integrand times the integration element. */
  readonly monomials: readonly Monomial[];
}

/** The functions that an integrand gets before the point. */
export interface Arguments {
  layout: Layout;
  roles: readonly ("trial" | "test")[];
}

/** The checked integrals of a form. */
export function integralsOf<Integrand>(form: Form<Integrand>): Integral<Integrand>[] {
  return [form].flat().map((part) => {
    const integral = (typeof part === "function" ? { integrand: part } : part) as Integral<Integrand>;
    if (typeof integral?.integrand !== "function") {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "A form is a function, an object such as { integrand, boundary, group, degree }, or a list of these",
      );
    }
    requireOptions("an integral", integral as Integral<unknown>, [
      "integrand",
      "boundary",
      "interior",
      "group",
      "where",
      "point",
      "degree",
    ]);
    return integral;
  });
}

/** What an integrand gets for a function with these fields. A name that the space lacks is an error. */
export function argumentOf(layout: Layout, terms: readonly Term[]): Term | Record<string, Term> {
  if (!layout.isMixed) return terms[0];
  return new Proxy(Object.fromEntries(layout.fields.map(({ name }, f) => [name, terms[f]])), {
    get: (named, key) => (key in named || typeof key === "symbol" ? named[key] : fieldNamed(layout, key, "A form")),
  });
}

/** Calls each integrand of a form. Integrals over nothing are left out. */
export function trace(grid: Grid, form: Form<unknown>, degree: number, functions?: Arguments): TracedIntegral[] {
  if (grid.dimension === 0) throw new CurvedError("UNSUPPORTED", "Forms need a grid of dimension 1, 2 or 3");
  const arity = functions?.roles.length ?? 0;
  return integralsOf(form).flatMap((integral) => {
    const region = regionOf(grid, integral);
    if (region.slots?.length === 0) return [];
    const at = new FormPoint(grid, region);
    const given = functions?.roles.map((role) =>
      argumentOf(
        functions.layout,
        functions.layout.fields.map((field, index) => at.argument(role, field, index)),
      ),
    );
    const integrand = integral.integrand as (...args: unknown[]) => TermLike;
    const value = term(inWorld(grid.worldDimension, () => integrand(...(given ?? []), at)));
    if (value.entries.length > 1) throw mismatch("An integrand must be a scalar, and is", value);
    const monomials = monomialsOf(value.times(at.measure).entries[0]);
    if (monomials.some(({ trial, test }) => Number(!!trial) + Number(!!test) !== arity)) {
      const needed = arity === 2 ? "both the trial and the test function" : "the test function";
      throw new CurvedError("INVALID_ARGUMENT", `Each summand of this form must contain ${needed}`);
    }
    return [{ ...region, grid, geometry: at.source, degree: integral.degree ?? degree, monomials }];
  });
}
