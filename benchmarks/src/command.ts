import { join } from "node:path";
import { formatTable, printJson, printNote, printResult } from "@curved/terminal";
import type { Command } from "commander";
import type { ExperimentResult } from "./experiment.js";

export function printExperiment({ title, notes, tables, files }: ExperimentResult, out?: string): void {
  const blocks = tables.map(({ caption, rows }) => `${caption}\n${formatTable(rows)}`);
  printResult(`${[title, ...blocks, ...notes].join("\n\n")}\n`);
  for (const { name, description } of files) printNote(`Wrote ${join(out ?? "", name)}: ${description}`);
}

/**
 * Adds `--out`, `--json` and the action to the command of an experiment. `run` gets the flags, with `out`
 * undefined when no file is to be written.
 */
export function runsExperiment<Flags extends { out?: string }>(
  command: Command,
  run: (flags: Flags) => Promise<ExperimentResult>,
): Command {
  return command
    .option("--out <dir>", "the folder for the files (default: out; with --json, none are written)")
    .option("--json", "print only JSON")
    .action(async (flags: Flags & { json?: boolean }) => {
      const out = flags.out ?? (flags.json ? undefined : "out");
      const result = await run({ ...flags, out });
      if (flags.json) printJson(result.json);
      else printExperiment(result, out);
      for (const warning of result.warnings ?? []) printNote(warning);
    });
}

/** Adds `--json` and the action to the command of a speed benchmark, which leaves no file. */
export function runsBenchmark<Flags>(command: Command, run: (flags: Flags) => Promise<ExperimentResult>): Command {
  return command.option("--json", "print only JSON").action(async (flags: Flags & { json?: boolean }) => {
    const result = await run(flags);
    if (flags.json) printJson(result.json);
    else printExperiment(result);
  });
}
