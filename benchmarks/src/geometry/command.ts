import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { convergenceOrders, fittedOrder } from "@curved/grid";
import { listOf, rangeOf, showProgress, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";
import { runsExperiment } from "../command.js";
import type { ExperimentResult, ResultTable } from "../experiment.js";
import { plot } from "../plot.js";
import { type GeometryErrors, geometryErrors, NORMS, type Norms, QUANTITIES, type Quantity } from "./errors.js";
import { SHAPES, type ShapeName } from "./shapes.js";

export interface GeometryOptions {
  /** Default: all three. */
  surface?: ShapeName;
  /** Default 1 to 3. */
  orders?: number[];
  /** Default 0 to 3. */
  levels?: number[];
  out?: string;
}

/** The errors of one surface and order on each level. */
interface Study {
  surface: ShapeName;
  order: number;
  levels: (GeometryErrors & { level: number })[];
  /** Fitted over the three finest levels; null with only one. */
  slopes: Record<Quantity, Norms> | null;
}

const TITLES = { position: "position", normal: "normal", curvature: "mean curvature", l2: "L2", max: "maximum" };

/** The proven order: k + 1, k or k - 1. */
const bound = (quantity: Quantity, order: number): number => order + 1 - QUANTITIES.indexOf(quantity);

function slopesOf(levels: GeometryErrors[]): Study["slopes"] {
  if (levels.length < 2) return null;
  const finest = levels.slice(-3);
  const widths = finest.map(({ h }) => h);
  const fit = (quantity: Quantity): Norms => {
    const [l2, max] = NORMS.map((norm) =>
      fittedOrder(
        widths,
        finest.map((row) => row[quantity][norm]),
      ),
    );
    return { l2, max };
  };
  return { position: fit("position"), normal: fit("normal"), curvature: fit("curvature") };
}

function errorTable(studies: Study[], norm: keyof Norms): ResultTable {
  const rows = studies.flatMap(({ order, levels }) => {
    const widths = levels.map(({ h }) => h);
    const orders = QUANTITIES.map((quantity) =>
      convergenceOrders(
        widths,
        levels.map((row) => row[quantity][norm]),
      ),
    );
    return levels.map((row, i) => [
      ...[order, row.level, row.elements].map(String),
      row.h.toFixed(4),
      ...QUANTITIES.flatMap((quantity, q) => [
        row[quantity][norm].toExponential(3),
        orders[q][i - 1]?.toFixed(2) ?? "-",
      ]),
    ]);
  });
  const header = ["k", "level", "elements", "h", ...QUANTITIES.flatMap((quantity) => [quantity, "order"])];
  return { caption: `${SHAPES[studies[0].surface].title}: ${TITLES[norm]} errors`, rows: [header, ...rows] };
}

function slopeTable(studies: Study[]): ResultTable {
  const rows = studies.map(({ surface, order, slopes }) => [
    surface,
    String(order),
    ...QUANTITIES.flatMap((q) => [
      ...NORMS.map((norm) => slopes?.[q][norm].toFixed(2) ?? "-"),
      String(bound(q, order)),
    ]),
  ]);
  const header = ["surface", "k", ...QUANTITIES.flatMap((quantity) => [`${quantity} L2`, "max", "paper"])];
  return { caption: "Fitted orders, beside the paper's bounds", rows: [header, ...rows] };
}

/** The ideal line goes under the lower of an order's two curves. */
const smallerNorm = ({ l2, max }: Norms): keyof Norms => (l2 < max ? "l2" : "max");

function errorPlot(studies: Study[], quantity: Quantity): string {
  const series = NORMS.flatMap((norm) =>
    studies.map(({ order, levels }, color) => ({
      label: `k = ${order}, ${norm === "l2" ? "L2" : "max"}`,
      x: levels.map(({ h }) => h),
      y: levels.map((row) => row[quantity][norm]),
      color,
      style: norm === "l2" ? ("both" as const) : ("dashed" as const),
      slope: (norm === smallerNorm(levels[levels.length - 1][quantity]) && bound(quantity, order)) || undefined,
    })),
  );
  const title = `${SHAPES[studies[0].surface].title}: ${TITLES[quantity]}`;
  return plot({ title, xLabel: "grid width h", yLabel: "error", scale: "loglog", series });
}

/** How fast position, normal and mean curvature of an interpolated surface converge. */
export async function runGeometry(options: GeometryOptions = {}): Promise<ExperimentResult> {
  const { orders = [1, 2, 3], levels = [0, 1, 2, 3], out } = options;
  const names = options.surface ? [options.surface] : (Object.keys(SHAPES) as ShapeName[]);
  if (out !== undefined) await mkdir(out, { recursive: true });
  const bySurface: Study[][] = [];
  for (const [i, surface] of names.entries()) {
    const coarse = SHAPES[surface].flatGrid();
    const grids = levels.map((level) => coarse.refined(level));
    const studies = orders.map((order, j) => {
      showProgress(`${surface}, order ${order}`, (i + j / orders.length) / names.length);
      const rows = levels.map((level, l) => ({ level, ...geometryErrors(grids[l], SHAPES[surface].surface, order) }));
      return { surface, order, levels: rows, slopes: slopesOf(rows) };
    });
    bySurface.push(studies);
  }
  const figures = bySurface.flatMap((studies) =>
    QUANTITIES.map((quantity) => ({
      name: `geometry-${studies[0].surface}-${quantity}.svg`,
      description: `the ${studies[0].surface}'s errors of ${TITLES[quantity]} over h`,
      svg: errorPlot(studies, quantity),
    })),
  );
  if (out !== undefined) for (const { name, svg } of figures) await writeFile(join(out, name), svg);
  return {
    title: "Geometry errors",
    notes: [
      "The closest-point projection is interpolated at order k over a flat grid. Position, normal and mean curvature " +
        "then converge with at least the orders k + 1, k and k - 1; symmetric surfaces can do better for even k. " +
        "Flat elements (k = 1) have no curvature, so that error stays.",
      "h is the longest edge. Maxima are over the quadrature points, and the fitted orders over the three finest levels.",
    ],
    tables: [
      ...bySurface.flatMap((studies) => NORMS.map((norm) => errorTable(studies, norm))),
      slopeTable(bySurface.flat()),
    ],
    plots: figures.map(({ svg }) => svg),
    files: out === undefined ? [] : figures.map(({ name, description }) => ({ name, description })),
    json: bySurface.flat(),
  };
}

export function addGeometryCommand(program: Command): void {
  const command = program
    .command("geometry")
    .description("errors of position, normal and mean curvature on a sphere, an ellipsoid and a torus")
    .addOption(new Option("--surface <name>", "only this surface").choices(Object.keys(SHAPES)))
    .option("--orders <list>", "orders from 1 to 6, separated by commas (default: 1,2,3)", listOf(wholeNumber(1, 6)))
    .option("--levels <range>", "a level of refinement, or a range of them (default: 0-3)", rangeOf(wholeNumber(0, 6)))
    .addHelpText(
      "after",
      "\nExamples:\n  curved-bench geometry\n  curved-bench geometry --surface torus --orders 4 --levels 0-2 --json",
    );
  runsExperiment(command, runGeometry);
}
