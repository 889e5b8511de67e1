import { type FlagParser, finiteNumber, listOf, positiveNumber, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import type { CurveFlags } from "../actions/curve.js";
import type { SurfaceFlag } from "../curving/surfaces.js";
import { addCurvingFlags, addReadFlags, INPUT, NO_SPLIT, OUTPUT, orderOption } from "../flags.js";

const EXAMPLES = `
Examples:
  curved curve sphere.msh round.vtu --order 3 --sphere 1 --normals --curvatures
  curved curve sphere.msh egg.vtu --order 4 --refine 1 --level-set "x^2+y^2+(z/1.3)^2-1"
  curved curve shell.msh shell.vtu --order 3 --group inner --sphere 1 --group outer --sphere 2

Exit status: 0 if the result is proved valid, 1 if not or past the tolerance, 2 for bad input.`;

export function addCurveCommand(program: Command): void {
  // Their order says which groups go to which surface.
  const given: SurfaceFlag[] = [];
  const noted =
    <Value>(flag: SurfaceFlag["flag"], parse: FlagParser<Value>): FlagParser<Value> =>
    (text) => {
      const value = parse(text);
      given.push({ flag, value } as SurfaceFlag);
      return value;
    };
  const command = program
    .command("curve")
    .summary("curve a grid onto a surface")
    .description("Curve a surface or curve, or the boundary of a plane or solid grid, and prove the result valid.")
    .argument("<in>", INPUT)
    .argument("<out>", OUTPUT)
    .addOption(orderOption("the order of the elements").makeOptionMandatory())
    .option("--sphere <R>", "a sphere, or in the plane a circle", noted("sphere", positiveNumber))
    .option("--ellipsoid <A,B,C>", "an ellipsoid with these semi-axes", noted("ellipsoid", listOf(positiveNumber, 3)))
    .option("--torus <R,r>", "a torus around the z axis", noted("torus", listOf(positiveNumber, 2)))
    .option("--level-set <formula>", "where a formula in x, y and z is zero", noted("level-set", String))
    .option("--surface <file>", "a fine surface, such as a scan", noted("surface", String))
    .option(
      "--center <x,y,z>",
      "the centre of the sphere, ellipsoid or torus (default: the origin)",
      listOf(finiteNumber),
    )
    .option(
      "--group <name>",
      "curve only the faces of this group, by name or tag; may be repeated",
      noted("group", String),
    );
  addReadFlags(command)
    .option(
      "--world-dimension <n>",
      "3 takes a grid at z = 0 as a surface in space, 2 one at any z as plane",
      wholeNumber(2, 3),
    )
    .option("--no-repair", "keep tangled elements as they are, and exit with 1")
    .option("--no-split", NO_SPLIT)
    .option("--tolerance <t>", "exit with 1 if a wall is further than this from its surface", positiveNumber);
  addCurvingFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (input: string, output: string, flags: CurveFlags) =>
      (await import("../actions/curve.js")).curve(input, output, given, flags),
    );
}
