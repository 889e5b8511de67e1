import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { convergenceOrders } from "@curved/grid";
import { rangeOf, showProgress, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";
import { assetPath } from "../assets.js";
import { runsExperiment } from "../command.js";
import type { ExperimentResult, ResultFile } from "../experiment.js";
import { readSphere } from "../helmholtz/mesh.js";
import { type StokesSolution, solveStokes } from "./solve.js";

export interface StokesOptions {
  /** Rising. Default 1 to 4. */
  levels?: number[];
  /** Default "multigrid". */
  preconditioner?: "multigrid" | "direct";
  out?: string;
}

interface StokesRow extends Omit<StokesSolution, "grid" | "u" | "p" | "warnings"> {
  level: number;
  eoc: { u: number; p: number } | null;
}

/** Finer solutions look the same, and their files are large. */
const WRITTEN_LEVEL = 3;

function tableRow({ level, dofs, h, errors, eoc, iterations, seconds }: StokesRow): string[] {
  const ofField = (field: "u" | "p"): string[] => [errors[field].toExponential(3), eoc?.[field].toFixed(2) ?? ""];
  return [
    `${level}`,
    `${dofs}`,
    h.toFixed(4),
    ...ofField("u"),
    ...ofField("p"),
    `${iterations}`,
    seconds.assembly.toFixed(2),
    seconds.solve.toFixed(2),
  ];
}

/** The convergence of Taylor-Hood elements for Stokes flow on the sphere. */
export async function runStokes({
  levels = [1, 2, 3, 4],
  preconditioner = "multigrid",
  out,
}: StokesOptions = {}): Promise<ExperimentResult> {
  const coarsest = await readSphere(assetPath("data/sphere.msh"), [1, 1, 1]);
  const writtenLevel = levels.findLast((level) => level <= WRITTEN_LEVEL) ?? levels[0];
  const [rows, files, allWarnings] = [[] as StokesRow[], [] as ResultFile[], [] as string[]];
  for (const level of levels) {
    showProgress(`level ${level}`, 4 ** (level - 1 - Math.max(...levels)));
    const { grid, u, p, warnings, ...figures } = solveStokes(coarsest.refined(level), preconditioner);
    const before = rows.at(-1);
    const orderOf = (from: StokesRow, field: "u" | "p"): number =>
      convergenceOrders([from.h, figures.h], [from.errors[field], figures.errors[field]])[0];
    rows.push({ level, ...figures, eoc: before ? { u: orderOf(before, "u"), p: orderOf(before, "p") } : null });
    allWarnings.push(...warnings);
    if (out === undefined || level !== writtenLevel) continue;
    const name = `stokes-level${level}.vtu`;
    await mkdir(out, { recursive: true });
    await (await import("@curved/io-vtk")).writeVtk(join(out, name), grid, { pointData: { u, p } });
    files.push({ name, description: `the velocity and the pressure on level ${level}`, field: "u" });
  }
  const header = [
    "level",
    "unknowns",
    "h",
    "error of u",
    "eoc",
    "error of p",
    "eoc",
    "iterations",
    "assembly (s)",
    "solve (s)",
  ];
  return {
    title: "Stokes flow on the sphere",
    notes: [
      "The exact solution is u = n x grad(xyz) and p = xy. Velocity and geometry have the order 2, and the pressure 1, " +
        "so the orders of convergence (eoc) of the L2 errors tend to 3 and 2.",
    ],
    warnings: allWarnings,
    tables: [
      {
        caption: preconditioner === "direct" ? "By the direct solver" : "By GMRES with the block preconditioner",
        rows: [header, ...rows.map(tableRow)],
      },
    ],
    plots: [],
    files,
    json: rows,
  };
}

export function addStokesCommand(program: Command): void {
  const command = program
    .command("stokes")
    .description("errors and iterations of Taylor-Hood elements for Stokes flow on the sphere")
    .option(
      "--levels <range>",
      "levels of refinement; 6 has three million unknowns (default: 1-4)",
      rangeOf(wholeNumber(0, 6)),
    )
    .addOption(
      new Option("--preconditioner <name>", "the solver (default: multigrid)").choices(["multigrid", "direct"]),
    )
    .addHelpText("after", "\nExamples:\n  curved-bench stokes\n  curved-bench stokes --levels 3-5 --json");
  runsExperiment(command, runStokes);
}
