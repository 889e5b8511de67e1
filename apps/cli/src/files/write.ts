import { type OutputOptions, outputFormat, writeGrid } from "@curved/io";
import { showProgress } from "@curved/terminal";
import type { WriteFlags } from "../flags.js";
import { printWarnings, rethrow } from "./messages.js";
import type { Series } from "./series.js";

/** A file to write, with the options of its writer. */
export interface Target {
  path: string;
  format: string;
  options: Omit<OutputOptions, "order">;
}

/** Tells the format from the extension, and refuses flags that do not go with it, before any work is done. */
export function targetOf(path: string, flags: WriteFlags & { order?: number } = {}): Target {
  const { encoding, pieces, precision, order, mshVersion } = flags;
  const options = { encoding, pieces, precision, version: mshVersion };
  try {
    return { path, options, format: outputFormat(path, { ...options, order }).name };
  } catch (error) {
    rethrow(error);
  }
}

/** Writes as much of a series as the target holds, and prints the writer's warnings. The default order loses nothing. */
export async function writeSeries({ path, options }: Target, { times, read }: Series, order?: number): Promise<void> {
  const first = await read(0);
  const steps = times.map((time, step) => ({ time, read: async () => (step === 0 ? first : read(step)) }));
  const written = await writeGrid(path, first.grid, { ...options, order, steps, onProgress: showProgress }).catch(
    rethrow,
  );
  printWarnings(written.warnings);
}
