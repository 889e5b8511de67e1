import type { Command } from "commander";
import { INPUT, type ReadFlags, stepOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved info sphere.msh
  curved info genus2.vtu --json`;

export function addInfoCommand(program: Command): void {
  program
    .command("info")
    .summary("summarise a file")
    .description("Show a file's elements, order, length, area or volume, groups and fields.")
    .argument("<file>", INPUT)
    .option("--json", "print the summary as JSON")
    .addOption(stepOption())
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: ReadFlags) => (await import("../actions/info.js")).info(file, flags));
}
