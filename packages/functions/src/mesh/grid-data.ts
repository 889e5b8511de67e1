import { CurvedError } from "@curved/core";
import { type Grid, type GridFunction, type GridFunctionLike, toGridFunction } from "@curved/grid";
import { CellFunction } from "../cell-function.js";
import { DiscreteGridViewFunction } from "../discrete-grid-view-function.js";
import { LagrangeSpace } from "../lagrange-space.js";

/** A field to write: a function of the curved position, a grid function, or a flat array of values. */
export type FieldSource = GridFunctionLike | ArrayLike<number>;

/** The fields to write with a grid, by name. */
export interface GridData {
  /** Sampled at the nodes. An array has values for the nodes of `new LagrangeSpace(grid)`, or else for the vertices. */
  pointData?: Readonly<Record<string, FieldSource>>;
  /** Sampled at the elements' centres. An array has values for the elements. */
  cellData?: Readonly<Record<string, FieldSource>>;
}

/** Runs a step for one field, and names that field in its errors. */
export function forField<T>(name: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    if (!(cause instanceof CurvedError)) throw cause;
    throw new CurvedError(cause.code, `Field ${JSON.stringify(name)}: ${cause.message}`, { cause });
  }
}

function nodalFunction(grid: Grid, values: Float64Array): GridFunction {
  const counts = [...new Set([grid.order ?? 1, 1])].map((order) => new LagrangeSpace(grid, { order }));
  const space = counts.find(({ nodeCount }) => values.length > 0 && values.length % nodeCount === 0);
  if (!space) {
    const nodes = counts
      .map(({ nodeCount, order }) => `${nodeCount} ${order === 1 ? "vertices" : "nodes"}`)
      .join(" or ");
    throw new CurvedError("DIMENSION_MISMATCH", `${values.length} values do not divide among ${nodes}`);
  }
  const components = values.length / space.nodeCount;
  return new DiscreteGridViewFunction(new LagrangeSpace(grid, { order: space.order, components }), values);
}

/** The fields as grid functions. */
export function fieldFunctions(grid: Grid, data: GridData, kind: keyof GridData): [string, GridFunction][] {
  const fields = data[kind] ?? {};
  if (typeof fields !== "object" || Symbol.iterator in fields || typeof fields.localFunction === "function") {
    throw new CurvedError("INVALID_ARGUMENT", `Give ${kind} as an object of named fields: { ${kind}: { u } }`);
  }
  return Object.entries(fields).map(([name, source]) =>
    forField(name, () => {
      if (!(typeof source === "object" && source !== null && "length" in source)) return [name, toGridFunction(source)];
      const values = Array.isArray(source) ? Float64Array.from(source.flat(2)) : new Float64Array(source);
      return [name, kind === "cellData" ? new CellFunction(grid, values) : nodalFunction(grid, values)];
    }),
  );
}
