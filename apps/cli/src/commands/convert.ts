import { oneOf } from "@curved/terminal";
import type { Command } from "commander";
import type { ConvertFlags } from "../actions/convert.js";
import { addReadFlags, addWriteFlags, INPUT, OUTPUT, orderOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved convert sphere.msh sphere.vtu
  curved convert genus2.vtu genus2.msh --encoding binary --msh-version 2.2
  curved convert sphere.msh sphere.inp
  curved convert genus2.vtu parts.pvtu --pieces 4 --refine 1`;

export function addConvertCommand(program: Command): void {
  const command = program
    .command("convert")
    .summary("write a file in another format, order or encoding")
    .description(
      "Keep a file's cells, order, shape, groups, fields and time steps, and warn of what the target cannot hold.",
    )
    .argument("<in>", INPUT)
    .argument("<out>", OUTPUT)
    .addOption(orderOption("interpolate the elements and fields at this order"));
  addWriteFlags(addReadFlags(command))
    .option("--precision <p>", "VTK: Float64 (default) or Float32", oneOf(["Float32", "Float64"]))
    .addHelpText("after", EXAMPLES)
    .action(async (input: string, output: string, flags: ConvertFlags) =>
      (await import("../actions/convert.js")).convert(input, output, flags),
    );
}
