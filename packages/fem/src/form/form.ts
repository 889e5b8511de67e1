import { CurvedError, requireOptions } from "@curved/core";
import type { Grid, GroupSelector } from "@curved/grid";
import { type Entry, TRIAL } from "./entry.js";
import { FormPoint } from "./form-point.js";
import { folding, operations } from "./scalar.js";
import type { Source } from "./source.js";
import { mismatch, type Term, type TermLike, term } from "./term.js";

/** An integrand with the place that it is integrated over. Default: all elements. */
export interface Integral<Integrand> {
  integrand: Integrand;
  /** Over all boundary faces. */
  boundary?: boolean;
  /** Over the elements, faces, edges or points of a group. */
  group?: GroupSelector;
  /** The degree of the quadrature rule. */
  degree?: number;
}

/** An integrand over all elements, an integral over some place, or a sum of these. */
export type Form<Integrand> = Integrand | Integral<Integrand> | readonly (Integrand | Integral<Integrand>)[];

/** a(u, v), for the trial function u and the test function v. */
export type BilinearForm = Form<(u: Term, v: Term, at: FormPoint) => TermLike>;
export type LinearForm = Form<(v: Term, at: FormPoint) => TermLike>;
export type Functional = Form<(at: FormPoint) => TermLike>;

/** An integral after its integrand was called. */
export interface TracedIntegral {
  readonly grid: Grid;
  readonly geometry: Source;
  readonly codim: number;
  /** The slots of `topology.entities(codim)` to integrate over; undefined for all elements. */
  readonly slots: Int32Array | undefined;
  readonly degree: number;
  /** The integrand times the integration element. */
  readonly entry: Entry;
}

function place(grid: Grid, { boundary, group }: Integral<unknown>): Pick<TracedIntegral, "codim" | "slots"> {
  const { topology } = grid;
  if (group === undefined) {
    return boundary
      ? { codim: 1, slots: topology.nextOnFace.filter((next, slot) => next === slot) }
      : { codim: 0, slots: undefined };
  }
  const { dimension, entities } = grid.group(group, boundary ? grid.dimension - 1 : undefined);
  const { owners } = topology.entities(grid.dimension - dimension);
  return { codim: grid.dimension - dimension, slots: entities.map((entity) => owners[entity]) };
}

/** Calls each integrand of a form, with `arity` functions of some components before the point. */
export function trace(
  grid: Grid,
  form: Form<unknown>,
  arity: number,
  components: number,
  degree: number,
): TracedIntegral[] {
  if (grid.dimension === 0) throw new CurvedError("UNSUPPORTED", "Forms need a grid of dimension 1, 2 or 3");
  return [form].flat().map((part) => {
    const integral = (typeof part === "function" ? { integrand: part } : part) as Integral<unknown>;
    if (typeof integral?.integrand !== "function") {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "A form is a function, an object { integrand, boundary, group, degree }, or a list of these",
      );
    }
    requireOptions("an integral", integral, ["integrand", "boundary", "group", "degree"]);
    if (!["boolean", "undefined"].includes(typeof integral.boundary)) {
      throw new CurvedError("INVALID_ARGUMENT", "boundary is true or false; { group, integrand } names a part of it");
    }
    const { codim, slots } = place(grid, integral);
    const at = new FormPoint(grid, codim);
    const functions = [at.argument(components, true), at.argument(components, false)].slice(2 - arity);
    const value = term(integral.integrand(...functions, at));
    if (value.entries.length > 1) throw mismatch("An integrand must be a scalar, and is", value);
    const [entry] = value.times(at.measure).entries;
    for (const key of entry.keys()) {
      if (Number(key >= TRIAL) + Number(key % TRIAL > 0) === arity) continue;
      const needed = arity === 2 ? "both the trial and the test function" : "the test function";
      throw new CurvedError("INVALID_ARGUMENT", `Each summand of this form must contain ${needed}`);
    }
    return { grid, geometry: at.source, codim, slots, degree: integral.degree ?? degree, entry };
  });
}

/** Whether a(u, v) = a(v, u) whatever the geometry and the coefficients are: tried with arbitrary numbers for them. */
export function isSymmetric({ entry }: TracedIntegral): boolean {
  let seed = 1;
  const probe = folding<number>(
    (value) => value,
    () => 1.5 + Math.sin(++seed * seed),
    // Arbitrary powers stand for these two, since |x| - x, say, vanishes for some numbers only.
    (op, a, b) =>
      op === "abs" ? Math.abs(a) ** 1.13 : op === "sqrt" ? Math.abs(a) ** 0.47 : (operations[op](a, b) as number),
  );
  return [...entry].every(([key, value]) => {
    const [a, b] = [probe(value), probe(entry.get((key % TRIAL) * TRIAL + Math.floor(key / TRIAL)) ?? 0)];
    return Math.abs(a - b) <= 1e-10 * Math.abs(a);
  });
}
