import { CurvedError } from "@curved/core";
import {
  CellFunction,
  DiscreteGridViewFunction,
  type FieldSource,
  interpolate,
  LagrangeSpace,
} from "@curved/functions";
import type { Grid, ReferenceGrid } from "@curved/grid";
import type { Output } from "./formats.js";
import type { GridStep, Snapshot, WriteGridOptions } from "./options.js";

/** What is written: one step or more, each made when it is needed. A lone step may have no time. */
export interface Series {
  times: (number | undefined)[];
  read(step: number): Promise<Snapshot>;
}

function derivesFrom(grid: Grid, { topology }: Grid): boolean {
  let own: ReferenceGrid | undefined = grid.referenceGrid;
  while (own && own.topology !== topology) own = own.parentLink?.grid;
  return own !== undefined;
}

/** The steps of the options. `grid` takes the place of the first step's grid, wherever a step has that. */
export function seriesOf(grid: Grid, { steps = [], time, pointData, cellData }: WriteGridOptions): Series {
  if (!Array.isArray(steps) || steps.some((step) => !Number.isFinite(step?.time))) {
    throw new CurvedError("INVALID_ARGUMENT", "Give the option steps as a list of { time, pointData, cellData }");
  }
  if (steps.length === 0) return { times: [time], read: async () => ({ grid, pointData, cellData }) };
  const contentOf = async (step: GridStep): Promise<Partial<Snapshot>> => ("read" in step ? step.read() : step);
  let opened: Promise<Partial<Snapshot>> | undefined;
  return {
    times: steps.map((step) => step.time),
    async read(step) {
      opened ??= contentOf(steps[0]);
      const first = await opened;
      const own = step === 0 ? first : await contentOf(steps[step]);
      const isReplaced = first.grid !== undefined && first.grid !== grid && derivesFrom(grid, first.grid);
      if (isReplaced && own.grid && own.grid !== first.grid) {
        const advice = "Change the grid of each step, or leave out the option steps";
        throw new CurvedError(
          "INVALID_ARGUMENT",
          `The grid comes from step 0, but step ${step} has another. ${advice}`,
        );
      }
      // Fields beside the steps hold at all times, unless they only repeat those of the first step.
      const fields = (given: Snapshot["pointData"], kind: "pointData" | "cellData"): Snapshot["pointData"] => ({
        ...Object.fromEntries(Object.entries(given ?? {}).filter(([name, f]) => first[kind]?.[name] !== f)),
        ...own[kind],
      });
      return {
        grid: isReplaced ? grid : (own.grid ?? grid),
        pointData: fields(pointData, "pointData"),
        cellData: fields(cellData, "cellData"),
      };
    },
  };
}

/** The first step, with a warning if there are more. `reason` says what keeps them out of the file. */
export function firstStep({ series: { times, read }, warnings }: Output, reason: string = ""): Promise<Snapshot> {
  if (times.length > 1) {
    const loss = `There are ${times.length} time steps${reason}, and the file gets only step 0 (time ${times[0]})`;
    warnings.push(`${loss}. Read another with the option step, or write a .pvd file`);
  }
  return read(0);
}

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i === a.length && i === b.length;
}

/** A field of `own`, or of a grid that it was derived from, on another grid with the same elements. */
function movedTo(grid: Grid, own: Grid, field: FieldSource): FieldSource {
  if (!(field instanceof CellFunction || field instanceof DiscreteGridViewFunction)) return field;
  let [from, to]: (Grid | undefined)[] = [own, grid];
  while (from && from.topology !== field.grid.topology) [from, to] = [from.parent, to?.parent];
  if (!from || !to) return field;
  if (field instanceof CellFunction) return new CellFunction(to, field.coefficients);
  const { order, components, continuous } = field.space;
  return new DiscreteGridViewFunction(new LagrangeSpace(to, { order, components, continuous }), field.coefficients);
}

function nodesOf(grid: Grid): Float64Array {
  return interpolate(grid, (x) => x, { order: grid.order ?? 1 }).coefficients;
}

/** All steps on the grid of the first, or undefined if their elements differ. */
export async function onOneGrid({ series, warnings, onProgress }: Output): Promise<Snapshot[] | undefined> {
  const { grid } = await series.read(0);
  const steps: Snapshot[] = [];
  let moves = false;
  for (const step of series.times.keys()) {
    onProgress?.("Reading the steps", step / series.times.length);
    const snapshot = await series.read(step);
    const own = snapshot.grid;
    if (own === grid) {
      steps.push(snapshot);
      continue;
    }
    const { types, corners } = own.topology;
    if (!areEqual(types, grid.topology.types) || !areEqual(corners, grid.topology.corners)) return undefined;
    moves ||= !areEqual(nodesOf(own), nodesOf(grid));
    const [pointData, cellData] = [snapshot.pointData, snapshot.cellData].map((fields = {}) =>
      Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, movedTo(grid, own, field)])),
    );
    steps.push({ grid, pointData, cellData });
  }
  if (moves) warnings.push("The grid moves, and the file holds one shape: all steps get that of step 0");
  return steps;
}
