import { CurvedError } from "@curved/core";
import {
  type ElementType,
  type Geometry,
  type LagrangeBasis,
  type QuadratureRule,
  quadratureRule,
  referenceElement,
} from "@curved/geometry";
import type { TracedIntegral } from "../form/form.js";
import { folding, type Leaf, operate, type Scalar } from "../form/scalar.js";
import { ArgumentSource, type DataSource } from "../form/source.js";

/** A basis function that is below this at every point of a rule is zero there. */
const VANISHING = 1e-12;

/** How the entity that is integrated over lies in an element. */
export interface Side {
  readonly type: ElementType;
  /** Its number in the element, and the map into the element's local coordinates. */
  readonly part: number;
  readonly embedding: Geometry;
  readonly affine: boolean;
}

/** The quadrature on one sub-entity of elements of one kind, and for an inner face with one kind of element behind it. */
export class LocalQuadrature {
  /** The scalar with what is known here put in: the sub-entity's frame, and derivatives that vanish. */
  readonly simplify: (scalar: Scalar) => Scalar;
  readonly integral: TracedIntegral;
  /** Inside, and then outside. */
  readonly #sides: readonly Side[];
  readonly #rules: readonly QuadratureRule[];
  /** In the entity's own coordinates. */
  readonly #own: QuadratureRule;

  /** `extra` are further points, without weight. */
  constructor(integral: TracedIntegral, sides: readonly Side[], extra: readonly (readonly number[])[]) {
    const { codim, degree, local } = integral;
    const plain = local ? [{ position: local, weight: 1 }] : quadratureRule(sides[0].embedding.type, degree);
    const own = extra.length === 0 ? plain : [...plain, ...extra.map((position) => ({ position, weight: 0 }))];
    this.integral = integral;
    this.#sides = sides;
    this.#own = own;
    this.#rules = sides.map(({ embedding }) =>
      codim === 0 ? own : own.map(({ position, weight }) => ({ position: embedding.global(position), weight })),
    );
    this.simplify = folding<Scalar>(
      (value) => value,
      (leaf) => this.#simplified(leaf),
      operate,
    );
  }

  get points(): number {
    return this.#own.length;
  }

  side(outside: boolean): Side {
    const side = this.#sides[Number(outside)];
    if (side) return side;
    const message = "jump(), average() and outside() need an integral over inner faces: { interior: true, integrand }";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }

  /** In the local coordinates of the element on a side. */
  rule(outside: boolean): QuadratureRule {
    return this.#rules[Number(outside)];
  }

  /** The highest derivative of a source that may not be zero. */
  degreeOf(source: DataSource, outside: boolean): number {
    const { type, affine } = this.side(outside);
    if (source === this.integral.geometry && affine) return 1;
    const isSimplex = referenceElement(type).corners.length === this.integral.grid.dimension + 1;
    return source.order === 0 || isSimplex ? (source.order ?? Infinity) : Infinity;
  }

  /** A derivative of a basis at `[q * size + n]`. */
  table(basis: LagrangeBasis, by: readonly number[], outside: boolean): Float64Array {
    const { size, dimension } = basis;
    const { points } = this;
    const { values, gradients, hessians } = basis.tabulate(this.rule(outside), by.length as 0 | 1 | 2);
    const all = [values, gradients, hessians][by.length];
    const row = by.reduce((index, i) => index * dimension + i, 0);
    const table = new Float64Array(points * size);
    for (let q = 0; q < points; q++) {
      const first = (q * dimension ** by.length + row) * size;
      table.set(all.subarray(first, first + size), q * size);
    }
    // On a face, the functions of all other nodes vanish. A penalty would blow their rounding up.
    for (let n = 0; by.length === 0 && this.integral.codim > 0 && n < size; n++) {
      if (this.#own.some((_, q) => Math.abs(table[q * size + n]) > VANISHING)) continue;
      for (let q = 0; q < points; q++) table[q * size + n] = 0;
    }
    return table;
  }

  #simplified(leaf: Leaf): Scalar {
    if (leaf.op === "callback") return leaf;
    const { type, part, embedding } = this.side(leaf.outside);
    if (leaf.op === "size") return leaf;
    if (leaf.op === "frame") {
      const { row, component } = leaf;
      if (row < 0) return referenceElement(type).unitOuterNormal(part)[component];
      return embedding.jacobianTransposed(this.#own[0].position)[row][component];
    }
    const { source, by, outside } = leaf;
    if (source.setting.grid.topology !== this.integral.grid.topology || source instanceof ArgumentSource) {
      throw new CurvedError("INVALID_ARGUMENT", "The form uses a term from a form on another grid");
    }
    if (by.length > this.degreeOf(source as DataSource, outside)) return 0;
    requireSecondOrder(by);
    return leaf;
  }
}

export function requireSecondOrder(by: readonly number[]): void {
  if (by.length <= 2) return;
  const message = "The form needs a third derivative of a function or of the geometry, and only two are known";
  throw new CurvedError(
    "NOT_DIFFERENTIABLE",
    `${message}. Integrate by parts, or make the gradient a field of its own`,
  );
}
