import { CurvedError } from "@curved/core";
import {
  type ElementType,
  type LagrangeBasis,
  type QuadratureRule,
  quadratureRule,
  referenceElement,
  subEntityGeometry,
} from "@curved/geometry";
import type { TracedIntegral } from "../form/form.js";
import { folding, operations, type Scalar } from "../form/scalar.js";
import type { Source } from "../form/source.js";

/** A basis function that is below this at every point of a rule is zero there. */
const VANISHING = 1e-12;

/** The quadrature on one sub-entity of elements of one shape, which are all affine or not. */
export class LocalQuadrature {
  readonly type: ElementType;
  /** In the element's local coordinates. */
  readonly rule: QuadratureRule;
  /** The scalar with what is known here put in: the sub-entity's frame, and derivatives that vanish. */
  readonly simplify: (scalar: Scalar) => Scalar;
  readonly #integral: TracedIntegral;
  readonly #affine: boolean;

  /** `extra` are further points, without weight. */
  constructor(
    integral: TracedIntegral,
    type: ElementType,
    part: number,
    affine: boolean,
    extra: readonly (readonly number[])[],
  ) {
    const { codim, degree } = integral;
    const embedding = subEntityGeometry(type, codim, part);
    const own = quadratureRule(embedding.type, degree);
    const rule =
      codim === 0 ? own : own.map(({ position, weight }) => ({ position: embedding.global(position), weight }));
    this.type = type;
    this.rule = extra.length === 0 ? rule : [...rule, ...extra.map((position) => ({ position, weight: 0 }))];
    this.#integral = integral;
    this.#affine = affine;
    const tangents = embedding.jacobianTransposed(own[0].position);
    this.simplify = folding<Scalar>(
      (value) => value,
      (leaf) => {
        if (leaf.op === "source" && leaf.source.grid.topology !== integral.grid.topology) {
          throw new CurvedError("INVALID_ARGUMENT", "The form uses a term from a form on another grid");
        }
        if (leaf.op !== "frame")
          return leaf.op === "source" && leaf.by.length === 2 && this.isLinear(leaf.source) ? 0 : leaf;
        return (leaf.row < 0 ? referenceElement(type).unitOuterNormal(part) : tangents[leaf.row])[leaf.component];
      },
      (op, a, b) => operations[op](a, b),
    );
  }

  /** Whether a source is an affine function of the local coordinates. */
  isLinear(source: Source): boolean {
    if (source === this.#integral.geometry) return this.#affine;
    return source.order === 1 && referenceElement(this.type).corners.length === this.#integral.grid.dimension + 1;
  }

  /** A derivative of a basis at `[q * size + n]`. */
  table(basis: LagrangeBasis, by: readonly number[]): Float64Array {
    const { size, dimension } = basis;
    const { values, gradients, hessians } = basis.tabulate(this.rule, by.length as 0 | 1 | 2);
    const all = [values, gradients, hessians][by.length];
    const row = by.reduce((index, i) => index * dimension + i, 0);
    const table = new Float64Array(this.rule.length * size);
    for (let q = 0; q < this.rule.length; q++) {
      const first = (q * dimension ** by.length + row) * size;
      table.set(all.subarray(first, first + size), q * size);
    }
    // On a face, the functions of all other nodes vanish. A penalty would blow their rounding up.
    for (let n = 0; by.length === 0 && this.#integral.codim > 0 && n < size; n++) {
      if (this.rule.some((_, q) => Math.abs(table[q * size + n]) > VANISHING)) continue;
      for (let q = 0; q < this.rule.length; q++) table[q * size + n] = 0;
    }
    return table;
  }
}
