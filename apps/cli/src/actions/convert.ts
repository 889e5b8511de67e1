import type { InputFile } from "@curved/bytes";
import type { GmshFileOptions } from "@curved/io-gmsh4";
import { printNote, printWarning, showProgress } from "@curved/terminal";
import { fitSeries } from "../files/fit.js";
import { openFile, plainest, readSeries } from "../files/read.js";
import { mapSeries, oncePerGrid } from "../files/series.js";
import { withGrid } from "../files/tags.js";
import { targetOf } from "../files/target.js";
import { writeSeries } from "../files/write.js";
import type { ReadFlags, WriteFlags } from "../flags.js";
import { requireRoom } from "../limits.js";

export interface ConvertFlags extends ReadFlags, WriteFlags {
  order?: number;
  refine?: number;
}

/** From Gmsh to Gmsh no grid is needed, so cells of every dimension and order stay as they are. */
async function copyGmsh(file: InputFile, path: string, options: GmshFileOptions): Promise<void> {
  const { readGmshMesh, writeGmshMesh } = await import("@curved/io-gmsh4");
  const mesh = await readGmshMesh(file);
  mesh.warnings.forEach(printWarning);
  showProgress(`Writing ${path}`, 0.5);
  (await writeGmshMesh(path, mesh, options)).warnings.forEach(printWarning);
}

export async function convert(input: string, output: string, flags: ConvertFlags): Promise<void> {
  const { order, refine = 0, orient, step } = flags;
  const target = targetOf(output, flags);
  const file = await openFile(input);
  if (target.kind === "gmsh" && file.format() === "gmsh" && !order && !refine && !orient && step === undefined) {
    await copyGmsh(file, output, target.options);
  } else {
    const refined = oncePerGrid((grid) => {
      const own = grid.order ?? 1;
      if (order || refine) requireRoom(grid, refine, order ?? own);
      if (order && order < own)
        printWarning(`The elements have order ${own}, so order ${order} only approximates them and their fields`);
      return refine > 0 ? plainest(grid).refined(refine) : grid;
    });
    const series = await fitSeries(await readSeries(file, flags), target);
    await writeSeries(
      target,
      mapSeries(series, (snapshot) => withGrid(snapshot, refined(snapshot.grid))),
      order,
    );
  }
  printNote(`Wrote ${output}`);
}
