import { type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { type GmshGrid, readGmsh } from "@curved/io-gmsh4";
import { readScan } from "@curved/io-scan";
import { readVtk } from "@curved/io-vtk";
import type { Model, Snapshot } from "./model.js";

/** The steps of a Gmsh file share their grid. A field that has one step only is shown at all times. */
function gmshSeries(read: GmshGrid): Omit<Model, "name"> {
  const { steps } = read;
  const constant = <Kind extends "pointData" | "cellData">(kind: Kind): Snapshot[Kind] => {
    const entries = Object.entries(read[kind]).filter(
      ([name]) => steps.filter((step) => name in step[kind]).length < 2,
    );
    return Object.fromEntries(entries) as Snapshot[Kind];
  };
  const [pointData, cellData] = [constant("pointData"), constant("cellData")];
  const count = (...records: object[]): number => records.flatMap(Object.keys).length;
  if (count(pointData, cellData) === count(read.pointData, read.cellData)) return { times: [], read: async () => read };
  return {
    times: steps.map(({ time }) => time),
    read: async (step) => ({
      ...read,
      pointData: { ...steps[step].pointData, ...pointData },
      cellData: { ...steps[step].cellData, ...cellData },
    }),
  };
}

/** Reads a file of any format, and of a series the first step. */
export async function readModel(source: Source | InputFile, options: SourceOptions & { name: string }): Promise<Model> {
  const file = await openSource(source, options);
  const { name } = options;
  const format = file.format();
  if (format === "gmsh") return { name, ...gmshSeries(await readGmsh(file)) };
  const first = format === "vtk" ? await readVtk(file) : { ...(await readScan(file)), steps: [] };
  const { steps } = first;
  return {
    name,
    times: steps.map(({ time }) => time),
    read: async (step) => (step === 0 ? first : steps[step].read()),
  };
}
