import { CurvedError } from "@curved/core";
import type { Grid } from "@curved/grid";
import { DiscreteGridViewFunction } from "./discrete-grid-view-function.js";
import { LagrangeSpace } from "./lagrange-space.js";

/** Spaces by the names of their fields. */
export type Fields = Readonly<Record<string, LagrangeSpace>>;

/** A function for each field. */
export type FieldFunctions<Named extends Fields> = { readonly [Name in keyof Named]: DiscreteGridViewFunction };

/**
 * The product of named spaces, such as velocity and pressure. Each is on one grid, or on faces of it: `grid.boundary()`
 * or `grid.subGrid(group)`. The coefficients of the fields follow each other, in the order of their names.
 *
 * @example
 * const space = new MixedSpace({
 *   u: new LagrangeSpace(grid, { order: 2, components: 3 }),
 *   p: new LagrangeSpace(grid, { order: 1 }),
 * });
 */
export class MixedSpace<Named extends Fields = Fields> {
  readonly fields: Named;
  /** The grid of the first field of the highest dimension. Forms are integrated on it. */
  readonly grid: Grid;
  /** The first coefficient of each field. */
  readonly offsets: { readonly [Name in keyof Named]: number };
  /** The number of coefficients. */
  readonly size: number;

  constructor(fields: Named) {
    const named = Object.entries(fields ?? {});
    if (Array.isArray(fields) || named.length === 0 || !named.every(([, space]) => space instanceof LagrangeSpace)) {
      const message =
        "A MixedSpace needs spaces by name, such as { u: new LagrangeSpace(grid), p: new LagrangeSpace(grid) }";
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
    const grid = named.map(([, space]) => space.grid).reduce((a, b) => (b.dimension > a.dimension ? b : a));
    const offsets: Record<string, number> = {};
    let size = 0;
    for (const [name, space] of named) {
      const { topology, dimension, referenceGrid } = space.grid;
      const isOnFaces = dimension === grid.dimension - 1 && referenceGrid.parentLink?.grid.topology === grid.topology;
      if (topology !== grid.topology && !isOnFaces) {
        const message = `The field "${name}" is on another grid. Put all fields on one grid, or on its boundary() or a subGrid() of its faces, taken after refining`;
        throw new CurvedError("INVALID_ARGUMENT", message);
      }
      offsets[name] = size;
      size += space.size;
    }
    this.fields = { ...fields };
    this.grid = grid;
    this.offsets = offsets as this["offsets"];
    this.size = size;
  }

  /** The function of each field. They share the coefficients, which are not copied. Default: zeros. */
  split(coefficients: Float64Array = new Float64Array(this.size)): FieldFunctions<Named> {
    if (!(coefficients instanceof Float64Array) || coefficients.length !== this.size) {
      throw new CurvedError("DIMENSION_MISMATCH", `The space needs a Float64Array of ${this.size} coefficients`);
    }
    const functions = Object.entries(this.fields).map(([name, space]) => {
      const own = coefficients.subarray(this.offsets[name], this.offsets[name] + space.size);
      return [name, new DiscreteGridViewFunction(space, own)];
    });
    return Object.fromEntries(functions);
  }
}
