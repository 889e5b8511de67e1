import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import {
  ImplicitSurfaceProjection,
  LevelSet,
  LevelSetProjection,
  SimpleImplicitSurfaceProjection,
} from "@curved/functions";
import { distance, lagrangeBasis, norm } from "@curved/geometry";
import { CurvedGrid, enclosedVolume, type Grid, measure } from "@curved/grid";
import { readVtk, writeVtk } from "@curved/io-vtk";
import { showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { assetPath } from "../assets.js";
import { runsExperiment } from "../command.js";
import type { ExperimentResult, ResultTable } from "../experiment.js";

export interface ImplicitOptions {
  /** The order of the curved grid. Default 4. */
  order?: number;
  /** The refinements of the reference grid before it is curved. Default 1. */
  refine?: number;
  out?: string;
}

/** The paper's surface of genus 2. */
export const GENUS_2 = "2*y*(y^2 - 3*x^2)*(1 - z^2) + (x^2 + y^2)^2 - (9*z^2 - 1)*(1 - z^2)";

/** Extrapolated from refined flat meshes. */
const KNOWN = { area: 27.91601, volume: 5.991, eulerCharacteristic: -2 };

const SCHEMES = [
  { scheme: "simple", Projection: SimpleImplicitSurfaceProjection, paper: 4 },
  { scheme: "closest-point", Projection: ImplicitSurfaceProjection, paper: 42 },
  { scheme: "newton", Projection: LevelSetProjection, paper: null },
];

/** How a scheme did on a set of points. All but the mean are maxima. */
interface SchemeRow {
  scheme: string;
  iterations: number;
  meanIterations: number;
  paperIterations: number | null;
  /** |ψ|/|∇ψ|. */
  surfaceDistance: number;
  closestPointDistance: number;
}

function cubicNodes(grid: Grid): number[][] {
  const { nodes } = lagrangeBasis("triangle", 3);
  return [...grid.elements()].flatMap((element) => nodes.map((node) => element.geometry().global(node)));
}

function compareSchemes(psi: LevelSet, points: number[][]): SchemeRow[] {
  const newton = new LevelSetProjection(psi);
  const closest = points.map((x) => newton.evaluate(x));
  const largest = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));
  return SCHEMES.map(({ scheme, Projection, paper }) => {
    const projection = new Projection(psi);
    const results = points.map((x) => projection.project(x));
    return {
      scheme,
      iterations: largest(results.map(({ iterations }) => iterations)),
      meanIterations: results.reduce((sum, { iterations }) => sum + iterations, 0) / points.length,
      paperIterations: paper,
      surfaceDistance: largest(results.map(({ point }) => Math.abs(psi.value(point)) / norm(psi.gradient(point)))),
      closestPointDistance: largest(results.map(({ point }, i) => distance(point, closest[i]))),
    };
  });
}

function schemeTable(schemes: SchemeRow[], elements: number): ResultTable {
  const rows = schemes.map((row) => [
    row.scheme,
    String(row.iterations),
    String(row.paperIterations ?? "-"),
    row.meanIterations.toFixed(1),
    row.surfaceDistance.toExponential(1),
    row.scheme === "newton" ? "-" : row.closestPointDistance.toExponential(1),
  ]);
  const header = ["scheme", "most iterations", "paper", "mean", "off the surface", "off the closest point"];
  return { caption: `Projecting the cubic nodes of ${elements} triangles`, rows: [header, ...rows] };
}

/** The projections onto the paper's level set of genus 2, and the curved grid that they give. */
export async function runImplicit({ order = 4, refine = 1, out }: ImplicitOptions = {}): Promise<ExperimentResult> {
  if (out !== undefined) await mkdir(out, { recursive: true });
  const { referenceGrid } = await readVtk(assetPath("data/genus2.vtu"));
  const psi = new LevelSet(GENUS_2);
  showProgress("comparing the schemes", 0);
  const schemes = compareSchemes(psi, cubicNodes(referenceGrid));
  showProgress("measuring the curved grid", 0.3);
  const surface = new LevelSetProjection(psi);
  const grid = new CurvedGrid(referenceGrid.refined(refine), surface, { order });
  const found = {
    area: measure(grid, { degree: 2 * order }),
    volume: enclosedVolume(grid, { degree: 2 * order }),
    eulerCharacteristic: grid.size(2) - grid.size(1) + grid.size(0),
  };
  const file = { name: "genus2.vtu", description: `the genus-2 surface at order ${order}`, field: "meanCurvature" };
  if (out !== undefined) {
    showProgress(`writing ${file.name}`, 0.7);
    await writeVtk(join(out, file.name), grid, {
      pointData: {
        normal: (x) => surface.normal(x),
        meanCurvature: (x) => surface.meanCurvature(x),
        gaussianCurvature: (x) => surface.gaussianCurvature(x),
      },
    });
  }
  const rows = [
    ["quantity", "computed", "reference"],
    ["area", found.area.toFixed(6), KNOWN.area.toFixed(5)],
    ["enclosed volume", found.volume.toFixed(6), KNOWN.volume.toFixed(4)],
    ["Euler characteristic", String(found.eulerCharacteristic), String(KNOWN.eulerCharacteristic)],
  ];
  return {
    title: "An implicit surface of genus 2",
    notes: [
      `The surface is ${GENUS_2} = 0. All derivatives come from this formula.`,
      "The paper's two schemes stop at a tolerance of 1.5e-8, and Newton's method at rounding; its count is that of " +
        "its steps along the surface. The paper counts on a grid of its own, which is not available.",
    ],
    tables: [
      schemeTable(schemes, referenceGrid.size()),
      { caption: `${grid.size()} triangles of order ${order}`, rows },
    ],
    plots: [],
    files: out === undefined ? [] : [file],
    json: { schemes, order, elements: grid.size(), ...found },
  };
}

export function addImplicitCommand(program: Command): void {
  const command = program
    .command("implicit")
    .description("project onto a level set of genus 2, and count each scheme's iterations")
    .option("--order <k>", "the order of the curved grid (default: 4)", wholeNumber(1, 10))
    .option("--refine <n>", "refinements before curving (default: 1)", wholeNumber(0, 4))
    .addHelpText("after", "\nExamples:\n  curved-bench implicit\n  curved-bench implicit --order 2 --refine 0 --json");
  runsExperiment(command, runImplicit);
}
