import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { interpolate } from "@curved/functions";
import { CurvedGrid, certifyGrid, type Grid, type GridCertificate, structuredGrid } from "@curved/grid";
import { readGmsh, writeGmsh } from "@curved/io-gmsh4";
import { positiveNumber } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { bestOfThree, runPythonPeer } from "./peer.js";

/** What `time-quality.py` says of a file. */
export interface GmshQuality {
  seconds: number;
  ratios: number[];
}

interface Comparison {
  type: string;
  order: number;
  elements: number;
  invalid: number;
  undecided: number;
  disagreements: number;
  seconds: number;
  gmshSeconds: number;
  speedup: number;
}

const CASES = [
  { dimension: 2, shape: "simplex", order: 2, elements: 100_000, noise: 0.45 },
  { dimension: 2, shape: "simplex", order: 4, elements: 20_000, noise: 0.45 },
  { dimension: 3, shape: "simplex", order: 1, elements: 100_000, noise: 0.1 },
  { dimension: 3, shape: "simplex", order: 2, elements: 30_000, noise: 0.3 },
  { dimension: 3, shape: "simplex", order: 3, elements: 10_000, noise: 0.3 },
  { dimension: 3, shape: "cube", order: 1, elements: 30_000, noise: 0.3 },
  { dimension: 3, shape: "cube", order: 2, elements: 3_000, noise: 0.5 },
  { dimension: 3, shape: "cube", order: 3, elements: 300, noise: 0.5 },
] as const;

/** The grid with each coordinate of each node moved by up to `noise` / order², the same way in every run. */
export function randomlyBent(flat: Grid, order: number, noise: number): CurvedGrid {
  const positions = interpolate(flat, (x) => x, { order });
  let state = 1;
  positions.coefficients.forEach((x, i) => {
    state = (state * 48271) % 2147483647;
    positions.coefficients[i] = x + (noise * (state / 2 ** 30 - 1)) / order ** 2;
  });
  return new CurvedGrid(flat, positions);
}

async function compare(
  { dimension, shape, order, elements, noise }: (typeof CASES)[number],
  scale: number,
  path: string,
): Promise<Comparison> {
  const perCell = shape === "cube" ? 1 : dimension === 2 ? 2 : 6;
  const cells = new Array(dimension).fill(Math.ceil(((scale * elements) / perCell) ** (1 / dimension)));
  await writeGmsh(path, randomlyBent(structuredGrid({ cells, size: cells, shape }).withGroups([]), order, noise));
  const [gmsh] = runPythonPeer<GmshQuality[]>("time-quality.py", path);
  // A new grid for each run, so that each pays for finding the neighbours.
  const grids = await Promise.all([0, 1, 2].map(async () => (await readGmsh(path)).grid));
  const certificates: GridCertificate[] = [];
  const seconds = await bestOfThree(() => certificates.push(certifyGrid(grids[certificates.length])));
  const [{ invalid, undecided, scaledJacobians }] = certificates;
  return {
    type: grids[0].topology.shapes[0],
    order,
    elements: grids[0].size(),
    invalid: invalid.length,
    undecided: undecided.length,
    disagreements: gmsh.ratios.filter((ratio, e) => ratio > 0 !== scaledJacobians[e] > 0).length,
    seconds,
    gmshSeconds: gmsh.seconds,
    speedup: gmsh.seconds / seconds,
  };
}

async function run({ scale }: { scale: number }): Promise<ExperimentResult> {
  const folder = await mkdtemp(join(tmpdir(), "curved-validity-"));
  const cases: Comparison[] = [];
  try {
    for (const one of CASES) cases.push(await compare(one, scale, join(folder, "bent.msh")));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  const header = [
    "shape",
    "order",
    "elements",
    "invalid",
    "undecided",
    "verdicts that differ",
    "Curved (s)",
    "Gmsh (s)",
    "speed-up",
  ];
  const rows = cases.map((c) => [
    ...[c.type, c.order, c.elements, c.invalid, c.undecided, c.disagreements].map(String),
    ...[c.seconds, c.gmshSeconds].map((seconds) => seconds.toFixed(3)),
    `${c.speedup.toFixed(2)}x`,
  ]);
  return {
    title: "Certifying randomly bent meshes, beside Gmsh's AnalyseMeshQuality plugin",
    notes: [
      "Both bound the Jacobian of every element of the same file, on one thread; reading is not timed. Curved's time " +
        "includes finding the neighbours and the folds between them. Each time is the best of three.",
    ],
    tables: [{ caption: "A speed-up above 1 means that Curved is faster", rows: [header, ...rows] }],
    plots: [],
    files: [],
    json: { cases },
  };
}

/** Adds `validity` to the `speed` command. */
export function addValidityCommand(program: Command): void {
  const command = program
    .command("validity")
    .description("time the certificate beside Gmsh's AnalyseMeshQuality plugin, and compare their verdicts")
    .option("--scale <factor>", "multiplies the numbers of elements", positiveNumber, 1)
    .addHelpText(
      "after",
      "\nExamples:\n  curved-bench speed validity\n  curved-bench speed validity --scale 0.1 --json",
    );
  runsBenchmark(command, run);
}
