import { CurvedError } from "@curved/core";
import { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { type Functional, type LinearForm, type TracedIntegral, trace } from "../form/form.js";
import { requireOptions } from "../options.js";
import { Engine } from "../runtime/engine.js";
import { runtimeInfo } from "../runtime/settings.js";
import { type Traversal, traverse } from "./traverse.js";

export interface AssemblyOptions {
  /** The degree of the quadrature rules. Default: twice the order of the space, plus 2. */
  degree?: number;
  /** The geometry to integrate on, if it is not the space's grid: one with the same elements. */
  grid?: Grid;
}

/** Checks the arguments of an assembly, and fills in the defaults. */
export function settle(space: LagrangeSpace, { degree, grid }: AssemblyOptions): Required<AssemblyOptions> {
  if (!(space instanceof LagrangeSpace)) {
    throw new CurvedError("INVALID_ARGUMENT", "Assembly needs a new LagrangeSpace(grid, { order })");
  }
  if (grid && grid.topology !== space.grid.topology) {
    throw new CurvedError("INVALID_ARGUMENT", "The grid to integrate on must have the elements of the space's grid");
  }
  return { degree: degree ?? 2 * space.order + 2, grid: grid ?? space.grid };
}

/** Below this many elements, waking another thread costs more than it saves. */
const PARALLEL_ELEMENTS = 8192;
/** A larger memory is not kept for the next call. */
const KEPT_BYTES = 2 ** 25;
const idleEngines = new Map<number, Engine>();

/** Integrates without a matrix, in a memory that such calls share. A callback that integrates gets another. */
export function collect(integrals: readonly TracedIntegral[], traversal: Traversal): void {
  for (const integral of integrals) {
    const threads = (integral.slots?.length ?? integral.grid.size()) < PARALLEL_ELEMENTS ? 1 : runtimeInfo().threads;
    const engine = idleEngines.get(threads) ?? new Engine(threads);
    idleEngines.delete(threads);
    traverse(engine, integral, traversal);
    if (engine.memory.buffer.byteLength <= KEPT_BYTES) idleEngines.set(threads, engine);
  }
}

/** The values of a linear form at the basis functions, numbered like the coefficients of the space. */
export function assembleVector(space: LagrangeSpace, form: LinearForm, options: AssemblyOptions = {}): Float64Array {
  requireOptions("assembleVector", options, ["degree", "grid"]);
  const { grid, degree } = settle(space, options);
  const { nodes, offsets, components } = space;
  const vector = new Float64Array(space.size);
  const sink = (element: number, values: Float64Array): void => {
    for (let n = offsets[element], k = 0; k < values.length; n++) {
      for (let c = 0; c < components; c++) vector[nodes[n] * components + c] += values[k++];
    }
  };
  collect(trace(grid, form, 1, components, degree), { product: "vector", space, sink });
  return vector;
}

/** The value of a form without trial and test function, such as an energy. Default degree: twice the grid's order, plus 4. */
export function assembleScalar(grid: Grid, form: Functional, options: Pick<AssemblyOptions, "degree"> = {}): number {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", "assembleScalar needs a grid as its first argument");
  requireOptions("assembleScalar", options, ["degree"]);
  const { degree = 2 * (grid.order ?? 3) + 4 } = options;
  const total = new Float64Array(1);
  const sink = (_: number, values: Float64Array): void => {
    total[0] += values[0];
  };
  collect(trace(grid, form, 0, 1, degree), { product: "integral", sink });
  return total[0];
}
