import { type OptimizeResult, optimizeGrid } from "@curved/meshing";
import { showProgress } from "@curved/terminal";
import { keptIn } from "../curving/keep.js";
import { rewrite } from "../curving/rewrite.js";
import { readSeries } from "../files/read.js";
import { targetOf } from "../files/write.js";
import type { ReadFlags, WriteFlags } from "../flags.js";
import { requireCertifiable } from "../limits.js";
import { distanceJson, reportOutcome } from "../reports/outcome.js";
import { counted, rounded } from "../reports/words.js";

export interface OptimizeFlags extends ReadFlags, WriteFlags {
  split: boolean;
  force?: boolean;
  json?: boolean;
}

/** Singular elements are meant, and are kept as they are. */
function succeeds({ certificate: { invalid, undecided } }: OptimizeResult): boolean {
  return undecided.length === 0 && invalid.every(({ reason }) => reason === "singular");
}

export async function optimize(input: string, output: string, flags: OptimizeFlags): Promise<void> {
  const target = targetOf(output, flags);
  const series = await readSeries(input, flags, { rewrites: true, mends: true });
  const outcome = await rewrite(series, target, {
    make(snapshot) {
      const { grid } = snapshot;
      requireCertifiable(grid, grid.order as number);
      return optimizeGrid(grid, {
        ...keptIn(grid, snapshot, series.tags),
        split: flags.split,
        onProgress: showProgress,
      });
    },
    succeeds,
    force: flags.force,
  });
  const { before, distance, repairs, grid } = outcome;
  const what = grid.dimension === grid.worldDimension ? "boundary" : "surface";
  reportOutcome(outcome, flags.json, {
    json: { minScaledJacobianBefore: before, ...distanceJson(distance) },
    facts: [
      ["moved", repairs.moved === 0 ? "nothing" : counted(repairs.moved, "element")],
      ["distance", `${rounded(distance.largest, 2)} from the ${what} of the input at most`],
    ],
    before,
  });
}
