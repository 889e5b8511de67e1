import { type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import type { GridSeries, MeshGrid } from "@curved/functions";
import type { GmshTags } from "@curved/io-gmsh4";
import { formatOf, type GridFormat, type Reference } from "./formats.js";
import type { ReadGridOptions } from "./options.js";
import { takeTags, withTagsOfFields } from "./tags.js";

/** A file's grid and fields at its first step, and all its steps. */
export interface GridFile extends GridSeries {
  /** The file's name in messages. */
  name: string;
  /** The `name` of one of {@link gridFormats}. */
  format: string;
  /** Whether all steps are known to share one grid. */
  steady: boolean;
  /** Entities, partitions and periodic links. `writeGrid` finds them by itself, also for a grid derived from this. */
  tags: Partial<GmshTags>;
}

const OPTIONS = ["name", "siblings", "step", "creator", "worldDimension", "weld", "orient", "onProgress"] as const;

/**
 * Reads a file of any format, told by its content, as a grid with its groups and fields.
 * @example
 * const { grid, pointData, warnings } = await readGrid("wing.msh");
 */
export async function readGrid(source: Source | InputFile, options: ReadGridOptions = {}): Promise<GridFile> {
  requireOptions("readGrid", options, OPTIONS);
  const { name, siblings, step, onProgress, ...gridOptions } = options;
  if (step !== undefined) requireInteger("The option step", Math.abs(step), 0);
  onProgress?.(`Reading ${name ?? (typeof source === "string" ? source : "the file")}`, 0);
  const file = await openSource(source, { name, siblings });
  const format = formatOf(file);
  const { steps, entityTags, partitions, ghosts, periodicLinks, ...first } = await format.read(file, {
    ...gridOptions,
    creator: withTagsOfFields(gridOptions.creator),
  });
  const count = Math.max(steps.length, 1);
  if (step !== undefined && (step >= count || step < -count)) {
    const known = count > 1 ? `its steps are 0 to ${count - 1}` : "it is no time series";
    throw new CurvedError("INVALID_ARGUMENT", `${file.name} has no step ${step}: ${known}`);
  }
  const tagged = (content: MeshGrid): MeshGrid & Pick<GridFile, "tags"> =>
    takeTags(content, entityTags ? { entityTags, partitions, ghosts, periodicLinks } : {});
  const chosen = steps.at(step ?? 0);
  const content = tagged(chosen && chosen !== steps[0] ? await chosen.read() : first);
  const listed = step !== undefined && chosen ? [chosen] : steps;
  return {
    ...content,
    name: file.name,
    format: format.name,
    steady: format.steady === true || listed.length < 2,
    steps: listed.map(({ time, read }, i) => ({ time, read: async () => (i === 0 ? content : tagged(await read())) })),
  };
}

/**
 * The other files that a file refers to.
 * @throws CurvedError if one is missing, or of a format that cannot be a part of it.
 */
export async function gridReferences(source: Source | InputFile, options: SourceOptions = {}): Promise<Reference[]> {
  requireOptions("gridReferences", options, ["name", "siblings"]);
  const file = await openSource(source, options);
  return (await formatOf(file).references?.(file)) ?? [];
}

/**
 * The format of a file, told by its content.
 * @throws CurvedError that says what the file is, if it has none of them.
 */
export async function inputFormat(source: Source | InputFile): Promise<GridFormat> {
  return formatOf(await openSource(source));
}
