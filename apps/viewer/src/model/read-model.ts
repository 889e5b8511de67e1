import { type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { readGmsh } from "@curved/io-gmsh4";
import { readScan } from "@curved/io-scan";
import { readVtk } from "@curved/io-vtk";
import type { Model } from "./model.js";

/** Reads a file of any format, and of a series the first step. */
export async function readModel(source: Source | InputFile, options: SourceOptions & { name: string }): Promise<Model> {
  const file = await openSource(source, options);
  const { name } = options;
  const format = file.format();
  const read = format === "gmsh" ? readGmsh : format === "vtk" ? readVtk : undefined;
  const first = read ? await read(file) : { ...(await readScan(file)), steps: [] };
  const { steps } = first;
  return {
    name,
    times: steps.length > 1 ? steps.map(({ time }) => time) : [],
    read: async (step) => (step === 0 ? first : steps[step].read()),
  };
}
