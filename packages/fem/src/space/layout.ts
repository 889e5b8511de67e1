import { CurvedError } from "@curved/core";
import { DiscreteGridViewFunction, type FieldFunctions, LagrangeSpace, MixedSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { FaceNodes } from "./face-nodes.js";

/** What a form can be assembled on. */
export type Space = LagrangeSpace | MixedSpace;

/** A function of a space: for a mixed one, a function for each field. */
export type Solution<Of extends Space> =
  Of extends MixedSpace<infer Named> ? FieldFunctions<Named> : DiscreteGridViewFunction;

export interface Field {
  /** Undefined for the only field of a `LagrangeSpace`. */
  readonly name: string | undefined;
  readonly space: LagrangeSpace;
  /** Its first unknown. */
  readonly offset: number;
  /** Its first among the components of all fields. */
  readonly firstComponent: number;
  /** If it is on faces of the grid. */
  readonly faces: FaceNodes | undefined;
}

/** Any space as a list of fields. A matrix has a block for each node of a plain space, and single entries for a mixed one. */
export interface Layout {
  readonly space: Space;
  readonly grid: Grid;
  readonly fields: readonly Field[];
  readonly isMixed: boolean;
  /** The highest of the fields. */
  readonly order: number;
  readonly size: number;
  readonly blockSize: number;
}

export function layoutOf(space: Space): Layout {
  if (!(space instanceof LagrangeSpace || space instanceof MixedSpace)) {
    throw new CurvedError("INVALID_ARGUMENT", "Assembly needs a new LagrangeSpace(grid, { order }) or a MixedSpace");
  }
  const { grid, size } = space;
  if (space instanceof LagrangeSpace) {
    const fields = [{ name: undefined, space, offset: 0, firstComponent: 0, faces: undefined }];
    return { space, grid, fields, isMixed: false, order: space.order, size, blockSize: space.components };
  }
  let components = 0;
  const fields = Object.entries(space.fields).map(([name, own]): Field => {
    const faces = own.grid.topology === grid.topology ? undefined : FaceNodes.of(own);
    components += own.components;
    return { name, space: own, offset: space.offsets[name], firstComponent: components - own.components, faces };
  });
  const order = Math.max(...fields.map((field) => field.space.order));
  return { space, grid, fields, isMixed: true, order, size, blockSize: 1 };
}

/** The field that an option names. `what` is that option. */
export function fieldNamed({ fields, isMixed }: Layout, name: unknown, what: string): Field {
  const field = fields.find((own) => own.name === name);
  if (field) return field;
  const names = fields.map((own) => `"${own.name}"`).join(", ");
  const fault = isMixed
    ? `needs one of the fields ${names}${typeof name === "string" ? `, not "${name}"` : ""}`
    : `names the field "${name}", and only a MixedSpace has fields`;
  throw new CurvedError("INVALID_ARGUMENT", `${what} ${fault}`);
}

/** The function or functions with these coefficients, which are kept. */
export function solutionOf<Of extends Space>(space: Of, coefficients: Float64Array): Solution<Of> {
  return (
    space instanceof MixedSpace ? space.split(coefficients) : new DiscreteGridViewFunction(space, coefficients)
  ) as Solution<Of>;
}

/** For each unknown, its number among the components of all fields. */
export function componentLabels({ fields, size }: Layout): Int32Array {
  const labels = new Int32Array(size);
  for (const { space, offset, firstComponent } of fields) {
    const { components, size: count } = space;
    for (let k = 0; k < count; k++) labels[offset + k] = firstComponent + (k % components);
  }
  return labels;
}
