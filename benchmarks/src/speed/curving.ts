import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SphereProjection } from "@curved/functions";
import { certifyGrid } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { curveGrid, optimizeGrid } from "@curved/meshing";
import { positiveNumber, printResult, showProgress } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { runForJson, runPythonPeer } from "./peer.js";

const BOX_ORDERS = [3, 4];
const LAYER_CELLS = [20_000, 63_000, 200_000];
const LAYER_ORDER = 3;

interface JobResult {
  elements: number;
  seconds: number;
  /** The process's peak resident memory. */
  bytes: number;
  minScaledJacobian: number;
  /** Of the wall from the sphere, or from that of the input. */
  distance: number;
}

/** It gets a process of its own, so that no code is compiled yet and its peak memory can be told. */
async function measureJob(job: string, path: string): Promise<JobResult> {
  const { grid, referenceGrid } = await readGmsh(path);
  const start = performance.now();
  const { certificate, distance } =
    job === "optimize"
      ? optimizeGrid(grid)
      : curveGrid(referenceGrid, [{ group: "wall", surface: new SphereProjection(1) }], { order: LAYER_ORDER });
  const seconds = (performance.now() - start) / 1000;
  const bytes = 1024 * process.resourceUsage().maxRSS;
  return {
    elements: grid.size(),
    seconds,
    bytes,
    minScaledJacobian: certificate.worst.scaledJacobian,
    distance: distance.largest,
  };
}

function runJob(...args: string[]): JobResult {
  return runForJson(process.execPath, [process.argv[1], "speed", "curving-job", ...args], "nodejs");
}

async function compareOptimizers(order: number, stem: string) {
  showProgress(`Optimising at order ${order}`, 0);
  const { seconds: gmshSeconds } = runPythonPeer<{ seconds: number }>("time-optimizer.py", "box", `${order}`, stem);
  const gmshMinScaledJacobian = certifyGrid((await readGmsh(`${stem}-gmsh.msh`)).grid).worst.scaledJacobian;
  const ours = runJob("optimize", `${stem}.msh`);
  return { order, ...ours, gmshSeconds, gmshMinScaledJacobian, speedup: gmshSeconds / ours.seconds };
}

function curveLayers(cells: number, path: string): JobResult {
  showProgress(`Curving ${cells} cells`, 0.5);
  runPythonPeer("time-optimizer.py", "layers", `${cells}`, path);
  return runJob("curve", path);
}

async function run({ scale }: { scale: number }): Promise<ExperimentResult> {
  const folder = await mkdtemp(join(tmpdir(), "curved-curving-"));
  try {
    const optimizing = [];
    for (const order of BOX_ORDERS) optimizing.push(await compareOptimizers(order, join(folder, "box")));
    const layers = LAYER_CELLS.map((cells) => curveLayers(Math.round(scale * cells), join(folder, "layers.msh")));
    const compared = optimizing.map((c) => [
      ...[c.order, c.elements].map(String),
      ...[c.minScaledJacobian, c.gmshMinScaledJacobian, c.seconds, c.gmshSeconds].map((value) => value.toFixed(2)),
      `${c.speedup.toFixed(1)}x`,
    ]);
    const scaling = layers.map((c) => [
      `${c.elements}`,
      c.minScaledJacobian.toFixed(2),
      c.distance.toExponential(1),
      c.seconds.toFixed(1),
      ...[c.bytes / 2 ** 20, (1e6 * c.seconds) / c.elements, c.bytes / c.elements].map((value) => value.toFixed(0)),
    ]);
    return {
      title: "Optimising and curving, beside Gmsh's HighOrder optimiser",
      notes: [
        "Each time is that of one run in a new process, without reading. Curved's includes the certificate and the distance.",
      ],
      tables: [
        {
          caption: "A sphere in a box, as Gmsh's setOrder leaves it. A speed-up above 1 means that Curved is faster",
          rows: [["order", "elements", "scaled Jacobian", "Gmsh's", "Curved (s)", "Gmsh (s)", "speed-up"], ...compared],
        },
        {
          caption: `A boundary layer of prisms under tetrahedra, curved at order ${LAYER_ORDER}`,
          rows: [
            ["elements", "scaled Jacobian", "distance", "time (s)", "memory (MiB)", "µs per cell", "bytes per cell"],
            ...scaling,
          ],
        },
      ],
      plots: [],
      files: [],
      json: { optimizing, layers },
    };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Adds `curving` to the `speed` command. */
export function addCurvingCommand(speed: Command): void {
  const command = speed
    .command("curving")
    .description("time the optimiser beside Gmsh's, and the curving of boundary layers as they grow")
    .option("--scale <factor>", "multiplies the numbers of cells of the layers", positiveNumber, 1)
    .addHelpText("after", "\nExamples:\n  curved-bench speed curving\n  curved-bench speed curving --scale 0.1 --json");
  runsBenchmark(command, run);
  speed.command("curving-job <job> <file>", { hidden: true }).action(async (job: string, file: string) => {
    printResult(`${JSON.stringify(await measureJob(job, file))}\n`);
  });
}
