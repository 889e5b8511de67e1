import { finiteNumber, listOf, positiveNumber, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";
import type { MeshFlags } from "../actions/mesh.js";
import { addCurvingFlags, OUTPUT, orderOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved mesh torus.vtu --order 3 --size 0.5 --level-set "(sqrt(x^2+y^2)-2)^2+z^2-1" --box -4,4,-4,4,-2,2
  curved mesh coarse.msh --order 3 --size 0.3 --surface genus2.vtu --tolerance 0.02

Exit status: 0 for a valid mesh within the tolerance, 1 if there is none, 2 for bad input.`;

export function addMeshCommand(program: Command): void {
  const command = program
    .command("mesh")
    .summary("make a certified, curved mesh from a formula or a scan")
    .description("Triangulate a level set or coarsen a scan, curve the triangles onto it, and prove them valid.")
    .argument("<out>", OUTPUT)
    .addOption(orderOption("the order of the elements").makeOptionMandatory())
    .requiredOption(
      "--size <h>",
      "the edge length to aim at; edges are shorter where the surface bends",
      positiveNumber,
    )
    .option("--level-set <formula>", "the surface where a formula in x, y and z is zero")
    .option("--box <x0,x1,y0,y1,z0,z1>", "where to look for the level set", listOf(finiteNumber, 6))
    .addOption(new Option("--surface <file>", "a fine surface, such as a scan").conflicts(["levelSet", "box"]))
    .option("--tolerance <t>", "refine until the estimated distance from the surface is below this", positiveNumber)
    .option("--min-size <h>", "the shortest edge to aim at; the value of --size gives a uniform mesh", positiveNumber)
    .addOption(
      new Option("--sharp-angle <degrees>", "keep a scan's edges that are sharper (default: 40; 180 keeps none)")
        .argParser(positiveNumber)
        .conflicts("levelSet"),
    )
    .option("--max-elements <n>", "refuse a larger mesh (default: 1000000)", wholeNumber(1));
  addCurvingFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (output: string, flags: MeshFlags) => (await import("../actions/mesh.js")).mesh(output, flags));
}
