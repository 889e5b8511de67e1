import type { InputFile, Source, SourceOptions } from "@curved/bytes";
import { readGrid } from "@curved/io";
import type { Model } from "./model.js";

/** Reads a file of any format, and of a series the first step. */
export async function readModel(source: Source | InputFile, options: SourceOptions & { name: string }): Promise<Model> {
  const first = await readGrid(source, options);
  const { steps } = first;
  return {
    name: options.name,
    times: steps.length > 1 ? steps.map(({ time }) => time) : [],
    read: async (step) => (step === 0 ? first : steps[step].read()),
  };
}
