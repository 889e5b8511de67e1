import type { Command } from "commander";
import type { CheckFlags } from "../actions/check.js";
import { INPUT, stepOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved check sphere.msh
  curved check genus2.vtu --json --quality quality.vtu

Exit status: 0 if every element is proved valid, 1 if not, 2 for bad input.`;

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .summary("prove that every element is valid, or name those that are not")
    .description("Bound each element's Jacobian, and report the orientation, boundaries and non-manifold edges.")
    .argument("<file>", INPUT)
    .option("--json", "print the report as JSON")
    .option("--quality <out>", "write the grid with the cell fields scaledJacobian and validity, as .vtu or .msh")
    .addOption(stepOption())
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: CheckFlags) => (await import("../actions/check.js")).check(file, flags));
}
