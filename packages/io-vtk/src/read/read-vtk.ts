import { type InputFile, openSource, quote, type Source, type SourceOptions } from "@curved/bytes";
import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import {
  type CellMesh,
  type GridFromMeshOptions,
  type GridSeries,
  gridFromMesh,
  type MeshGrid,
  type TimeStep,
} from "@curved/functions";
import { readFieldData } from "./bookkeeping.js";
import { copiesCoincide, mergePieces } from "./merge.js";
import { readPiece } from "./read-piece.js";
import { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

export interface ReadVtkMeshOptions extends SourceOptions {
  /** The step of a `.pvd` file, from 0; -1 is the last. Default 0. */
  step?: number;
}

export interface ReadVtkOptions extends ReadVtkMeshOptions, GridFromMeshOptions {}

/** Pieces, with what their files say of all of them. */
interface Pieces {
  pieces: CellMesh[];
  /** Whether Curved numbered all the points at once. */
  areOwn: boolean;
  time?: number;
  warnings: string[];
}

/** The pieces of the files that some elements name in an attribute. A file that is named twice counts once. */
async function referredPieces(file: VtkFile, elements: XmlElement[], attribute: string): Promise<Pieces> {
  const parts: Pieces[] = [];
  const seen = new Set<string>();
  for (const element of elements) {
    const input = await file.input.sibling(file.attribute(element, attribute));
    if (seen.has(input.name)) continue;
    seen.add(input.name);
    const part = new VtkFile(input);
    // A series holds grids, and a parallel grid plain ones, so references cannot lead in a circle.
    if (part.type === "Collection" || (isParallel(part) && isParallel(file))) {
      throw file.error(element, `a ${file.type} cannot hold ${quote(input.name)}, which is a ${part.type}.`);
    }
    parts.push(await piecesOf(part));
  }
  return {
    pieces: parts.flatMap(({ pieces }) => pieces),
    areOwn: parts.every(({ areOwn }) => areOwn) && (parts.length === 1 || file.curvedFormat > 0),
    time: parts[0]?.time,
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

function isParallel({ type }: VtkFile): boolean {
  return type === "PUnstructuredGrid" || type === "PPolyData";
}

async function piecesOf(file: VtkFile): Promise<Pieces> {
  const elements = childrenOf(file.dataSet, "Piece");
  if (isParallel(file)) {
    // ParaView lists a process without cells as a piece without a source.
    const sources = elements.filter(({ attributes }) => attributes.size > 0);
    const all = await referredPieces(file, sources, "Source");
    const { time = all.time, warnings } = await readFieldData(file);
    return { ...all, time, warnings: [...warnings, ...all.warnings] };
  }
  if (file.type !== "UnstructuredGrid" && file.type !== "PolyData") {
    const message = `the type ${quote(file.type)} is not supported. Save it as an unstructured grid (.vtu).`;
    throw file.error(file.root, message, "UNSUPPORTED");
  }
  const pieces: CellMesh[] = [];
  for (const element of elements) pieces.push(await readPiece(file, element));
  return { pieces, areOwn: file.curvedFormat > 0, ...(await readFieldData(file)) };
}

function meshOf({ pieces, areOwn, time, warnings }: Pieces): CellMesh {
  const mesh = mergePieces(pieces);
  // Only Curved's own ids may join points that lie apart, where the geometry jumps.
  if (mesh.pointIds && !areOwn && !copiesCoincide(mesh)) mesh.pointIds = undefined;
  return {
    ...mesh,
    ...(time !== undefined && { time }),
    warnings: [...new Set([...warnings, ...(mesh.warnings ?? [])])],
  };
}

function createGrid({ input }: VtkFile, mesh: CellMesh, options: GridFromMeshOptions): MeshGrid {
  try {
    const { creator, worldDimension, weld, orient } = options;
    return gridFromMesh(mesh, { creator, worldDimension, weld, orient });
  } catch (error) {
    if (!(error instanceof CurvedError) || error.code === "INVALID_ARGUMENT") throw error;
    throw input.error(`${error.message}.`, undefined, error.code);
  }
}

interface Step {
  time: number;
  readMesh(): Promise<CellMesh>;
}

function stepsOf(file: VtkFile): Step[] {
  if (file.type !== "Collection") return [];
  const parts = new Map<number, XmlElement[]>();
  for (const element of childrenOf(file.dataSet, "DataSet")) {
    const text = element.attributes.get("timestep") ?? "0";
    const time = Number(text);
    if (!Number.isFinite(time)) throw file.error(element, `the timestep ${quote(text)} is no number.`);
    if (!parts.has(time)) parts.set(time, []);
    parts.get(time)?.push(element);
  }
  if (parts.size === 0) throw file.error(file.dataSet, "the collection has no steps.");
  return [...parts]
    .sort(([a], [b]) => a - b)
    .map(([time, elements]) => ({
      time,
      readMesh: async () => meshOf({ ...(await referredPieces(file, elements, "file")), time }),
    }));
}

async function open(
  source: Source | InputFile,
  options: ReadVtkOptions,
): Promise<{ file: VtkFile; mesh: CellMesh; steps: Step[] }> {
  const file = new VtkFile(await openSource(source, { name: options.name, siblings: options.siblings }));
  const steps = stepsOf(file);
  const { step = 0 } = options;
  const count = Math.max(steps.length, 1);
  requireInteger(`The step of ${file.input.name}`, step, -count, count - 1);
  return { file, steps, mesh: await (steps.at(step)?.readMesh() ?? piecesOf(file).then(meshOf)) };
}

/** The step that is in memory. Made here, so that it holds on to no file. */
function stepOf(time: number, grid: MeshGrid): TimeStep {
  return { time, read: async () => grid };
}

/** Reads a `.vtu`, `.vtp`, `.pvtu` or `.pvtp` file, or one step of a `.pvd` file, as a grid with its fields. */
export async function readVtk(source: Source | InputFile, options: ReadVtkOptions = {}): Promise<GridSeries> {
  warnOfUnknownOptions("readVtk", options, ["step", "name", "siblings", "creator", "worldDimension", "weld", "orient"]);
  const { file, mesh, steps } = await open(source, options);
  const grid = createGrid(file, mesh, options);
  if (mesh.time === undefined) return { ...grid, steps: [] };
  const own = stepOf(mesh.time, grid);
  const lazy = ({ time, readMesh }: Step): TimeStep =>
    time === own.time ? own : { time, read: async () => createGrid(file, await readMesh(), options) };
  return { ...grid, steps: steps.length > 0 ? steps.map(lazy) : [own] };
}

/** Like {@link readVtk}, but stops at the plain arrays of points, cells, groups and fields. */
export async function readVtkMesh(source: Source | InputFile, options: ReadVtkMeshOptions = {}): Promise<CellMesh> {
  warnOfUnknownOptions("readVtkMesh", options, ["step", "name", "siblings"]);
  return (await open(source, options)).mesh;
}

/**
 * The files that a `.pvd` or `.pvtu` needs, by their paths from its folder, as the option `siblings` is asked for
 * them. Only those that are named `.pvtu` or `.pvtp` are opened.
 */
export async function vtkReferences(source: Source | InputFile, options: SourceOptions = {}): Promise<string[]> {
  warnOfUnknownOptions("vtkReferences", options, ["name", "siblings"]);
  const listed = ({ type, dataSet }: VtkFile): string[] =>
    dataSet.children
      .flatMap(({ attributes }) => attributes.get(type === "Collection" ? "file" : "Source") ?? [])
      .map((path) => path.replaceAll("\\", "/").replace(/^(?:\.\/)+/, ""));
  const file = new VtkFile(await openSource(source, { name: options.name, siblings: options.siblings }));
  const paths = new Set(listed(file));
  for (const path of file.type === "Collection" ? [...paths] : []) {
    if (!/\.pvt[up]$/i.test(path)) continue;
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    for (const piece of listed(new VtkFile(await file.input.sibling(path)))) paths.add(folder + piece);
  }
  return [...paths];
}
