import { type FileFormat, type InputFile, openSource } from "@curved/bytes";
import type { GridFromMeshOptions, GridSeries, MeshGrid } from "@curved/functions";
import { CurvedGrid, type Grid } from "@curved/grid";
import type { GmshTags } from "@curved/io-gmsh4";
import { printWarning, showProgress } from "@curved/terminal";
import { type ReadFlags, usageError } from "../flags.js";
import { onlyStep, type Series, type Snapshot, single } from "./series.js";
import { fieldsAsTags } from "./tags.js";

function snapshotOf({ grid, pointData, cellData, warnings }: MeshGrid, tags?: Partial<GmshTags>): Snapshot {
  // The readers speak to programmers.
  for (const warning of warnings) printWarning(warning.replace("the option orient", "curved convert --orient"));
  return fieldsAsTags({ grid, pointData, cellData, tags });
}

async function readAny(file: InputFile, options: GridFromMeshOptions): Promise<GridSeries & Partial<GmshTags>> {
  const format = file.format();
  if (format === "gmsh") return (await import("@curved/io-gmsh4")).readGmsh(file, options);
  if (format === "vtk") return (await import("@curved/io-vtk")).readVtk(file, options);
  return { ...(await (await import("@curved/io-scan")).readScan(file, options)), steps: [] };
}

async function wholeSeries(file: InputFile, options: GridFromMeshOptions): Promise<Series> {
  const { name } = file;
  const whole = await readAny(file, options);
  const { steps, entityTags, partitions, ghosts, periodicLinks } = whole;
  const tags = entityTags && { entityTags, partitions, ghosts, periodicLinks };
  const first = snapshotOf(whole, tags);
  if (steps.length < 2) return single(name, first, steps[0]?.time);
  return {
    name,
    times: steps.map(({ time }) => time),
    steady: file.format() === "gmsh",
    read: async (step) => (step === 0 ? first : snapshotOf(await steps[step].read(), tags)),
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
  const { grid: whole } = await series.read(0);
  const grid = whole.dimension === worldDimension ? plainest(whole).boundary() : plainest(whole);
  if (grid.order === 1) return grid;
  const levels = Math.max(0, Math.min(4, Math.floor(Math.log2(2 ** 20 / grid.size()) / grid.dimension)));

  return new CurvedGrid(grid.refined(levels), (x) => x, { order: 1 });
}
