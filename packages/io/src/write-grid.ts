import type { EncodeResult, WriteResult } from "@curved/bytes";
import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import type { Grid } from "@curved/grid";
import { type Format, formats, type GridFormat, type Output, type Writing } from "./formats.js";
import type { OutputOptions, WriteGridOptions } from "./options.js";
import { seriesOf } from "./steps.js";

const OUTPUT_OPTIONS = ["order", "encoding", "precision", "version", "pieces"] as const;
const OPTIONS = [...OUTPUT_OPTIONS, "pointData", "cellData", "time", "steps", "onProgress"] as const;

function refuse(message: string): never {
  throw new CurvedError("INVALID_ARGUMENT", message);
}

function oneOf(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : words[0];
}

export interface Target {
  format: Format;
  writing: Writing;
  extension: string;
}

export function targetOf(path: string | URL, options: OutputOptions): Target {
  if (typeof path !== "string" && !(path instanceof URL)) refuse("A writer's first argument is a path or a file URL");
  const extension = /\.([^./\\]+)$/.exec(`${path}`)?.[1].toLowerCase() ?? "";
  const format = formats.find(({ outputs }) => outputs.includes(extension));
  const list = (pick: (format: Format) => readonly string[]): string =>
    oneOf(formats.flatMap(pick).map((e) => `.${e}`));
  if (!format?.writing) refuse(`Cannot write "${path}": the output must be a ${list(({ outputs }) => outputs)} file`);
  const { writing } = format;
  const { order, encoding, precision, version, pieces } = options;
  if (pieces !== undefined && !writing.inPieces?.includes(extension)) {
    refuse(`The option pieces needs a ${list((other) => other.writing?.inPieces ?? [])} file, unlike ${path}`);
  }
  const requireChoice = (what: string, value: string | undefined, choices: readonly string[]): void => {
    if (value === undefined || choices.includes(value)) return;
    refuse(`The ${what} of a .${extension} file is ${oneOf(choices)}, not ${value}`);
  };
  requireChoice("encoding", encoding, writing.encodings);
  requireChoice("precision", precision, writing.precisions);
  if (version !== undefined && !writing.versions) {
    refuse(
      `The option version needs a ${list((other) => (other.writing?.versions ? other.outputs : []))} file, unlike ${path}`,
    );
  }
  requireChoice("version", version === undefined ? undefined : `${version}`, writing.versions ?? []);
  if (order !== undefined) requireInteger("The option order", order, 1);
  if (order && writing.highestOrder && order > writing.highestOrder) {
    refuse(
      `${format.title} has no elements of order ${order}: its highest is ${writing.highestOrder}. Write a .vtu file`,
    );
  }
  return { format, writing, extension };
}

/**
 * The format that a path's extension stands for. Ask before long work.
 * @throws CurvedError if none is written with that extension, or the options do not go with it.
 */
export function outputFormat(path: string | URL, options: OutputOptions = {}): GridFormat {
  requireOptions("outputFormat", options, OUTPUT_OPTIONS);
  return targetOf(path, options).format;
}

/** The options without what a reader's result says of itself. Its order is that of the grid that was read. */
function ownOptions(what: string, given: WriteGridOptions): Omit<WriteGridOptions, "parametrization"> {
  let own: Omit<WriteGridOptions, "parametrization"> = given;
  if (given?.parametrization) {
    own = Object.fromEntries(OPTIONS.map((key) => [key, given[key]]));
    if (own.order === given.parametrization.order) own.order = undefined;
  }
  requireOptions(what, own, OPTIONS);
  return own;
}

function outputOf(what: string, grid: Grid, given: WriteGridOptions): Output {
  if (!grid?.topology) refuse(`${what} needs a grid, such as the grid of the result of readGrid`);
  const { pointData, cellData, time, steps, onProgress, ...options } = ownOptions(what, given);
  return { series: seriesOf(grid, { pointData, cellData, time, steps }), options, warnings: [], onProgress };
}

/**
 * Writes a grid with its groups, fields and time steps, in the format of the path's extension. An older file is
 * replaced only once the new one is whole. A grid that comes from a file, also by refining or curving, brings the rest
 * of that file along: its other cells, tags, numbers and element types. `warnings` says what the format could not hold.
 * @example
 * const { warnings } = await writeGrid("wing.vtu", grid, { pointData: { u } });
 */
export async function writeGrid(path: string | URL, grid: Grid, options: WriteGridOptions = {}): Promise<WriteResult> {
  const output = outputOf("writeGrid", grid, options);
  const { writing, extension } = targetOf(path, output.options);
  await (await writing.load()).write(path, extension, output);
  return { warnings: [...new Set(output.warnings)] };
}

/** Like {@link writeGrid}, into memory, so that it works in a browser. `name` is a file name, such as "wing.msh". */
export async function encodeGrid(name: string, grid: Grid, options: WriteGridOptions = {}): Promise<EncodeResult> {
  const output = outputOf("encodeGrid", grid, options);
  const { writing, extension } = targetOf(name, output.options);
  if (writing.inPieces?.includes(extension)) refuse(`A .${extension} file needs others beside it: use writeGrid`);
  const bytes = await (await writing.load()).encode(output);
  return { bytes, warnings: [...new Set(output.warnings)] };
}
