import { type EncodeResult, type InputFile, quote, type WriteResult } from "@curved/bytes";
import type { Grid } from "@curved/grid";
import {
  encodeGmsh,
  type GmshFileOptions,
  readGmshMesh,
  type WriteGmshOptions,
  writeGmsh,
  writeGmshMesh,
} from "@curved/io-gmsh4";
import type { Output } from "../formats.js";
import type { OutputOptions, Snapshot } from "../options.js";
import { firstStep, onOneGrid } from "../steps.js";
import { inheritedTags } from "./inherited-tags.js";

function fileOptions({ encoding, version }: OutputOptions): GmshFileOptions {
  return { encoding, version } as GmshFileOptions;
}

/** A Gmsh file cannot tell a field that has one step from one that holds throughout. */
function loneFieldWarnings(steps: Snapshot[]): string[] {
  const counts = new Map<string, number>();
  for (const { pointData, cellData } of steps) {
    for (const name of Object.keys({ ...pointData, ...cellData })) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const lone = [...counts.keys()].filter((name) => counts.get(name) === 1);
  if (steps.length === 1 || lone.length === 0) return [];
  const list = lone.slice(0, 5).map(quote).join(", ") + (lone.length > 5 ? " and more" : "");
  return [`Fields that only one step has are read back as holding at all times: ${list}. A .pvd file keeps them apart`];
}

async function contentOf(output: Output): Promise<{ grid: Grid; content: WriteGmshOptions }> {
  const { series, options, warnings } = output;
  const all = (await onOneGrid(output)) ?? [await firstStep(output, " with different grids")];
  const steps = all.map(({ pointData, cellData }, step) => ({ time: series.times[step] ?? 0, pointData, cellData }));
  warnings.push(...loneFieldWarnings(all));
  const [{ grid }] = all;
  const fields = steps.length > 1 ? { steps } : steps[0];
  return {
    grid,
    content: {
      ...fileOptions(options),
      order: options.order,
      keepSource: true,
      ...inheritedTags(grid, warnings),
      ...fields,
    },
  };
}

export async function write(path: string | URL, _extension: string, output: Output): Promise<void> {
  const { grid, content } = await contentOf(output);
  output.onProgress?.(`Writing ${path}`, 0.9);
  output.warnings.push(...(await writeGmsh(path, grid, content)).warnings);
}

export async function encode(output: Output): Promise<EncodeResult["bytes"]> {
  const { grid, content } = await contentOf(output);
  const { bytes, warnings } = await encodeGmsh(grid, content);
  output.warnings.push(...warnings);
  return bytes;
}

export async function copy(file: InputFile, path: string | URL, options: OutputOptions): Promise<WriteResult> {
  const mesh = await readGmshMesh(file);
  return { warnings: [...mesh.warnings, ...(await writeGmshMesh(path, mesh, fileOptions(options))).warnings] };
}
