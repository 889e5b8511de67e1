import type { GmshFileOptions } from "@curved/io-gmsh4";
import type { VtkFileOptions } from "@curved/io-vtk";
import { printWarning, showProgress } from "@curved/terminal";
import type { Series, Snapshot } from "./series.js";
import { writeTogether } from "./staging.js";
import { tagsAsFields } from "./tags.js";
import type { Target } from "./target.js";

type Options<Own> = Own & { order: number | undefined };

async function writeMsh(path: string, series: Series, options: Options<GmshFileOptions>): Promise<void> {
  const { writeGmsh } = await import("@curved/io-gmsh4");
  const all: Snapshot[] = [];
  for (const step of series.times.keys()) all.push(await series.read(step));
  const steps = all.map(({ pointData, cellData }, step) => ({ time: series.times[step], pointData, cellData }));
  const [{ grid, tags }] = all;
  const content = steps.length > 1 ? { steps } : steps[0];
  showProgress(`Writing ${path}`, 0.9);
  (await writeGmsh(path, grid, { ...options, ...tags, ...content })).warnings.forEach(printWarning);
}

async function writeVtu(path: string, series: Series, options: Options<VtkFileOptions>): Promise<void> {
  const { writeVtk } = await import("@curved/io-vtk");
  const snapshot = await series.read(0);
  const data = { pointData: snapshot.pointData, cellData: tagsAsFields(snapshot), time: series.times[0] || undefined };
  showProgress(`Writing ${path}`, 0.9);
  (await writeVtk(path, snapshot.grid, { ...options, ...data })).warnings.forEach(printWarning);
}

async function writePvd(path: string, series: Series, options: Options<VtkFileOptions>): Promise<void> {
  const { PvdWriter } = await import("@curved/io-vtk");
  // A step would replace an earlier one of its time.
  const areDistinct = new Set(series.times).size === series.times.length;
  if (!areDistinct) printWarning(`Steps of ${series.name} share a time, so each gets its number as its time`);
  // Before any folder is made, since reading a step may fail.
  const first = await series.read(0);
  await writeTogether(path, async (staged) => {
    const writer = new PvdWriter(staged, options);
    for (const [step, time] of series.times.entries()) {
      const snapshot = step === 0 ? first : await series.read(step);
      const data = { pointData: snapshot.pointData, cellData: tagsAsFields(snapshot) };
      showProgress(`Writing ${path}`, step / series.times.length);
      (await writer.write(areDistinct ? time : step, snapshot.grid, data)).warnings.forEach(printWarning);
    }
  });
}

/** Writes a series that fits its target, and prints the writer's warnings. The default order loses nothing. */
export function writeSeries(target: Target, series: Series, order?: number): Promise<void> {
  if (target.kind === "gmsh") return writeMsh(target.path, series, { ...target.options, order });
  return (target.kind === "pvd" ? writePvd : writeVtu)(target.path, series, { ...target.options, order });
}
