import { join } from "node:path";
import { writeOutput } from "@curved/bytes";
import { printNote, showProgress } from "@curved/terminal";
import { viewerPage } from "@curved/viewer";
import type { Command } from "commander";
import { printExperiment } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { runFlow } from "../flow/command.js";
import { runGeometry } from "../geometry/command.js";
import { runHelmholtz } from "../helmholtz/command.js";
import { runImplicit } from "../implicit/command.js";
import { runScan } from "../scan/command.js";
import { reportPage, viewName } from "./html.js";

const EXPERIMENTS: ((options: { out: string }) => Promise<ExperimentResult>)[] = [
  runHelmholtz,
  ({ out }) => runHelmholtz({ surface: "ellipsoid", levels: [0, 1, 2, 3], out }),
  runGeometry,
  runImplicit,
  runScan,
  runFlow,
];

function writeText(path: string, text: string): Promise<void> {
  return writeOutput(path, (sink) => sink.write(text));
}

/** Writes the report of some results into their folder, with a view of each file that names a field. */
export async function writeReport(results: ExperimentResult[], out: string): Promise<void> {
  const shown = results.flatMap(({ files }) => files).filter(({ field }) => field !== undefined);
  for (const [i, file] of shown.entries()) {
    showProgress(`a view of ${file.name}`, i / shown.length);
    await writeText(join(out, viewName(file)), await viewerPage(join(out, file.name), { field: file.field }));
  }
  await writeText(join(out, "report.html"), reportPage(results));
}

export function addAllCommand(program: Command): void {
  program
    .command("all")
    .description("run every experiment of the paper, and write report.html (the default command)")
    .option("--out <dir>", "the folder for the report and the files", "out")
    .action(async ({ out }: { out: string }) => {
      const results: ExperimentResult[] = [];
      for (const run of EXPERIMENTS) {
        const result = await run({ out });
        printExperiment({ ...result, files: [] });
        results.push(result);
      }
      await writeReport(results, out);
      printNote(`Wrote ${join(out, "report.html")}, with views, and the files to open in ParaView beside it.`);
    });
}
