import { type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import {
  type CellMesh,
  type GridFromMeshOptions,
  type GridSeries,
  gridFromMesh,
  type MeshGrid,
  type TimeStep,
} from "@curved/functions";
import { isLegacyFile } from "../legacy/read-legacy.js";
import { isParallel, legacyPieces, meshOf, piecesOf } from "./pieces.js";
import { leftOut, type Step, stepsOf } from "./series.js";
import { VtkFile } from "./vtk-file.js";
import { childrenOf } from "./xml.js";

export interface ReadVtkMeshOptions extends SourceOptions {
  /** The step of a time series, from 0; -1 is the last. Default 0. */
  step?: number;
}

export interface ReadVtkOptions extends ReadVtkMeshOptions, GridFromMeshOptions {}

function createGrid(input: InputFile, mesh: CellMesh, options: GridFromMeshOptions): MeshGrid {
  try {
    const { creator, worldDimension, weld, orient } = options;
    return gridFromMesh(mesh, { creator, worldDimension, weld, orient });
  } catch (error) {
    if (!(error instanceof CurvedError) || error.code === "INVALID_ARGUMENT") throw error;
    throw input.error(`${error.message}.`, undefined, error.code);
  }
}

function withWarnings(mesh: CellMesh, warnings: string[]): CellMesh {
  return { ...mesh, warnings: [...warnings, ...(mesh.warnings ?? [])] };
}

/** A step's mesh. If it turns out only now to have no cells, the last step that has some stands in. */
async function meshAt(steps: Step[], step: number): Promise<CellMesh> {
  const own = await steps[step].readMesh();
  for (let earlier = step - 1; own.blocks.length === 0 && earlier >= 0; earlier--) {
    const mesh = await steps[earlier].readMesh();
    const warning = `${steps[step].label} has no cells, so it repeats the step at time ${steps[earlier].time}`;
    if (mesh.blocks.length > 0) return withWarnings({ ...mesh, time: own.time }, [warning]);
  }
  return own;
}

async function open(
  source: Source | InputFile,
  options: ReadVtkOptions,
  inPlace: boolean = false,
): Promise<{ input: InputFile; mesh: CellMesh; steps: Step[]; index: number }> {
  const input = await openSource(source, { name: options.name, siblings: options.siblings });
  const file = isLegacyFile(input) ? undefined : new VtkFile(input);
  const { steps, warnings } = file ? await stepsOf(file) : { steps: [], warnings: [] };
  const { step = 0 } = options;
  for (;;) {
    const count = Math.max(steps.length, 1);
    requireInteger(`The step of ${input.name}`, step, -count, count - 1);
    if (steps.length === 0)
      return { input, steps, index: 0, mesh: meshOf(file ? await piecesOf(file) : legacyPieces(input, inPlace)) };
    const index = (step + count) % count;
    const mesh = await meshAt(steps, index);
    if (mesh.blocks.length > 0 || count === 1) return { input, steps, index, mesh: withWarnings(mesh, warnings) };
    warnings.push(leftOut(steps.shift() as Step));
  }
}

/** The step that is in memory. Made here, so that it holds on to no file. */
function stepOf(time: number, grid: MeshGrid): TimeStep {
  return { time, read: async () => grid };
}

/** Reads a `.vtu`, `.vtp`, `.pvtu`, `.pvtp` or legacy `.vtk` file, or one step of a `.pvd` file, as a grid with its fields. */
export async function readVtk(source: Source | InputFile, options: ReadVtkOptions = {}): Promise<GridSeries> {
  warnOfUnknownOptions("readVtk", options, ["step", "name", "siblings", "creator", "worldDimension", "weld", "orient"]);
  const { input, mesh, steps, index } = await open(source, options);
  const grid = createGrid(input, mesh, options);
  if (mesh.time === undefined) return { ...grid, steps: [] };
  const own = stepOf(mesh.time, grid);
  const lazy = ({ time }: Step, step: number): TimeStep =>
    step === index ? own : { time, read: async () => createGrid(input, await meshAt(steps, step), options) };
  return { ...grid, steps: steps.length > 0 ? steps.map(lazy) : [own] };
}

/** Like {@link readVtk}, but stops at the plain arrays of points, cells, groups and fields. */
export async function readVtkMesh(source: Source | InputFile, options: ReadVtkMeshOptions = {}): Promise<CellMesh> {
  warnOfUnknownOptions("readVtkMesh", options, ["step", "name", "siblings"]);
  // Nobody else has the bytes of a file that is loaded here. A grid would hold on to them, so it gets copies.
  return (await open(source, options, typeof source === "string" || source instanceof URL)).mesh;
}

/**
 * The files that a `.pvd` or `.pvtu` needs, by their paths from its folder, as the option `siblings` is asked for
 * them. Only those that are named `.pvtu` or `.pvtp` are opened.
 */
export async function vtkReferences(source: Source | InputFile, options: SourceOptions = {}): Promise<string[]> {
  warnOfUnknownOptions("vtkReferences", options, ["name", "siblings"]);
  const listed = (file: VtkFile): string[] =>
    (file.type === "Collection"
      ? childrenOf(file.dataSet, "DataSet")
      : isParallel(file)
        ? childrenOf(file.dataSet, "Piece")
        : []
    )
      .flatMap(({ attributes }) => attributes.get(file.type === "Collection" ? "file" : "Source") ?? [])
      .map((path) => path.replaceAll("\\", "/").replace(/^(?:\.\/)+/, ""));
  const input = await openSource(source, { name: options.name, siblings: options.siblings });
  if (isLegacyFile(input)) return [];
  const file = new VtkFile(input);
  const paths = new Set(listed(file));
  for (const path of file.type === "Collection" ? [...paths] : []) {
    if (!/\.pvt[up]$/i.test(path)) continue;
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    for (const piece of listed(new VtkFile(await file.input.sibling(path)))) paths.add(folder + piece);
  }
  return [...paths];
}
