import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { setThreads } from "@curved/fem";
import { convergenceOrders } from "@curved/grid";
import { listOf, rangeOf, showProgress, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";
import { assetPath } from "../assets.js";
import { runsExperiment } from "../command.js";
import type { ExperimentResult, ResultFile } from "../experiment.js";
import { readSphere } from "./mesh.js";
import { PROBLEMS } from "./problems.js";
import { errorPlot, errorTable, type HelmholtzRow } from "./report.js";
import { requireRoom } from "./room.js";
import { solveHelmholtz } from "./solve.js";

export interface HelmholtzOptions {
  /** A triangulated unit sphere. Default: the one that comes with the package. */
  mesh?: string;
  /** Default "sphere". */
  surface?: keyof typeof PROBLEMS;
  /** Default 1, 2 and 3. */
  orders?: number[];
  /** Rising. Default 0 to 5. */
  levels?: number[];
  threads?: number;
  out?: string;
}

/** The level whose solution a report shows: fine enough to look smooth, and small enough to embed. */
const SHOWN_LEVEL = 2;

const NOTES = {
  sphere:
    "The paper's coarse mesh is not available, so the meshes differ: the errors are near the paper's, not equal to " +
    "them, and the orders tend to the same k + 1.",
  ellipsoid: "The ellipsoid has the semi-axes 1, 1.25 and 0.75. The paper shows its solution, and gives no errors.",
};

/** The paper's Table 1: the surface vector Helmholtz equation with isoparametric elements. */
export async function runHelmholtz(options: HelmholtzOptions = {}): Promise<ExperimentResult> {
  const {
    mesh = assetPath("data/sphere.msh"),
    surface = "sphere",
    levels = [0, 1, 2, 3, 4, 5],
    threads,
    out,
  } = options;
  const orders = [...new Set(options.orders ?? [1, 2, 3])];
  const problem = PROBLEMS[surface];
  let referenceGrid = await readSphere(mesh, problem.axes);
  requireRoom(referenceGrid.size(), Math.max(...orders), Math.max(...levels));
  if (out !== undefined) await mkdir(out, { recursive: true });
  setThreads(threads);

  const studies: HelmholtzRow[][] = orders.map(() => []);
  const files: ResultFile[] = [];
  const shownLevel = levels.findLast((level) => level <= SHOWN_LEVEL) ?? levels[0];
  const work = (order: number, level: number): number => order ** 2 * 4 ** level;
  const allWork = orders.flatMap((order) => levels.map((level) => work(order, level))).reduce((a, b) => a + b);
  let [done, usedThreads] = [0, 1];
  for (const [l, level] of levels.entries()) {
    for (const [o, order] of orders.entries()) {
      showProgress(`order ${order}, level ${level}`, done / allWork);
      const start = performance.now();
      if (o === 0) referenceGrid = referenceGrid.refined(level - (levels[l - 1] ?? 0));
      const { grid, u, h, error, iterations, seconds, threads } = solveHelmholtz(referenceGrid, problem, order);
      usedThreads = Math.max(usedThreads, threads);
      const total = (performance.now() - start) / 1000;
      const before = studies[o].at(-1);
      const eoc = before ? convergenceOrders([before.h, h], [before.error, error])[0] : null;
      studies[o].push({
        order,
        level,
        elements: grid.size(),
        dofs: u.space.size,
        h,
        error,
        eoc,
        iterations,
        seconds: { ...seconds, total },
      });
      done += work(order, level);
      if (out === undefined) continue;
      const name = `helmholtz-${surface}-k${order}-level${level}.vtu`;
      const { writeVtk } = await import("@curved/io-vtk");
      await writeVtk(join(out, name), grid, { pointData: { u, exact: problem.exactAt } });
      const shown = level === shownLevel && order === Math.max(...orders);
      files.push({
        name,
        description: `the solution for k = ${order} on level ${level}`,
        ...(shown && { field: "u" }),
      });
    }
  }

  const title = `The vector Helmholtz equation on the ${surface}`;
  return {
    title,
    notes: [
      "The exact solution is n x grad(xyz). Geometry and solution have the order k, and a penalty of 10/h^2 on the " +
        "normal of order k + 1 keeps the solution tangential. h is the longest edge, and eoc the order of convergence.",
      NOTES[surface],
      `Computed by WebAssembly SIMD kernels, the largest problem on ${usedThreads} thread${usedThreads > 1 ? "s" : ""}.`,
    ],
    tables: studies.map((rows) => errorTable(rows, surface === "sphere")),
    plots: [errorPlot(title, studies, surface === "sphere")],
    files,
    json: studies.flat(),
  };
}

export function addHelmholtzCommand(program: Command): void {
  const command = program
    .command("helmholtz")
    .description("the paper's Table 1: errors of the surface vector Helmholtz equation")
    .option("--mesh <file>", "a triangulated unit sphere: Gmsh, VTK, STL, OBJ, PLY or OFF (default: 112 triangles)")
    .addOption(new Option("--surface <name>", "the surface (default: sphere)").choices(Object.keys(PROBLEMS)))
    .option("--orders <list>", "orders from 1 to 5, separated by commas (default: 1,2,3)", listOf(wholeNumber(1, 5)))
    .option("--levels <range>", "a level of refinement, or a range of them (default: 0-5)", rangeOf(wholeNumber(0, 10)))
    .option("--threads <n>", "the number of threads (default: one for each core, up to 8)", wholeNumber(1, 64))
    .addHelpText(
      "after",
      "\nExamples:\n  curved-bench helmholtz\n  curved-bench helmholtz --orders 4,5 --levels 0-2 --json\n" +
        "  curved-bench helmholtz --surface ellipsoid --orders 3 --levels 2",
    );
  runsExperiment(command, runHelmholtz);
}
