import { type InputFile, quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import type { CellMesh, MeshField } from "@curved/functions";
import { allOf, isParallel, meshOf, type Pieces, piecesOf, referredPieces, sourcesOf } from "./pieces.js";
import { fileAt, timeValues } from "./time-values.js";
import { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

export interface Step {
  time: number;
  /** The step's number and file, for messages. */
  label: string;
  readMesh(): Promise<CellMesh>;
}

/** A `DataSet` of a collection. Its `run` goes up wherever the time changes from one entry to the next. */
interface Entry {
  element: XmlElement;
  run: number;
}

/** A file without cells is smaller than this, unless it has points. Larger ones are opened only when they are read. */
const PEEKED_BYTES = 2 ** 14;

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i === a.length && i === b.length;
}

function haveSameCells({ pieces: a }: Pieces, { pieces: b }: Pieces): boolean {
  const isSame = ({ points, blocks }: CellMesh, other: CellMesh): boolean =>
    areEqual(points, other.points) &&
    blocks.length === other.blocks.length &&
    blocks.every(({ type, nodes }, k) => type === other.blocks[k].type && areEqual(nodes, other.blocks[k].nodes));
  return a.length === b.length && a.every((piece, p) => isSame(piece, b[p]));
}

/** Gives `later` the fields that only `earlier` has, if their cells are the same, and tells whether any is lost. */
function inherit(later: Pieces, earlier: Pieces): boolean {
  if (!haveSameCells(later, earlier)) return true;
  const keyOf = ({ location, name }: MeshField): string => `${location} ${name}`;
  let loses = false;
  later.pieces.forEach((piece, p) => {
    const own = new Map(piece.fields.map((field) => [keyOf(field), field.values]));
    for (const field of earlier.pieces[p].fields) {
      const values = own.get(keyOf(field));
      if (values) loses ||= !areEqual(values, field.values);
      else piece.fields.push(field);
    }
  });
  return loses;
}

/**
 * The parts of one time. A later entry for a part replaces the earlier, as when a run was restarted, or wrote its mesh
 * and then each function. Entries that name no part are parts of their own, unless they have the same cells, or
 * their time comes again after another.
 */
async function readStep(file: VtkFile, entries: Entry[], time: number): Promise<Pieces> {
  const kept: { part?: string; label: string; run: number; content: Pieces }[] = [];
  const warnings: string[] = [];
  const seen = new Set<string>();
  for (const { element: entry, run } of entries.toReversed()) {
    const name = file.attribute(entry, "file");
    const [number, ...labels] = ["part", "group", "name"].map((key) => entry.attributes.get(key)?.trim());
    const part = number ? JSON.stringify([Number(number), labels]) : undefined;
    const label = JSON.stringify(labels);
    const samePart = kept.find((other) => other.part === part && (part || (other.label === label && other.run > run)));
    const replaced = `At time ${time}, a later entry for the same part replaces ${quote(name)}`;
    let content: Pieces;
    try {
      const input = await file.input.sibling(name);
      if (seen.has(input.name)) continue;
      seen.add(input.name);
      content = await referredPieces(file, entry, input, time);
    } catch (error) {
      // A run that was stopped may have left a part of its last file.
      if (!samePart || !(error instanceof CurvedError)) throw error;
      warnings.push(replaced);
      continue;
    }
    const later = kept.find((other) => !part && !other.part && haveSameCells(other.content, content)) ?? samePart;
    if (!later) kept.push({ part, label, run, content });
    else if (inherit(later.content, content)) warnings.push(replaced);
  }
  const all = allOf(file, kept.map(({ content }) => content).reverse());
  return { ...all, time, warnings: [...warnings, ...all.warnings] };
}

/** Whether a small file on disk is known to have no cells. Whatever else is wrong with it is left to its reader. */
async function isEmpty(parent: InputFile, reference: string, mayBeParallel: boolean = true): Promise<boolean> {
  if (((await parent.siblingSize(reference)) ?? Infinity) > PEEKED_BYTES) return false;
  try {
    const input = await parent.sibling(reference);
    const text = new TextDecoder("latin1").decode(input.bytes);
    if (/NumberOf(?:Cells|Verts|Lines|Polys|Strips)\s*=\s*["']\s*\+?0*[1-9]/.test(text)) return false;
    const file = new VtkFile(input);
    if (!isParallel(file)) return file.type === "UnstructuredGrid" || file.type === "PolyData";
    for (const piece of sourcesOf(file)) {
      if (!mayBeParallel || !(await isEmpty(input, file.attribute(piece, "Source"), false))) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof CurvedError) return false;
    throw error;
  }
}

export function leftOut({ label }: Step): string {
  return `${label} has no cells, and is left out`;
}

/** The steps of a `.pvd` file, or of a file with `TimeValues`, without those that are known to have no cells. */
export async function stepsOf(file: VtkFile): Promise<{ steps: Step[]; warnings: string[] }> {
  if (file.type !== "Collection") {
    const steps = timeValues(file).map((time, step) => ({
      time,
      label: `Step ${step} (time ${time})`,
      readMesh: async () => meshOf({ ...(await piecesOf(fileAt(file, step), time)), time }),
    }));
    return { steps, warnings: [] };
  }
  const byTime = new Map<number, Entry[]>();
  let [run, last] = [0, Number.NaN];
  for (const entry of childrenOf(file.dataSet, "DataSet")) {
    const text = entry.attributes.get("timestep") ?? "0";
    const time = Number(text);
    if (!Number.isFinite(time)) throw file.error(entry, `the timestep ${quote(text)} is no number.`);
    if (!byTime.has(time)) byTime.set(time, []);
    if (time !== last) [run, last] = [run + 1, time];
    byTime.get(time)?.push({ element: entry, run });
  }
  if (byTime.size === 0) throw file.error(file.dataSet, "the collection has no steps.");
  const [steps, empty]: Step[][] = [[], []];
  for (const [number, [time, entries]] of [...byTime].sort(([a], [b]) => a - b).entries()) {
    const names = entries.map(({ element }) => element.attributes.get("file") ?? "");
    let hasCells = false;
    for (const name of names) hasCells ||= !(await isEmpty(file.input, name));
    const label = `Step ${number} (time ${time}, ${quote(names[0])})`;
    (hasCells ? steps : empty).push({ time, label, readMesh: async () => meshOf(await readStep(file, entries, time)) });
  }
  return steps.length > 0 ? { steps, warnings: empty.map(leftOut) } : { steps: empty, warnings: [] };
}
