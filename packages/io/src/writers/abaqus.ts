import { type EncodeResult, quote } from "@curved/bytes";
import type { Grid } from "@curved/grid";
import { encodeAbaqus, writeAbaqus } from "@curved/io-abaqus";
import type { Output } from "../formats.js";
import { firstStep } from "../steps.js";
import { taggedAncestor } from "../tags.js";

/** The grid, with a warning of what else there is. */
async function gridOf(output: Output): Promise<Grid> {
  const { grid, pointData = {}, cellData = {} } = await firstStep(output);
  const names = [...Object.keys(pointData), ...Object.keys(cellData)];
  if (names.length > 0) {
    const list = names.slice(0, 5).map(quote).join(", ") + (names.length > 5 ? " and more" : "");
    output.warnings.push(`A deck holds no fields, so these are left out: ${list}`);
  }
  const { periodicLinks, partitions } = taggedAncestor(grid)?.tags ?? {};
  if (periodicLinks?.length) output.warnings.push("A deck holds no periodic pairs, so they are left out");
  if (partitions) output.warnings.push("A deck holds no partitions, so they are left out");
  return grid;
}

export async function write(path: string | URL, _extension: string, output: Output): Promise<void> {
  const grid = await gridOf(output);
  output.onProgress?.(`Writing ${path}`, 0.9);
  output.warnings.push(...(await writeAbaqus(path, grid, { order: output.options.order })).warnings);
}

export async function encode(output: Output): Promise<EncodeResult["bytes"]> {
  const { bytes, warnings } = await encodeAbaqus(await gridOf(output), { order: output.options.order });
  output.warnings.push(...warnings);
  return bytes;
}
