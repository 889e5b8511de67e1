import { assembleMatrix, assembleVector, grad, inner } from "@curved/fem";
import { BlockSparseMatrix, factorizationCost, solve } from "@curved/linalg";
import { showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { runSolverPeer, sphereSpace } from "./solver-peer.js";

/** About 10,000 eigenvalues of the sphere lie below its square. */
const WAVE_NUMBER = 100;

interface Run {
  name: string;
  seconds: number;
  residual: number;
}

function length(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
}

async function runDirect({ level = 5 }: { level?: number }): Promise<ExperimentResult> {
  showProgress("Curved", 0);
  const space = await sphereSpace(level, 2);
  const assembled = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)).minus(u.times(v).times(WAVE_NUMBER ** 2)));
  const load = assembleVector(space, (v, at) => v.times(at.value(([x, y, z]) => Math.exp(x + 2 * y - z))));
  const matrix = BlockSparseMatrix.fromCsr(assembled.toCsr());
  const start = performance.now();
  const { solution } = solve(matrix, load, { preconditioner: "direct" });
  const seconds = (performance.now() - start) / 1000;
  const residual = length(matrix.multiply(solution).map((value, i) => value - load[i])) / length(load);
  const cost = factorizationCost(matrix);
  matrix.dispose();
  showProgress("SuperLU and UMFPACK", 0.2);
  const peers = (await runSolverPeer<Run>("direct", { matrix: assembled, load })).map((run) => ({
    ...run,
    speedup: run.seconds / seconds,
  }));
  const rows = [{ name: "Curved", seconds, residual, speedup: 1 }, ...peers].map((run) => [
    run.name,
    run.seconds.toFixed(2),
    `${run.speedup.toFixed(1)}x`,
    run.residual.toExponential(0),
  ]);
  return {
    title: "The direct solver",
    notes: ["Each time is of the first call, from a matrix in memory: ordering, factorization and solution."],
    tables: [
      {
        caption: `Helmholtz on the sphere with the wave number ${WAVE_NUMBER}: ${space.size} quadratic unknowns`,
        rows: [["solver", "seconds", "over Curved's", "residual"], ...rows],
      },
    ],
    plots: [],
    files: [],
    json: { dofs: space.size, seconds, residual, factorEntries: cost.entries, peers },
  };
}

export function addDirectCommand(speed: Command): void {
  const command = speed
    .command("direct")
    .description("factorize and solve an indefinite system on a surface, beside SuperLU and UMFPACK")
    .option("--level <n>", "the refinements of the sphere (default: 5, with 229,378 unknowns)", wholeNumber(0, 7));
  runsBenchmark(command, runDirect);
}
