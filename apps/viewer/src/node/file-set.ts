import { realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, sep } from "node:path";
import { openSource, quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { gridReferences } from "@curved/io";
import { readModel } from "../model/read-model.js";
import type { NamedFile } from "../protocol.js";
import { paintersOf } from "../view/colourings.js";
import { Step } from "../view/step.js";

export interface ViewerOptions {
  /** What to colour by at first: a field, which gets arrows if it is a vector, or an entry such as "Validity". */
  field?: string;
  /** Gets the name of each step of the preparation, and the share that is done. */
  onProgress?: (step: string, share: number) => void;
}

/** A file with its pieces or time steps. */
export interface FileSet {
  /** Their paths, by the names under which the page asks for them. The main file is first. */
  paths: Map<string, string>;
  /** Those that it names but that have no part of the mesh, such as a deck's materials. The page gets them empty. */
  blanks: NamedFile[];
  field?: string;
}

function findField(labels: string[], wanted: string, name: string): string {
  const found =
    labels.find((label) => label === wanted) ?? labels.find((label) => label.toLowerCase() === wanted.toLowerCase());
  if (found !== undefined) return found;
  const message = `${name} has no field ${quote(wanted)}. Choose from ${labels.map((label) => quote(label)).join(", ") || "none"}.`;
  throw new CurvedError("INVALID_ARGUMENT", message);
}

/** Reads a file as the page will. Only files with a part of its mesh come along, so that it cannot smuggle others into a page. */
export async function fileSetOf(path: string | undefined, { field, onProgress }: ViewerOptions): Promise<FileSet> {
  if (path === undefined) {
    if (field !== undefined) throw new CurvedError("INVALID_ARGUMENT", `The field ${quote(field)} needs a file.`);
    return { paths: new Map(), blanks: [] };
  }
  const name = basename(path);
  onProgress?.(`Reading ${name}`, 0);
  const file = await openSource(path);
  const { read } = await readModel(file, { name });
  const labels = paintersOf(new Step(0, await read(0), () => {})).map(({ label }) => label);
  const found = field === undefined ? undefined : findField(labels, field, name);
  onProgress?.(`Checking ${name}`, 0.5);
  const references = await gridReferences(file);
  // Only the folder: a file that is a link may be pointed elsewhere while it is served.
  const folder = (await realpath(dirname(path))) + sep;
  const paths = new Map([[name, folder + name]]);
  for (const { path: own, needed } of references) if (needed) paths.set(own, isAbsolute(own) ? own : folder + own);
  const blanks = references
    .filter(({ needed }) => !needed)
    .map((reference) => ({ name: reference.path, content: "data:," }));
  return { paths, blanks, field: found };
}
