import { wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import type { OptimizeFlags } from "../actions/optimize.js";
import { addOutcomeFlags, INPUT, NO_SPLIT, OUTPUT, stepOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved optimize sphere.msh better.msh

Exit status: 0 if no element of the result is inverted, 1 if some cannot be untangled, 2 for bad input.`;

export function addOptimizeCommand(program: Command): void {
  const command = program
    .command("optimize")
    .summary("untangle and improve a curved grid, and keep its shape")
    .description(
      "Move the inner nodes of a grid until it is valid and good. Boundaries and interfaces keep their shape.",
    )
    .argument("<in>", INPUT)
    .argument("<out>", OUTPUT)
    .option("--no-split", NO_SPLIT)
    .addOption(stepOption())
    .option("--world-dimension <n>", "2 takes a grid in a plane of constant z as a plane grid", wholeNumber(2, 3));
  addOutcomeFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (input: string, output: string, flags: OptimizeFlags) =>
      (await import("../actions/optimize.js")).optimize(input, output, flags),
    );
}
