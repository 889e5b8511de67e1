import { collectOutput, type EncodeResult, type WriteResult, writeOutput } from "@curved/bytes";
import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import {
  type CellMesh,
  checkCellMesh,
  type DataCollector,
  type GridData,
  LagrangeDataCollector,
  LinearDataCollector,
  QuadraticDataCollector,
  separateCells,
} from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { lowerPyramids } from "../cells/pyramids.js";
import { placeOf } from "./paths.js";
import { type Piece, pieceOf } from "./piece.js";
import { splitPiece } from "./split.js";
import { pvtuText, type VtkEncoding, vtkEncodings, writeVtu } from "./vtu.js";

export const GRID_OPTIONS = ["order", "collector", "encoding", "precision", "pointData", "cellData"] as const;
/** What a reader returns may be passed as the options. */
export const READ_KEYS: readonly string[] = [
  "grid",
  "referenceGrid",
  "parametrization",
  "warnings",
  "steps",
  "entityTags",
  "periodicLinks",
];

/** How a file stores its numbers. */
export interface VtkFileOptions {
  /** Default "zlib". */
  encoding?: VtkEncoding;
  /** The type of coordinates and fields. Default "Float64". */
  precision?: "Float32" | "Float64";
  /** The number of pieces of a `.pvtu` file. Default 1. */
  pieces?: number;
  /** The time that ParaView shows for the file. */
  time?: number;
}

export interface WriteVtkOptions extends VtkFileOptions, GridData {
  /** The order of the Lagrange cells. Default: the highest of the grid (4 if it is exact) and its point fields. */
  order?: number;
  /** Makes the cells, in place of `new LagrangeDataCollector({ order })`. */
  collector?: DataCollector;
}

interface Prepared extends WriteResult {
  mesh: CellMesh;
  piece: Piece;
  encoding: VtkEncoding;
}

/** Pieces that are open at once, to replace the old ones together. */
const OPEN_PIECES = 128;

function requireOneOf(option: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new CurvedError("INVALID_ARGUMENT", `The option ${option} is one of ${choices.join(", ")}, not "${value}"`);
}

/** Whether single precision moves a point by a visible share of the mesh's extent. */
function losesShape(points: Float64Array): boolean {
  let [extent, error] = [0, 0];
  for (let i = 0; i < points.length; i++) {
    extent = Math.max(extent, Math.abs(points[i] - points[i % 3]));
    error = Math.max(error, Math.abs(points[i] - Math.fround(points[i])));
  }
  return error > 1e-4 * extent;
}

/** Whether single precision turns the largest finite value into infinity, or into next to nothing. */
function leavesSingleRange(values: Float64Array): boolean {
  const largest = values.reduce((most, x) => (Math.abs(x) > most && Number.isFinite(x) ? Math.abs(x) : most), 0);
  return Math.abs(Math.fround(largest) - largest) > 1e-4 * largest;
}

function prepare(given: CellMesh, options: VtkFileOptions, style = { classic: false, plane: false }): Prepared {
  const { encoding = "zlib", precision = "Float64", time = given.time } = options;
  requireOneOf("encoding", encoding, vtkEncodings);
  requireOneOf("precision", precision, ["Float32", "Float64"]);
  if (time !== undefined && !Number.isFinite(time)) {
    throw new CurvedError("INVALID_ARGUMENT", `A time must be a finite number, not ${time}`);
  }
  checkCellMesh(given);
  const warnings: string[] = [];
  for (const { name, values } of precision === "Float32" ? given.fields : []) {
    if (leavesSingleRange(values))
      warnings.push(`The field ${JSON.stringify(name)} is beyond the range of Float32: use Float64`);
  }
  if (given.periodic?.length) warnings.push("VTK files hold no periodic pairs, so the grid is cut open at its seams");
  for (const { name, values } of encoding === "ascii" ? given.fields : []) {
    if (values.includes(-Infinity))
      warnings.push(`VTK 9.1 reads the -inf in ${JSON.stringify(name)} as +inf from ASCII`);
  }
  if (precision === "Float32" && losesShape(given.points)) {
    warnings.push("Float32 keeps less than four digits of this mesh's shape, for its place or size: use Float64");
  }
  const jumps = given.fields.some(({ location }) => location === "cellNode");
  const mesh = lowerPyramids(jumps ? separateCells(given) : given, warnings);
  return { mesh, piece: pieceOf(mesh, { ...style, precision, time }), encoding, warnings };
}

