import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ExplicitSurfaceProjection, LevelSetProjection } from "@curved/functions";
import { norm } from "@curved/geometry";
import { CurvedGrid, type Grid } from "@curved/grid";
import { readScan } from "@curved/io-scan";
import { readVtk } from "@curved/io-vtk";
import { showProgress } from "@curved/terminal";
import type { Command } from "commander";
import { assetPath } from "../assets.js";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { GENUS_2 } from "../implicit/command.js";
import { bestOfThree, runPythonPeer } from "./peer.js";

/** As in the peer: the number of points, and their spread around the vertices as a share of the diagonal. */
const QUERIES = 1_000_000;
const SPREAD = 0.002;

async function loadSurface(path: string | undefined): Promise<Grid> {
  if (path !== undefined) return (await readScan(path)).referenceGrid;
  const { referenceGrid } = await readVtk(assetPath("data/genus2.vtu"));
  return new CurvedGrid(referenceGrid.refined(3), new LevelSetProjection(GENUS_2), { order: 1 });
}

/** Random vertices, each moved by Gaussian noise, from a fixed seed. */
function queriesNear(vertices: number[][]): Float64Array {
  let state = 1;
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const extent = (c: number, sign: number): number =>
    vertices.reduce((most, x) => Math.max(most, sign * x[c]), -Infinity);
  const sigma = SPREAD * norm([0, 1, 2].map((c) => extent(c, 1) + extent(c, -1)));
  const queries = new Float64Array(3 * QUERIES);
  for (let q = 0; q < QUERIES; q++) {
    const vertex = vertices[Math.floor(uniform() * vertices.length)];
    for (let c = 0; c < 3; c++) {
      queries[3 * q + c] = vertex[c] + sigma * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    }
  }
  return queries;
}

/** VTK gets the same triangles, as the OBJ file that the peer reads. */
async function timeVtk({ topology }: Grid, vertices: number[][]): Promise<number> {
  const corner = (e: number, i: number): number => topology.subIndex(e, 2, i) + 1;
  const faces = Array.from(topology.types, (_, e) => `f ${corner(e, 0)} ${corner(e, 1)} ${corner(e, 2)}\n`);
  const folder = await mkdtemp(join(tmpdir(), "curved-closest-"));
  try {
    const path = join(folder, "surface.obj");
    await writeFile(path, vertices.map((x) => `v ${x.join(" ")}\n`).join("") + faces.join(""));
    return runPythonPeer<{ seconds: number }>("time-io.py", "closest", path).seconds;
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The time of a million exact closest points near a surface, beside VTK's. */
async function runClosest({ surface }: { surface?: string } = {}): Promise<ExperimentResult> {
  const grid = await loadSurface(surface);
  const vertices = Array.from(grid.vertices(), (vertex) => vertex.geometry().center());
  showProgress("VTK", 0);
  const vtkSeconds = await timeVtk(grid, vertices);
  showProgress("Curved", 0.8);
  const queries = queriesNear(vertices);
  const start = performance.now();
  const projection = new ExplicitSurfaceProjection(grid, { cached: false });
  const buildSeconds = (performance.now() - start) / 1000;
  const x = [0, 0, 0];
  const closest = [0, 0, 0];
  const seconds = await bestOfThree(() => {
    for (let q = 0; q < QUERIES; q++) {
      for (let c = 0; c < 3; c++) x[c] = queries[3 * q + c];
      projection.evaluate(x, closest);
    }
  });
  const speedup = vtkSeconds / seconds;
  const rows = [
    ["triangles", "Curved (s)", "VTK (s)", "speed-up"],
    [String(grid.size()), seconds.toFixed(2), vtkSeconds.toFixed(2), `${speedup.toFixed(1)}x`],
  ];
  return {
    title: "Closest points",
    notes: [
      `Each point is a random vertex plus Gaussian noise of ${SPREAD} of the diagonal. Both sides use one thread, and ` +
        "give the best of three runs. Curved's cache is off; VTK runs the C++ loop of vtkImplicitPolyDataDistance. " +
        `Neither time includes the search structure, which took Curved ${buildSeconds.toFixed(2)} s to build.`,
    ],
    tables: [{ caption: `A million points near ${surface ?? "the genus-2 surface"}`, rows }],
    plots: [],
    files: [],
    json: { triangles: grid.size(), queries: QUERIES, buildSeconds, seconds, vtkSeconds, speedup },
  };
}

export function addClosestCommand(speed: Command): void {
  const command = speed
    .command("closest")
    .description("a million closest points on a fine surface, beside VTK")
    .option("--surface <file>", "an STL, OBJ, PLY or OFF file (default: the genus-2 surface, in 128,256 triangles)")
    .addHelpText("after", "\nExample:\n  curved-bench speed closest --surface stanford-bunny.obj");
  runsBenchmark(command, runClosest);
}
