import { variation } from "../form/calculus.js";
import { type Argument, argumentOf, type BilinearForm, integralsOf, type LinearForm } from "../form/form.js";
import type { FormPoint } from "../form/form-point.js";
import type { SourceLeaf } from "../form/scalar.js";
import type { Source } from "../form/source.js";
import { entrywise, type Term } from "../form/term.js";
import { type Layout, type Space, solutionOf } from "../space/layout.js";

function sourceOf({ entries }: Term): Source {
  return (entries[0] as SourceLeaf).source;
}

/** The residual F(u; v) and its Gateaux derivative by u, both for the `coefficients` as they are at each assembly. */
export function linearize(
  layout: Layout,
  form: BilinearForm<Space>,
  coefficients: Float64Array,
): { residual: LinearForm<Space>; jacobian: BilinearForm<Space> } {
  const solution = solutionOf(layout.space, coefficients);
  const byField = <Item>(whole: unknown): Item[] => (layout.isMixed ? Object.values(whole as object) : [whole as Item]);
  const valuesAt = (at: FormPoint): Term[] =>
    byField<Parameters<FormPoint["value"]>[0]>(solution).map((f) => at.value(f));
  const integrals = integralsOf(form);
  return {
    residual: integrals.map(({ integrand, ...place }) => ({
      ...place,
      integrand: (v: Argument<Space>, at: FormPoint) => integrand(argumentOf(layout, valuesAt(at)), v, at),
    })),
    jacobian: integrals.map(({ integrand, ...place }) => ({
      ...place,
      integrand(trial: Argument<Space>, v: Argument<Space>, at: FormPoint) {
        const [values, directions] = [valuesAt(at), byField<Term>(trial)];
        const derive = variation(new Map(values.map((value, f) => [sourceOf(value), sourceOf(directions[f])])));
        return entrywise(integrand(argumentOf(layout, values), v, at), derive);
      },
    })),
  };
}