function prepareGrid(grid: Grid, options: WriteVtkOptions): Prepared {
  if (!grid?.topology)
    throw new CurvedError("INVALID_ARGUMENT", "Expected a grid, such as the grid of a reader's result");
  const { order, collector = new LagrangeDataCollector({ order }), pointData, cellData } = options;
  if (order !== undefined && options.collector) {
    throw new CurvedError("INVALID_ARGUMENT", "Give the option order or the option collector, not both");
  }
  const classic = collector instanceof QuadraticDataCollector || collector instanceof LinearDataCollector;
  const style = { classic, plane: grid.worldDimension === 2 };
  const mesh = collector.collect(grid, { pointData, cellData });
  const prepared = prepare(mesh, options, style);
  return { ...prepared, warnings: [...(mesh.warnings ?? []), ...prepared.warnings] };
}

function elementFlags({ blocks }: CellMesh, count: number): Uint8Array {
  const bases = blocks.map(({ type, order }) => lagrangeBasis(type, order));
  const highest = bases.reduce(
    (most, { dimension }, b) => (blocks[b].nodes.length ? Math.max(most, dimension) : most),
    0,
  );
  const flags = new Uint8Array(count);
  for (let b = 0, cell = 0; b < blocks.length; b++) {
    const start = cell;
    cell += blocks[b].nodes.length / bases[b].size;
    if (bases[b].dimension === highest) flags.fill(1, start, cell);
  }
  return flags;
}

async function writeFiles(path: string | URL, pieces: number | undefined, make: () => Prepared): Promise<WriteResult> {
  const place = placeOf(path);
  if (["vtk", "vtp", "pvtp", "pvd", "msh"].includes(place.extension)) {
    const advice = place.extension === "pvd" ? "use a PvdWriter" : "name it .vtu or .pvtu";
    throw new CurvedError("INVALID_ARGUMENT", `Cannot write ${path} as an unstructured VTK XML grid: ${advice}`);
  }
  if (pieces !== undefined) requireInteger("The number of pieces", pieces, 1, 2 ** 16);
  if (place.extension !== "pvtu" && (pieces ?? 1) > 1) {
    throw new CurvedError("INVALID_ARGUMENT", `A file in ${pieces} pieces needs the extension .pvtu, unlike ${path}`);
  }
  const { mesh, piece, encoding, warnings } = make();
  if (place.extension !== "pvtu") {
    await writeOutput(path, (sink) => writeVtu(sink, piece, encoding));
    return { warnings };
  }
  const files = Array.from({ length: pieces ?? 1 }, (_, part) => place.beside(`-p${part}.vtu`));
  const partOf = splitPiece(piece, elementFlags(mesh, piece.cells[2].values.length), files.length);
  // Each piece stays temporary until the following ones are whole, so an error leaves the old set as it was.
  const writeFrom = (part: number, end: number): Promise<void> =>
    writeOutput(files[part].path, async (sink) => {
      await writeVtu(sink, partOf(part), encoding);
      if (part + 1 < end) await writeFrom(part + 1, end);
    });
  await writeOutput(path, async (sink) => {
    await sink.write(
      pvtuText(
        piece,
        files.map(({ name }) => name),
      ),
    );
    for (let part = 0; part < files.length; part += OPEN_PIECES) {
      await writeFrom(part, Math.min(part + OPEN_PIECES, files.length));
    }
  });
  return { warnings };
}

/**
 * Writes a grid with its groups and fields as `.vtu`, or as `.pvtu` in pieces. Fields are evaluated before the call
 * returns its promise. An existing file is replaced only once the new one is whole.
 */
export function writeVtk(path: string | URL, grid: Grid, options: WriteVtkOptions = {}): Promise<WriteResult> {
  warnOfUnknownOptions("writeVtk", options, [...GRID_OPTIONS, "pieces", "time"], READ_KEYS);
  return writeFiles(path, options.pieces, () => prepareGrid(grid, options));
}

/** Like {@link writeVtk}, for plain arrays. Each cell keeps its order. */
export function writeVtkMesh(path: string | URL, mesh: CellMesh, options: VtkFileOptions = {}): Promise<WriteResult> {
  warnOfUnknownOptions("writeVtkMesh", options, ["encoding", "precision", "pieces", "time"]);
  return writeFiles(path, options.pieces, () => prepare(mesh, options));
}

/** The content of a `.vtu` file, for a browser or a server's response. */
export async function encodeVtk(grid: Grid, options: Omit<WriteVtkOptions, "pieces"> = {}): Promise<EncodeResult> {
  warnOfUnknownOptions("encodeVtk", options, [...GRID_OPTIONS, "time"], READ_KEYS);
  const { piece, encoding, warnings } = prepareGrid(grid, options);
  return { bytes: await collectOutput((sink) => writeVtu(sink, piece, encoding)), warnings };
}
