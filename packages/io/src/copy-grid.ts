import { type InputFile, openSource, type Source, type WriteResult } from "@curved/bytes";
import { requireOptions } from "@curved/core";
import { type MeshGrid, sourceOf } from "@curved/functions";
import { formatOf } from "./formats.js";
import type { OutputOptions, Progress } from "./options.js";
import { readGrid } from "./read-grid.js";
import { targetOf, writeGrid } from "./write-grid.js";

/** A reader's warnings, without those about what a grid lacks and the writer restores. */
function lasting({ grid, warnings }: MeshGrid): string[] {
  const restored = new Set(sourceOf(grid)?.setAside);
  return warnings.filter((warning) => !restored.has(warning));
}

/** Writes a file again in the format of `path`, with all its cells and steps. From Gmsh to Gmsh each cell keeps its own order. */
export async function copyGrid(
  source: Source | InputFile,
  path: string | URL,
  options: Omit<OutputOptions, "order"> & { onProgress?: Progress } = {},
): Promise<WriteResult> {
  requireOptions("copyGrid", options, ["encoding", "precision", "version", "pieces", "onProgress"]);
  const { onProgress, ...outputOptions } = options;
  const { format, writing } = targetOf(path, outputOptions);
  onProgress?.(`Reading ${typeof source === "string" ? source : "the file"}`, 0);
  const file = await openSource(source);
  const { copy } = await writing.load();
  if (copy && formatOf(file) === format) return copy(file, path, outputOptions);
  const first = await readGrid(file);
  const warnings = lasting(first);
  const steps = first.steps.map(({ time, read }) => ({
    time,
    read: async () => {
      const content = await read();
      for (const warning of lasting(content)) warnings.push(warning);
      return content;
    },
  }));
  const { grid, pointData, cellData } = first;
  const written = await writeGrid(path, grid, { ...options, pointData, cellData, steps });
  return { warnings: [...new Set([...warnings, ...written.warnings])] };
}
