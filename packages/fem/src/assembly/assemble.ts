import { CurvedError, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { runtimeInfo } from "@curved/linalg";
import { Workspace } from "@curved/linalg/internal";
import { type Functional, type LinearForm, type TracedIntegral, trace } from "../form/form.js";
import { library } from "../generated/kernels.js";
import { refusePlace } from "./options.js";
import { geometryFor, requireSpace, type Space } from "./space.js";
import { type Traversal, traverse } from "./traverse.js";

export interface AssemblyOptions {
  /** The degree of the quadrature rules. Default: twice the order of the space, plus 2. */
  degree?: number;
  /** The geometry to integrate on, if it is not the space's grid: one with the same elements. */
  grid?: Grid;
}

/** Checks the arguments of an assembly, and fills in the defaults. */
export function settle(space: Space, { degree, grid }: AssemblyOptions): Required<AssemblyOptions> {
  requireSpace(space);
  return { degree: degree ?? 2 * space.order + 2, grid: geometryFor(space, grid) };
}

/** Below this many elements, waking another thread costs more than it saves. */
const PARALLEL_ELEMENTS = 8192;
/** A larger memory is not kept for the next call. */
const KEPT_BYTES = 2 ** 25;
const idleWorkspaces = new Map<number, Workspace>();

/** Integrates without a matrix, in a memory that such calls share. A callback that integrates gets another. */
export function collect(integrals: readonly TracedIntegral[], traversal: Traversal): void {
  for (const integral of integrals) {
    const threads = (integral.slots?.length ?? integral.grid.size()) < PARALLEL_ELEMENTS ? 1 : runtimeInfo().threads;
    const workspace = idleWorkspaces.get(threads) ?? new Workspace(threads, [library]);
    idleWorkspaces.delete(threads);
    traverse(workspace, integral, traversal);
    if (workspace.memory.buffer.byteLength <= KEPT_BYTES) idleWorkspaces.set(threads, workspace);
  }
}

/** The values of a linear form at the basis functions, numbered like the coefficients of the space. */
export function assembleVector(space: LagrangeSpace, form: LinearForm, options: AssemblyOptions = {}): Float64Array {
  refusePlace(options);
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
  refusePlace(options);
  requireOptions("assembleScalar", options, ["degree"]);
  const { degree = 2 * (grid.order ?? 3) + 4 } = options;
  const total = new Float64Array(1);
  const sink = (_: number, values: Float64Array): void => {
    total[0] += values[0];
  };
  collect(trace(grid, form, 0, 1, degree), { product: "integral", sink });
  return total[0];
}
