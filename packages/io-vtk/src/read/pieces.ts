import { type InputFile, quote } from "@curved/bytes";
import type { CellMesh } from "@curved/functions";
import { isLegacyFile, readLegacy } from "../legacy/read-legacy.js";
import { copiesCoincide, mergePieces } from "./merge.js";
import { readFieldData, readPiece } from "./read-piece.js";
import { fileAt, timeValues } from "./time-values.js";
import { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

/** Pieces, with what their files say of all of them. */
export interface Pieces {
  pieces: CellMesh[];
  /** Whether Curved numbered all the points at once. */
  areOwn: boolean;
  time?: number;
  warnings: string[];
}

export function isParallel({ type }: VtkFile): boolean {
  return type === "PUnstructuredGrid" || type === "PPolyData";
}

/** ParaView lists a process without cells as a piece without a source. */
export function sourcesOf(file: VtkFile): XmlElement[] {
  return childrenOf(file.dataSet, "Piece").filter(({ attributes }) => attributes.size > 0);
}

export function legacyPieces(input: InputFile, inPlace: boolean = false): Pieces {
  const { time, ...mesh } = readLegacy(input, inPlace);
  return { pieces: [mesh], areOwn: false, time, warnings: [] };
}

/** The pieces of a file that an element of another names. Of its own steps, that at `time` counts. */
export async function referredPieces(
  file: VtkFile,
  element: XmlElement,
  input: InputFile,
  time?: number,
): Promise<Pieces> {
  if (isLegacyFile(input)) return legacyPieces(input);
  const part = new VtkFile(input);
  // A series holds grids, and a parallel grid plain ones, so references cannot lead in a circle.
  if (part.type === "Collection" || (isParallel(part) && isParallel(file))) {
    throw file.error(element, `a ${file.type} cannot hold ${quote(input.name)}, which is a ${part.type}.`);
  }
  const times = timeValues(part);
  if (times.length === 0) return piecesOf(part, time);
  const step = Math.max(
    0,
    times.findLastIndex((own) => own <= (time ?? -Infinity)),
  );
  const found = await piecesOf(fileAt(part, step), times[step]);
  if (times.length > 1 && times[step] !== time) {
    found.warnings.push(`Of the ${times.length} time steps of ${input.name}, only step ${step} is read`);
  }
  return found;
}

/** The pieces of several files that `file` lists. */
export function allOf(file: VtkFile, parts: Pieces[]): Pieces {
  return {
    pieces: parts.flatMap(({ pieces }) => pieces),
    areOwn: parts.every(({ areOwn }) => areOwn) && (parts.length === 1 || file.curvedFormat > 0),
    time: parts[0]?.time,
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

/** The pieces of a grid. A file that a parallel one names twice counts once. */
export async function piecesOf(file: VtkFile, time?: number): Promise<Pieces> {
  if (isParallel(file)) {
    const parts = new Map<string, Pieces>();
    for (const element of sourcesOf(file)) {
      const input = await file.input.sibling(file.attribute(element, "Source"));
      if (!parts.has(input.name)) parts.set(input.name, await referredPieces(file, element, input, time));
    }
    const [all, own] = [allOf(file, [...parts.values()]), await readFieldData(file)];
    return { ...all, time: own.time ?? all.time, warnings: [...own.warnings, ...all.warnings] };
  }
  if (file.type !== "UnstructuredGrid" && file.type !== "PolyData") {
    const message = `the type ${quote(file.type)} is not supported. Save it as an unstructured grid (.vtu).`;
    throw file.error(file.root, message, "UNSUPPORTED");
  }
  const pieces: CellMesh[] = [];
  for (const element of childrenOf(file.dataSet, "Piece")) pieces.push(await readPiece(file, element));
  const { warnings, ...stated } = await readFieldData(file);
  warnings.push(...file.input.nameWarnings(pieces.flatMap(({ fields, groups }) => [...fields, ...groups])));
  return { pieces, areOwn: file.curvedFormat > 0, ...stated, warnings };
}

export function meshOf({ pieces, areOwn, time, warnings }: Pieces): CellMesh {
  const mesh = mergePieces(pieces);
  // Only Curved's own ids may join points that lie apart, where the geometry jumps.
  if (mesh.pointIds && !areOwn && !copiesCoincide(mesh)) mesh.pointIds = undefined;
  return {
    ...mesh,
    ...(time !== undefined && { time }),
    warnings: [...new Set([...warnings, ...(mesh.warnings ?? [])])],
  };
}
