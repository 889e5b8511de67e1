import { type InputFile, openSource, quote, type Source, type SourceOptions } from "@curved/bytes";
import { type CellMesh, type GridFromMeshOptions, gridFromMesh, type MeshGrid } from "@curved/functions";
import { CurvedError, requireInteger } from "@curved/geometry";
import { mergePieces } from "./merge.js";
import { readPiece } from "./read-piece.js";
import { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

export interface ReadVtkMeshOptions extends SourceOptions {
  /** The step of a `.pvd` file, from 0; -1 is the last. Default 0. */
  step?: number;
}

export interface ReadVtkOptions extends ReadVtkMeshOptions, GridFromMeshOptions {}

/** A step of a time series. Its files are opened when it is read. */
export interface VtkStep {
  time: number;
  read(): Promise<MeshGrid>;
  readMesh(): Promise<CellMesh>;
}

export interface VtkGrid extends MeshGrid {
  /** All steps of a `.pvd` file, by time. Empty for other files. */
  steps: VtkStep[];
}

/** The pieces of the files that some elements name in an attribute. A file that is named twice counts once. */
async function referredPieces(file: VtkFile, elements: XmlElement[], attribute: string): Promise<CellMesh[]> {
  const pieces: CellMesh[][] = [];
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
    pieces.push(await piecesOf(part));
  }
  return pieces.flat();
}

function isParallel({ type }: VtkFile): boolean {
  return type === "PUnstructuredGrid" || type === "PPolyData";
}

async function piecesOf(file: VtkFile): Promise<CellMesh[]> {
  const elements = childrenOf(file.dataSet, "Piece");
  // ParaView lists a process without cells as a piece without a source.
  if (isParallel(file))
    return referredPieces(
      file,
      elements.filter(({ attributes }) => attributes.size > 0),
      "Source",
    );
  if (file.type !== "UnstructuredGrid" && file.type !== "PolyData") {
    const message = `the type ${quote(file.type)} is not supported. Save it as an unstructured grid (.vtu).`;
    throw file.error(file.root, message, "UNSUPPORTED");
  }
  const pieces: CellMesh[] = [];
  for (const element of elements) pieces.push(await readPiece(file, element));
  return pieces;
}

function createGrid({ input }: VtkFile, mesh: CellMesh, options: GridFromMeshOptions): MeshGrid {
  try {
    return gridFromMesh(mesh, options);
  } catch (error) {
    if (!(error instanceof CurvedError) || error.code === "INVALID_ARGUMENT") throw error;
    throw input.error(`${error.message}.`, undefined, error.code);
  }
}

function stepsOf(file: VtkFile, options: GridFromMeshOptions): VtkStep[] {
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
    .map(([time, elements]) => {
      const readMesh = async (): Promise<CellMesh> => mergePieces(await referredPieces(file, elements, "file"));
      return { time, readMesh, read: async () => createGrid(file, await readMesh(), options) };
    });
}

async function open(
  source: Source | InputFile,
  options: ReadVtkOptions,
): Promise<{ file: VtkFile; mesh: CellMesh; steps: VtkStep[] }> {
  const file = new VtkFile(await openSource(source, options));
  const steps = stepsOf(file, options);
  const { step = 0 } = options;
  const count = Math.max(steps.length, 1);
  requireInteger(`The step of ${file.input.name}`, step, -count, count - 1);
  return { file, steps, mesh: await (steps.at(step)?.readMesh() ?? piecesOf(file).then(mergePieces)) };
}

/** Reads a `.vtu`, `.vtp`, `.pvtu` or `.pvtp` file, or one step of a `.pvd` file, as a grid with its fields. */
export async function readVtk(source: Source | InputFile, options: ReadVtkOptions = {}): Promise<VtkGrid> {
  const { file, mesh, steps } = await open(source, options);
  return { ...createGrid(file, mesh, options), steps };
}

/** Like {@link readVtk}, but stops at the plain arrays of points, cells, groups and fields. */
export async function readVtkMesh(source: Source | InputFile, options: ReadVtkMeshOptions = {}): Promise<CellMesh> {
  return (await open(source, options)).mesh;
}

/**
 * The files that a `.pvd` or `.pvtu` needs, by their paths from its folder, as the option `siblings` is asked for
 * them. Only those that are named `.pvtu` or `.pvtp` are opened.
 */
export async function vtkReferences(source: Source | InputFile, options: SourceOptions = {}): Promise<string[]> {
  const listed = ({ type, dataSet }: VtkFile): string[] =>
    dataSet.children
      .flatMap(({ attributes }) => attributes.get(type === "Collection" ? "file" : "Source") ?? [])
      .map((path) => path.replaceAll("\\", "/").replace(/^(?:\.\/)+/, ""));
  const file = new VtkFile(await openSource(source, options));
  const paths = new Set(listed(file));
  for (const path of file.type === "Collection" ? [...paths] : []) {
    if (!/\.pvt[up]$/i.test(path)) continue;
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    for (const piece of listed(new VtkFile(await file.input.sibling(path)))) paths.add(folder + piece);
  }
  return [...paths];
}
