import { CurvedError, formatPoint } from "@curved/core";
import type { Mapping, Point } from "@curved/geometry";
import { JET } from "../jet.js";
import { differences, stepFor } from "./differences.js";

type Tensor = (x: Point) => ArrayLike<number>;

/** A level set function that is given as code. The derivatives that it lacks come from differences. */
export class CallableLevelSet {
  /** The known derivatives by order, flattened. */
  readonly #known: Tensor[];
  readonly #values = new Float64Array(JET[4]);

  constructor(psi: Mapping, gradient?: Mapping) {
    this.#known = [(x) => psi.evaluate(x)];
    const jacobian = psi.jacobian?.bind(psi);
    const first: Tensor | undefined = gradient?.evaluate.bind(gradient) ?? (jacobian && ((x) => jacobian(x).flat()));
    const second = gradient?.jacobian?.bind(gradient) ?? psi.hessian?.bind(psi);
    if (first) this.#known.push(first);
    if (first && second) this.#known.push((x) => second(x).flat(2));
  }

  /** The jet up to an order. The next call overwrites it. */
  derivatives(x: Point, order: number): Float64Array {
    const step = order < this.#known.length ? 0 : stepFor((y) => this.#tensor(y, 0, 0)[0], x);
    const values = this.#values.fill(0, 0, JET[order + 1]);
    for (let level = 0; level <= order; level++) {
      const tensor = this.#tensor(x, level, step);
      // The digits of an index are its axes: in base 2 in the plane, and in base 3 in the buffer.
      for (let k = 0; k < tensor.length; k++) {
        values[JET[level] + (x.length === 3 ? k : (k & 1) + 3 * ((k >> 1) & 1) + 9 * (k >> 2))] = tensor[k];
      }
    }
    return values;
  }

  #tensor(x: Point, order: number, step: number): ArrayLike<number> {
    if (order >= this.#known.length) return differences((y) => this.#tensor(y, order - 1, step), x, step);
    const tensor = this.#known[order](x);
    if (tensor.length === (order === 0 ? 1 : x.length ** order)) return tensor;
    const what = `The ${["value", "gradient", "hessian"][order]} of the level set at ${formatPoint(x)}`;
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `${what} has ${tensor.length} components, and needs ${x.length ** order}`,
    );
  }
}
