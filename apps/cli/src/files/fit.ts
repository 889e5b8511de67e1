import { CellFunction, DiscreteGridViewFunction, LagrangeSpace } from "@curved/functions";
import type { CurvedGrid, Grid } from "@curved/grid";
import { printWarning, showProgress } from "@curved/terminal";
import { onlyStep, type Series, type Snapshot } from "./series.js";
import type { Target } from "./target.js";

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i === a.length && i === b.length;
}

function mapValues<Value>(record: Record<string, Value>, change: (value: Value) => Value): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

/** The same fields on another grid with the same elements. */
function movedTo(grid: Grid, { pointData, cellData, tags }: Snapshot): Snapshot {
  return {
    grid,
    tags,
    pointData: mapValues(
      pointData,
      ({ space: { order, components, continuous }, coefficients }) =>
        new DiscreteGridViewFunction(new LagrangeSpace(grid, { order, components, continuous }), coefficients),
    ),
    cellData: mapValues(cellData, ({ coefficients }) => new CellFunction(grid, coefficients)),
  };
}

function nodesOf(grid: Grid): Float64Array {
  return ((grid as CurvedGrid).parametrization as DiscreteGridViewFunction).coefficients;
}

/** All steps on the grid of the first, or undefined if their elements differ. */
async function onOneGrid(series: Series): Promise<Series | undefined> {
  const { grid } = await series.read(0);
  const steps: Snapshot[] = [];
  let moves = false;
  for (const step of series.times.keys()) {
    showProgress(`Reading ${series.name}`, step / series.times.length);
    const snapshot = await series.read(step);
    const { types, corners } = snapshot.grid.topology;
    if (!areEqual(types, grid.topology.types) || !areEqual(corners, grid.topology.corners)) return undefined;
    moves ||= !areEqual(nodesOf(snapshot.grid), nodesOf(grid));
    steps.push(movedTo(grid, snapshot));
  }
  if (moves) {
    printWarning(`The grid of ${series.name} moves, and a .msh file holds one shape: all steps get that of step 0`);
  }
  return { ...series, steady: true, read: async (step) => steps[step] };
}

/** As much of a time series as the target can hold, with a warning of the rest. */
export async function fitSeries(series: Series, { kind, path }: Target): Promise<Series> {
  const { name, times, steady } = series;
  if (times.length === 1 || kind === "pvd" || (kind === "gmsh" && steady)) return series;
  const shared = kind === "gmsh" ? await onOneGrid(series) : undefined;
  if (shared) return shared;
  const loss = `${name} has ${times.length} time steps${kind === "gmsh" ? " with different grids" : ""}`;
  printWarning(`${loss}, and ${path} gets only step 0 (time ${times[0]}). Choose with --step, or write a .pvd file`);
  return onlyStep(series, 0);
}
