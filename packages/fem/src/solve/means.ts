// The option zeroMean: constants that a matrix leaves open, and that a mean of 0 settles.
import { CurvedError } from "@curved/core";
import type { Grid } from "@curved/grid";
import { assembleVector } from "../assembly/assemble.js";
import { inner } from "../form/term.js";
import { type Field, fieldNamed, type Layout } from "../space/layout.js";
import { geometryOf } from "../space/positions.js";

/** `true` for a `LagrangeSpace`, and the names of fields for a `MixedSpace`. */
export type ZeroMean = boolean | string | readonly string[];

/** Dirichlet values whose flux is unbalanced by more than this share are wrong, and not just interpolated. */
const NOTABLE_IMBALANCE = 1e-2;

/** The components whose means are to be 0. */
export class Means {
  /** Among those of all fields. */
  readonly components: number[];
  /** The integral of each basis function of these components. */
  readonly masses: Float64Array;
  readonly #fields: Field[];

  private constructor(layout: Layout, fields: Field[], grid: Grid) {
    this.#fields = fields;
    this.components = fields.flatMap(({ space, firstComponent }) =>
      Array.from({ length: space.components }, (_, c) => firstComponent + c),
    );
    this.masses = new Float64Array(layout.size);
    for (const field of fields) {
      const ones = new Array(field.space.components).fill(1);
      this.masses.set(
        assembleVector(field.space, (v) => inner(v, ones), { grid: geometryOf(field, grid) }),
        field.offset,
      );
    }
  }

  /** Undefined if none is asked for. `fixed` are the unknowns with a Dirichlet condition. */
  static of(layout: Layout, option: ZeroMean | undefined, grid: Grid, fixed: Int32Array): Means | undefined {
    const names = typeof option === "string" || Array.isArray(option) ? [option].flat() : option ? [undefined] : [];
    const fields = [...new Set(names)].map((name) => fieldNamed(layout, name, "zeroMean"));
    for (const { name, offset, space } of fields) {
      if (!fixed.some((k) => k >= offset && k < offset + space.size)) continue;
      const which = name === undefined ? "" : ` in the field "${name}"`;
      throw new CurvedError("INVALID_ARGUMENT", `zeroMean and a Dirichlet condition exclude each other${which}`);
    }
    return fields.length > 0 ? new Means(layout, fields, grid) : undefined;
  }

  /** The first unknown of each component. */
  get firstUnknowns(): number[] {
    return this.#fields.flatMap(({ space, offset }) => Array.from({ length: space.components }, (_, c) => offset + c));
  }

  /** Takes the mean from a function. */
  center(coefficients: Float64Array): Float64Array {
    this.#forComponents((first, end, step) => {
      let [integral, measure] = [0, 0];
      for (let k = first; k < end; k += step) {
        integral += this.masses[k] * coefficients[k];
        measure += this.masses[k];
      }
      for (let k = first; k < end; k += step) coefficients[k] -= integral / measure;
    });
    return coefficients;
  }

  /** Takes the mean from a load. Returns the largest share that it had of a component's terms, if they are `sizes`. */
  balance(load: Float64Array, sizes: Float64Array = load): number {
    let share = 0;
    this.#forComponents((first, end, step) => {
      let [total, measure, size] = [0, 0, 0];
      for (let k = first; k < end; k += step) {
        total += load[k];
        measure += this.masses[k];
        size += Math.abs(sizes[k]);
      }
      for (let k = first; k < end; k += step) load[k] -= (total / measure) * this.masses[k];
      share = Math.max(share, Math.abs(total) / size || 0);
    });
    return share;
  }

  /** A warning if a residual has a notable mean for its terms, which Dirichlet values of another field can give it. */
  imbalanceWarnings(residual: Float64Array, sizes: Float64Array): string[] {
    const share = this.balance(residual.slice(), sizes);
    if (share <= NOTABLE_IMBALANCE) return [];
    return [
      `The Dirichlet values do not balance the equations of ${this.#names()}, by a share of ${share.toPrecision(2)}, as when more flows in than out. zeroMean has spread the difference over the grid, so the result solves another problem.`,
    ];
  }

  /** A warning unless the matrix leaves the constants of all components `open`. */
  needlessWarnings(open: readonly number[]): string[] {
    const settled = this.components.filter((c) => !open.includes(c));
    if (settled.length === 0) return [];
    const some = ` in ${settled.length > 1 ? "the components" : "component"} ${settled.join(", ")}`;
    const which = this.#fields[0].name !== undefined ? ` in ${this.#names(settled)}` : open.length === 0 ? "" : some;
    const effect =
      "It has taken the mean from the load and from the solution all the same, so the result solves another problem";
    return [`The matrix leaves no constant open${which}, so zeroMean is not needed for that. ${effect}.`];
  }

  #names(components: readonly number[] = this.components): string {
    return this.#fields
      .filter(({ space, firstComponent }) =>
        components.some((c) => c >= firstComponent && c < firstComponent + space.components),
      )
      .map(({ name }) => `the field "${name}"`)
      .join(" and ");
  }

  #forComponents(visit: (first: number, end: number, step: number) => void): void {
    for (const { space, offset } of this.#fields)
      for (let c = 0; c < space.components; c++) visit(offset + c, offset + space.size, space.components);
  }
}
