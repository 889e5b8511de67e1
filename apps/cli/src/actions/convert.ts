import { copyGrid } from "@curved/io";
import { printNote, printWarning, showProgress } from "@curved/terminal";
import { printWarnings, rethrow } from "../files/messages.js";
import { plainest, readSeries } from "../files/read.js";
import { mapSeries, oncePerGrid } from "../files/series.js";
import { targetOf, writeSeries } from "../files/write.js";
import type { ReadFlags, WriteFlags } from "../flags.js";
import { requireRoom } from "../limits.js";

export interface ConvertFlags extends ReadFlags, WriteFlags {
  order?: number;
  refine?: number;
}

export async function convert(input: string, output: string, flags: ConvertFlags): Promise<void> {
  const { order, refine = 0, orient, step } = flags;
  const target = targetOf(output, flags);
  if (!order && !refine && !orient && step === undefined) {
    printWarnings(
      (await copyGrid(input, output, { ...target.options, onProgress: showProgress }).catch(rethrow)).warnings,
    );
  } else {
    const refined = oncePerGrid((grid) => {
      const own = grid.order ?? 1;
      if (order || refine) requireRoom(grid, refine, order ?? own);
      if (order && order < own)
        printWarning(`The elements have order ${own}, so order ${order} only approximates them and their fields`);
      return refine > 0 ? plainest(grid).refined(refine) : grid;
    });
    const series = await readSeries(input, flags, { rewrites: true });
    await writeSeries(
      target,
      mapSeries(series, (snapshot) => ({ ...snapshot, grid: refined(snapshot.grid) })),
      order,
    );
  }
  printNote(`Wrote ${output}`);
}
