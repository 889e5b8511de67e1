import { assembleMatrix, eigenpairs, grad, inner } from "@curved/fem";
import { showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { runSolverPeer, sphereSpace } from "./solver-peer.js";

const COUNT = 50;

/** The largest relative error against l(l + 1), which comes 2l + 1 times. */
function errorOf(values: readonly number[]): number {
  const exact = (i: number): number => Math.floor(Math.sqrt(i)) * (Math.floor(Math.sqrt(i)) + 1);
  return Math.max(...values.map((value, i) => Math.abs(value - exact(i)) / Math.max(1, exact(i))));
}

async function runEigenvalues({ level = 4 }: { level?: number }): Promise<ExperimentResult> {
  showProgress("Curved", 0);
  const space = await sphereSpace(level, 3);
  const stiffness = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const mass = assembleMatrix(space, (u, v) => u.times(v));
  const start = performance.now();
  const error = errorOf(eigenpairs(stiffness, mass, { count: COUNT }).values);
  const seconds = (performance.now() - start) / 1000;
  showProgress("SLEPc", 0.3);
  const [peer] = await runSolverPeer<{ seconds: number; values: number[] }>(
    "eigenvalues",
    { stiffness, mass },
    `${COUNT}`,
  );
  const json = {
    dofs: space.size,
    seconds,
    error,
    peerSeconds: peer.seconds,
    peerError: errorOf(peer.values),
    speedup: peer.seconds / seconds,
  };
  const rows = [
    ["solver", "seconds", "error"],
    ["Curved", seconds.toFixed(2), error.toExponential(3)],
    ["SLEPc with CHOLMOD", peer.seconds.toFixed(2), json.peerError.toExponential(3)],
  ];
  return {
    title: "Eigenvalues",
    notes: [
      `Curved is ${json.speedup.toFixed(1)} times as fast, from matrices in memory, and also proves that none is missing.`,
    ],
    tables: [{ caption: `The lowest ${COUNT} of the sphere, with ${space.size} cubic unknowns`, rows }],
    plots: [],
    files: [],
    json,
  };
}

export function addEigenvaluesCommand(speed: Command): void {
  const command = speed
    .command("eigenvalues")
    .description("the lowest 50 eigenvalues of the sphere, beside SLEPc with CHOLMOD")
    .option("--level <n>", "the refinements of the sphere (default: 4, with 129,026 unknowns)", wholeNumber(0, 6));
  runsBenchmark(command, runEigenvalues);
}
