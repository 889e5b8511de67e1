import { createRequire } from "node:module";
import { createProgram, runProgram } from "@curved/terminal";
import { addCheckCommand } from "./commands/check.js";
import { addConvertCommand } from "./commands/convert.js";
import { addCurveCommand } from "./commands/curve.js";
import { addInfoCommand } from "./commands/info.js";
import { addMeshCommand } from "./commands/mesh.js";
import { addOptimizeCommand } from "./commands/optimize.js";
import { addViewCommand } from "./commands/view.js";

const EXAMPLES = `
Examples:
  curved info sphere.msh
  curved curve sphere.msh round.vtu --order 3 --sphere 1
  curved check round.vtu
  curved help curve

Reads Gmsh, VTK (XML and legacy), Abaqus and CalculiX, STL, OBJ, PLY and OFF.
Writes .vtu, .pvtu, .pvd, .msh and .inp.
Exit status: 0 for success, 1 for an invalid grid, 2 for bad input or usage.`;

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };
const program = createProgram(
  "curved",
  "Inspect, convert, curve, optimise, mesh, check and view higher-order grids.",
  version,
);
// Each command loads the libraries only when it runs, so that help and usage errors come at once.
for (const add of [
  addInfoCommand,
  addConvertCommand,
  addCurveCommand,
  addOptimizeCommand,
  addMeshCommand,
  addCheckCommand,
  addViewCommand,
]) {
  add(program);
}
await runProgram(program.addHelpText("after", EXAMPLES));
