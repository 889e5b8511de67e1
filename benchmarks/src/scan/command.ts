import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { ExplicitSurfaceProjection, interpolate } from "@curved/functions";
import { distance, type Validity } from "@curved/geometry";
import { CurvedGrid, type Grid, integrate, measure, type ReferenceGrid } from "@curved/grid";
import { readScan } from "@curved/io-scan";
import { writeVtk } from "@curved/io-vtk";
import { coarsenScan, repairGrid } from "@curved/meshing";
import { listOf, positiveNumber, showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { runsExperiment } from "../command.js";
import type { ExperimentResult, ResultFile } from "../experiment.js";
import { plot } from "../plot.js";
import { bunny } from "./bunny.js";

export interface ScanOptions {
  /** An STL, OBJ, PLY or OFF file. Default: the bunny. */
  surface?: string;
  /** The size of the coarse grid. Default: a twentieth of the diagonal of the scan's box. */
  size?: number;
  /** The orders to curve at. Default 1 to 4. */
  orders?: number[];
  out?: string;
}

/** The coarse grid at one order. Distances are taken at quadrature points. */
interface OrderRow {
  order: number;
  rmsDistance: number;
  maxDistance: number;
  area: number;
  /** The elements that the projection tangled, and those that were relaxed to mend them. */
  tangled: number;
  relaxed: number;
  status: Validity;
}

function diagonal({ points }: ReferenceGrid): number {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((c) => points.reduce((x, y, i) => (i % 3 === c ? pick(x, y) : x), points[c])),
  );
  return distance(low, high);
}

function curve(
  coarse: Grid,
  projection: ExplicitSurfaceProjection,
  order: number,
): { grid: Grid; distances: Float64Array; row: OrderRow } {
  const curved = new CurvedGrid(coarse, interpolate(coarse, projection, { order }));
  // Without refinement every order has the same elements.
  const { grid, certificate, repairs } = repairGrid(curved, { refine: false });
  const distances = new Float64Array(grid.size());
  const [area, squares] = integrate(grid, (x, _geometry, _local, { index }) => {
    const { distance: d } = projection.closest(x);
    distances[index] = Math.max(distances[index], d);
    return [1, d * d];
  });
  const maxDistance = distances.reduce((a, b) => Math.max(a, b));
  const mended = { tangled: repairs.found, relaxed: repairs.relaxed.length, status: certificate.status };
  return { grid, distances, row: { order, rmsDistance: Math.sqrt(squares / area), maxDistance, area, ...mended } };
}

/** Coarsens a scan, and curves the coarse grid back onto it by the closest-point projection. */
export async function runScan(options: ScanOptions = {}): Promise<ExperimentResult> {
  const { surface, orders = [1, 2, 3, 4], out } = options;
  const scan = surface === undefined ? bunny() : (await readScan(surface)).referenceGrid;
  if (out !== undefined) await mkdir(out, { recursive: true });
  const { size = Number((diagonal(scan) / 20).toPrecision(2)) } = options;
  const { referenceGrid, warnings } = coarsenScan(scan, {
    size,
    onProgress: (step, share) => showProgress(step, share / 2),
  });
  const projection = new ExplicitSurfaceProjection(scan, { cached: false });
  const files: ResultFile[] = [];
  if (out !== undefined) {
    await writeVtk(join(out, "scan-fine.vtu"), scan);
    files.push({ name: "scan-fine.vtu", description: "the scan" });
  }
  const results: OrderRow[] = [];
  for (const order of orders) {
    showProgress(`curving at order ${order}`, 0.5 + results.length / orders.length / 2);
    const { grid, distances, row } = curve(referenceGrid, projection, order);
    results.push(row);
    if (out === undefined) continue;
    const file = {
      name: `scan-order${order}.vtu`,
      description: `the coarse grid at order ${order}`,
      field: "distance",
    };
    await writeVtk(join(out, file.name), grid, {
      pointData: { normal: (x) => projection.normal(x) },
      cellData: { distance: distances },
    });
    files.push(file);
  }
  const scanArea = measure(scan, { degree: 1 });
  const rows = results.map((row) => [
    String(row.order),
    row.rmsDistance.toExponential(2),
    row.maxDistance.toExponential(2),
    `${(100 * (row.area / scanArea - 1)).toFixed(2)}%`,
    String(row.tangled),
    String(row.relaxed),
    row.status,
  ]);
  const header = ["order", "RMS distance", "largest distance", "area error", "tangled", "relaxed", "certificate"];
  const caption = `${referenceGrid.size()} triangles of size ${size} on a scan of ${scan.size()}`;
  return {
    title: "A coarse grid curved onto a scan",
    notes: [
      `The scan is ${surface ?? "the Stanford bunny of the npm package bunny"}. It is coarsened, with smaller triangles ` +
        "where it bends, and the Lagrange nodes of each order go to their closest points on it.",
      "A scan is flat between its edges, so the distance falls with the order only slowly, and high orders tangle more. The paper gives a picture, " +
        "and no figures. Elements that the projection tangles are relaxed, with their neighbours, until they are valid.",
      ...warnings,
    ],
    tables: [{ caption, rows: [header, ...rows] }],
    plots: [
      plot({
        title: "Distance from the scan",
        xLabel: "order",
        yLabel: "distance",
        scale: "semilog",
        series: [
          { label: "largest", x: orders, y: results.map((row) => row.maxDistance) },
          { label: "RMS", x: orders, y: results.map((row) => row.rmsDistance) },
        ],
      }),
    ],
    files,
    json: { scanElements: scan.size(), scanArea, size, elements: referenceGrid.size(), orders: results, warnings },
  };
}

export function addScanCommand(program: Command): void {
  const command = program
    .command("scan")
    .description("curve a coarse grid onto a fine scan, and measure the distance for each order")
    .option("--surface <file>", "the scan, as STL, OBJ, PLY or OFF (default: the Stanford bunny)")
    .option("--size <h>", "the coarse grid's edge length (default: a twentieth of the scan's diagonal)", positiveNumber)
    .option(
      "--orders <list>",
      "orders from 1 to 10, separated by commas (default: 1,2,3,4)",
      listOf(wholeNumber(1, 10)),
    )
    .addHelpText(
      "after",
      "\nExamples:\n  curved-bench scan\n  curved-bench scan --surface bunny.obj --size 0.01 --orders 1,2,3 --json",
    );
  runsExperiment(command, runScan);
}
