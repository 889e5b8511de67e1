import { CurvedError, requireOptions } from "@curved/core";
import { CellFunction } from "@curved/functions";
import type { EntityTable, Grid } from "@curved/grid";
import { runtimeInfo } from "@curved/linalg";
import { Workspace } from "@curved/linalg/internal";
import { type Functional, type LinearForm, type TracedIntegral, trace } from "../form/form.js";
import { library } from "../generated/kernels.js";
import { type Layout, layoutOf, type Space } from "../space/layout.js";
import { geometryFor } from "../space/positions.js";
import { refusePlace } from "./options.js";
import type { Collector } from "./pipeline.js";
import { type Traversal, traverse } from "./traverse.js";

export interface AssemblyOptions {
  /** The degree of the quadrature rules. Default: twice the order of the space, plus 2. */
  degree?: number;
  /** The geometry to integrate on, if it is not the space's grid: one with the same elements. */
  grid?: Grid;
}

/** Checks the arguments of an assembly, and fills in the defaults. */
export function settle(
  space: Pick<Layout, "grid" | "order">,
  { degree, grid }: AssemblyOptions,
): Required<AssemblyOptions> {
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
export function assembleVector<Of extends Space>(
  space: Of,
  form: LinearForm<Of>,
  options: AssemblyOptions = {},
): Float64Array {
  refusePlace(options);
  requireOptions("assembleVector", options, ["degree", "grid"]);
  const layout = layoutOf(space);
  const { grid, degree } = settle(layout, options);
  const { blockSize } = layout;
  const vector = new Float64Array(space.size);
  const sink: Collector = (values, _, rows, first) => {
    for (let n = first, k = 0; k < values.length; n++) {
      for (let c = 0; c < blockSize; c++) vector[rows[n] * blockSize + c] += values[k++];
    }
  };
  collect(trace(grid, form, degree, { layout, roles: ["test"] }), { product: "vector", layout, sink });
  return vector;
}

function traceFunctional(
  what: string,
  grid: Grid,
  form: Functional,
  options: Pick<AssemblyOptions, "degree">,
): TracedIntegral[] {
  if (!grid?.topology) throw new CurvedError("INVALID_ARGUMENT", `${what} needs a grid as its first argument`);
  refusePlace(options);
  requireOptions(what, options, ["degree"]);
  return trace(grid, form, options.degree ?? 2 * (grid.order ?? 3) + 4);
}

/** The value of a form without trial and test function, such as an energy. Default degree: twice the grid's order, plus 4. */
export function assembleScalar(grid: Grid, form: Functional, options: Pick<AssemblyOptions, "degree"> = {}): number {
  const total = new Float64Array(1);
  const sink: Collector = (values) => {
    total[0] += values[0];
  };
  collect(traceFunctional("assembleScalar", grid, form, options), { product: "integral", sink });
  return total[0];
}

/** Adds to each element an equal share of the totals of its sub-entities. */
function share({ indices, stride, size }: EntityTable, totals: Float64Array, cells: Float64Array): void {
  const counts = new Int32Array(size);
  for (let slot = 0; slot < indices.length; slot++) if (indices[slot] >= 0) counts[indices[slot]]++;
  for (let slot = 0; slot < indices.length; slot++) {
    if (indices[slot] >= 0) cells[Math.floor(slot / stride)] += totals[indices[slot]] / counts[indices[slot]];
  }
}

/**
 * Each element's share of what `assembleScalar` gives, such as an error indicator. The elements around a face, edge or
 * vertex share its integral equally, so an inner face gives half to each side.
 */
export function assembleCells(
  grid: Grid,
  form: Functional,
  options: Pick<AssemblyOptions, "degree"> = {},
): CellFunction {
  const integrals = traceFunctional("assembleCells", grid, form, options);
  const cells = new Float64Array(grid.size());
  for (const integral of integrals) {
    const table = integral.codim === 0 ? undefined : grid.topology.entities(integral.codim);
    const totals = table ? new Float64Array(table.size) : cells;
    const sink: Collector = (values, slot) => {
      totals[table ? table.indices[slot] : slot] += values[0];
    };
    collect([integral], { product: "integral", sink });
    if (table) share(table, totals, cells);
  }
  return new CellFunction(grid, cells);
}
