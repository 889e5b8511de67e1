import { type FileFormat, type InputFile, openSource } from "@curved/bytes";
import type { GridFromMeshOptions, MeshGrid } from "@curved/functions";
import { CurvedGrid, type Grid } from "@curved/grid";
import type { GmshGrid } from "@curved/io-gmsh4";
import { printWarning, showProgress } from "@curved/terminal";
import { type ReadFlags, usageError } from "../flags.js";
import { onlyStep, type Series, type Snapshot, single } from "./series.js";
import { fieldsAsTags } from "./tags.js";

function snapshotOf({ grid, pointData, cellData, warnings }: MeshGrid): Snapshot {
  // The readers speak to programmers.
  for (const warning of warnings) printWarning(warning.replace("the option orient", "curved convert --orient"));
  return fieldsAsTags({ grid, pointData, cellData });
}

/** The fields that only one step has. They hold at all times. */
function timeless<Field>(steps: Record<string, Field>[]): Record<string, Field> {
  const entries = steps.flatMap((fields) => Object.entries(fields));
  const counts = new Map<string, number>();
  for (const [name] of entries) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries(entries.filter(([name]) => counts.get(name) === 1));
}

function gmshSeries(name: string, read: GmshGrid): Series {
  const { steps, entityTags, partitions, ghosts, periodicLinks } = read;
  const whole = { ...snapshotOf(read), tags: { entityTags, partitions, ghosts, periodicLinks } };
  if (steps.length < 2) return single(name, whole, steps[0]?.time);
  const pointData = timeless(steps.map((step) => step.pointData));
  const cellData = timeless(steps.map((step) => step.cellData));
  const at = (step: number): Snapshot => ({
    ...whole,
    pointData: { ...pointData, ...steps[step].pointData },
    cellData: { ...cellData, ...steps[step].cellData },
  });
  const times = steps.map(({ time }) => time);
  return { name, times, main: times.length - 1, steady: true, read: async (step) => at(step) };
}

async function wholeSeries(file: InputFile, options: GridFromMeshOptions): Promise<Series> {
  const { name } = file;
  const format = file.format();
  if (format === "gmsh") return gmshSeries(name, await (await import("@curved/io-gmsh4")).readGmsh(file, options));
  if (format !== "vtk")
    return single(name, snapshotOf(await (await import("@curved/io-scan")).readScan(file, options)));
  const { steps, ...read } = await (await import("@curved/io-vtk")).readVtk(file, options);
  const first = snapshotOf(read);
  if (steps.length < 2) return single(name, first, steps[0]?.time);
  const times = steps.map(({ time }) => time);
  return {
    name,
    times,
    main: 0,
    steady: false,
    read: async (step) => (step ? snapshotOf(await steps[step].read()) : first),
  };
}

export async function openFile(path: string): Promise<InputFile> {
  showProgress(`Reading ${path}`, 0);
  return openSource(path);
}

/** Reads a file of any format, told by its content, and prints the reader's warnings. */
export async function readSeries(
  source: string | InputFile,
  flags: ReadFlags = {},
): Promise<Series & { format: FileFormat }> {
  const file = typeof source === "string" ? await openFile(source) : source;
  const { step, orient, worldDimension } = flags;
  const series = await wholeSeries(file, { orient, worldDimension });
  const count = series.times.length;
  if (step !== undefined && (step >= count || step < -count)) {
    throw usageError(
      `${file.name} has no step ${step}: ${count > 1 ? `its steps are 0 to ${count - 1}` : "it is no time series"}`,
    );
  }
  return { ...(step === undefined ? series : onlyStep(series, (step + count) % count)), format: file.format() };
}

/** The flat grid where that is the same, since it refines and samples faster. */
export function plainest(grid: Grid): Grid {
  return grid.order === 1 ? grid.referenceGrid : grid;
}

/** The file of `--surface` as flat elements. Curved ones are subdivided, up to about a million. */
export async function readSurface(path: string, worldDimension: number): Promise<Grid> {
  const series = await readSeries(path, { worldDimension });
  const { grid: whole } = await series.read(series.main);
  const grid = whole.dimension === worldDimension ? plainest(whole).boundary() : plainest(whole);
  if (grid.order === 1) return grid;
  const levels = Math.max(0, Math.min(4, Math.floor(Math.log2(2 ** 20 / grid.size()) / grid.dimension)));

  return new CurvedGrid(grid.refined(levels), (x) => x, { order: 1 });
}
