import { decodeText, type InputFile, limits, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { CurvedError, requireOptions } from "@curved/core";
import { completeCells, type GridFromMeshOptions, gridFromMesh, type MeshGrid } from "@curved/functions";
import type { AbaqusMesh } from "./abaqus-mesh.js";
import { deckType } from "./element-types.js";
import { Cells } from "./read/cells.js";
import type { Fail } from "./read/deck.js";
import { groupsOf } from "./read/groups.js";
import { LineReader } from "./read/line-reader.js";
import { parseDeck } from "./read/parse.js";
import { assemble } from "./read/place.js";

/** The options of {@link readAbaqus}. Nodes with different numbers stay apart unless `weld` is true. */
export interface ReadAbaqusOptions extends SourceOptions, GridFromMeshOptions {}

/** The keywords that a warning names. */
const SHOWN = 12;

async function openDeck(source: Source | InputFile, { name, siblings }: SourceOptions): Promise<InputFile> {
  const file = await openSource(source, { name, siblings });
  const reader = new LineReader(file);
  const hasKeyword =
    reader.nextLine() !== "data" ||
    /^\s*\*(?:heading|node|part|include)/im.test(decodeText(file.bytes.subarray(0, 4096)));
  // This throws, and says what else the file is.
  if (file.isBinaryStl || file.bytes.length === 0 || !hasKeyword) file.format([]);
  return file;
}

/** Reads the mesh of an Abaqus or CalculiX deck into plain arrays. */
export async function readAbaqusMesh(source: Source | InputFile, options: SourceOptions = {}): Promise<AbaqusMesh> {
  requireOptions("readAbaqusMesh", options, ["name", "siblings"]);
  const file = await openDeck(source, options);
  const { deck, files } = await parseDeck(file);
  const fail: Fail = (message, code) => file.error(message, undefined, code);
  let numbersLeft = Math.min(limits.paddedValues + 4 * deck.size, limits.freeValues + limits.expansion * deck.size);
  const spend = (numbers: number): void => {
    numbersLeft -= numbers;
    if (numbersLeft < 0) throw fail("its instances and sets are too large for a deck of this size.", "LIMIT_EXCEEDED");
  };
  const warnings: string[] = [];
  const assembly = assemble(deck, spend, fail, warnings);
  const { nodeNumbers, elementNumbers, types } = assembly;
  const { points, blocks, addedPoints } = completeCells({
    points: assembly.points,
    blocks: assembly.blocks,
    groups: [],
    fields: [],
  });
  const cells = new Cells(
    blocks,
    types.map(({ type }) => type),
    nodeNumbers.length,
  );
  const { groups, surfaces, unsortedSets, countsShellEdges } = groupsOf(assembly, cells, spend, warnings);
  const titles = [...deck.passedOver.values()].map((title) => title.slice(0, 40).replace(/\p{C}/gu, "?"));
  if (titles.length > 0) {
    const more = titles.length > SHOWN ? ` and ${titles.length - SHOWN} more` : "";
    warnings.push(`Only the mesh is read. These keywords are passed over: ${titles.slice(0, SHOWN).join(", ")}${more}`);
  }
  // Nothing marks the end of a deck, so this is the only sign of a cut in its last number.
  if (/[\d.]/.test(String.fromCharCode(file.bytes[file.bytes.length - 1]))) {
    warnings.push("The last line has no line break: check that the file is whole");
  }
  const typeNames = [...new Set(types.map(({ name }) => name))];
  const typeOfBlock = types.map(({ name }) => typeNames.indexOf(name));
  return {
    points,
    blocks: cells.blocks(),
    groups,
    fields: [],
    connected: true,
    ...(addedPoints && { addedPoints }),
    nodeNumbers,
    elementNumbers,
    elementTypes: cells.blockOf.map((b) => typeOfBlock[b]),
    typeNames,
    surfaces,
    unsortedSets,
    sectionPoints: assembly.sectionPoints,
    countsShellEdges,
    warnings: [...new Set([...warnings, ...files.flatMap((own) => own.nameWarnings(groups))])],
  };
}

/**
 * Reads the mesh of an Abaqus or CalculiX deck as a grid on its elements of the highest dimension. Element sets,
 * surfaces and node sets become groups.
 */
export async function readAbaqus(source: Source | InputFile, options: ReadAbaqusOptions = {}): Promise<MeshGrid> {
  requireOptions("readAbaqus", options, ["name", "siblings", "creator", "worldDimension", "weld", "orient"]);
  const { name, siblings, ...gridOptions } = options;
  const file = await openSource(source, { name, siblings });
  const mesh = await readAbaqusMesh(file);
  try {
    // A flat shell is a surface in space all the same: it may face either way.
    const hasShells = mesh.typeNames.some((type) => deckType(type)?.family === "shell");
    return gridFromMesh(mesh, {
      ...gridOptions,
      worldDimension: options.worldDimension ?? (hasShells ? 3 : undefined),
    });
  } catch (error) {
    if (!(error instanceof CurvedError) || error.code === "INVALID_ARGUMENT") throw error;
    throw file.error(`${error.message}.`, undefined, error.code);
  }
}

/**
 * The files that a deck includes, by their paths from its folder, as the option `siblings` is asked for them. One that
 * is not `needed` has no part of the mesh.
 */
export async function abaqusReferences(
  source: Source | InputFile,
  options: SourceOptions = {},
): Promise<{ path: string; needed: boolean }[]> {
  requireOptions("abaqusReferences", options, ["name", "siblings"]);
  const { includes } = await parseDeck(await openDeck(source, options));
  return Array.from(includes, ([path, needed]) => ({ path, needed }));
}
