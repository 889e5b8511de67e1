import { quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { gridFormats, gridReferences } from "@curved/io";
import type { Model } from "../model/model.js";
import { readModel } from "../model/read-model.js";
import type { NamedFile, Progress } from "../protocol.js";

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}

async function contentOf({ name, content, gzipped }: NamedFile): Promise<Blob> {
  if (typeof content !== "string") return content;
  const response = await fetch(content).catch(() => undefined);
  if (!response?.ok) {
    const reason = (await response?.text()) ?? "its server has stopped.";
    throw new CurvedError("FILE_ACCESS", `Cannot load ${name}: ${reason}`);
  }
  return (gzipped ? new Response(response.body?.pipeThrough(new DecompressionStream("gzip"))) : response).blob();
}

/** Of files that were chosen together, puts first the one that refers to the others. A server lists its own first. */
async function mainFirst(files: NamedFile[]): Promise<NamedFile[]> {
  if (files.length === 1 || typeof files[0].content === "string") return files;
  const extensions = gridFormats.flatMap((format) => format.extensions);
  const rank = ({ name }: NamedFile): number => {
    const found = extensions.findIndex((extension) => name.toLowerCase().endsWith(`.${extension}`));
    return found < 0 ? extensions.length : found;
  };
  const sorted = files.toSorted((a, b) => rank(a) - rank(b));
  // Decks include decks, so the extension may not tell.
  const rivals = sorted.filter((file) => rank(file) === rank(sorted[0]));
  const named = new Set<string>();
  for (const file of rivals.length > 1 ? rivals : []) {
    const siblings = (path: string): Uint8Array => {
      named.add(baseName(path));
      return new Uint8Array(0);
    };
    await gridReferences(file.content as Blob, { name: file.name, siblings }).catch(() => {});
  }
  const main = rivals.find(({ name }) => !named.has(baseName(name))) ?? sorted[0];
  return [main, ...sorted.filter((file) => file !== main)];
}

/** Reads the main file. Those that it refers to are found among the others by their paths, or else by their names. */
export async function openFiles(files: NamedFile[], progress: Progress): Promise<Model> {
  const [main, ...others] = await mainFirst(files);
  const name = baseName(main.name);
  const folder = main.name.slice(0, -name.length);
  const byPath = new Map(others.map((file) => [normalised(file.name), file]));
  // A file dialog gives no folders, so one name may stand for one path only.
  const standsFor = new Map<NamedFile, string>();
  const siblings = (reference: string): Promise<Blob> => {
    const path = normalised(folder + reference);
    const file = byPath.get(path) ?? byPath.get(baseName(path));
    if (!file || (standsFor.get(file) ?? path) !== path) {
      const advice = "Choose or drop the files together, or drop the folder that holds them.";
      throw new CurvedError("FILE_ACCESS", `${name} refers to ${quote(reference)}, which is missing. ${advice}`);
    }
    standsFor.set(file, path);
    progress(`Reading ${reference}`);
    return contentOf(file);
  };
  progress(`Reading ${name}`);
  return readModel(await contentOf(main), { name, siblings });
}
