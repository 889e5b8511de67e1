import { spawnSync } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CurvedError } from "@curved/core";
import type { ReferenceGrid } from "@curved/grid";
import { rangeOf, showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { assetPath } from "../assets.js";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { readSphere } from "../helmholtz/mesh.js";
import type { HelmholtzRow } from "../helmholtz/report.js";

const PACKAGES = "time, g++, libdune-istl-dev, libdune-localfunctions-dev, libsuitesparse-dev and libopenblas0-pthread";

/** One whole process. */
interface Run {
  level: number;
  dofs: number;
  error: number;
  /** Undefined for the direct solver. */
  iterations: number | undefined;
  seconds: number;
  assemblySeconds: number;
  peakBytes: number;
}

function toOff({ points, topology }: ReferenceGrid): string {
  const lines = (values: Float64Array | Int32Array): string[] =>
    Array.from({ length: values.length / 3 }, (_, i) => values.subarray(3 * i, 3 * i + 3).join(" "));
  const faces = lines(topology.corners).map((line) => `3 ${line}`);
  return `${["OFF", `${topology.pointCount} ${faces.length} 0`, ...lines(points), ...faces].join("\n")}\n`;
}

/** Runs a program that prints one result as JSON under GNU time, which measures its peak memory. */
async function measure(folder: string, command: string[]): Promise<Run> {
  const report = join(folder, "time.txt");
  const start = performance.now();
  const {
    status,
    stdout,
    stderr,
    error: failure,
  } = spawnSync("time", ["-f", "%M", "-o", report, ...command], { encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) {
    const cause = failure?.message ?? stderr.trim().split("\n").at(-1);
    throw new CurvedError("UNSUPPORTED", `${command[0]} failed (${cause}). This benchmark needs Debian's ${PACKAGES}`);
  }
  const [{ level, dofs, error, iterations, seconds: parts }]: HelmholtzRow[] = [JSON.parse(stdout)].flat();
  const peakBytes = 1024 * Number(await readFile(report, "utf8"));
  return { level, dofs, error, iterations, seconds, assemblySeconds: parts.assembly, peakBytes };
}

function report(order: number, runs: Run[], peer: Run): ExperimentResult {
  const ours = runs[runs.length - 1];
  const ratios = {
    speed: peer.seconds / ours.seconds,
    assemblySpeed: peer.assemblySeconds / ours.assemblySeconds,
    memory: ours.peakBytes / peer.peakBytes,
  };
  const figures = (run: Run): string[] => [
    run.seconds.toFixed(2),
    run.assemblySeconds.toFixed(2),
    (run.peakBytes / 1e6).toFixed(0),
    run.error.toExponential(4),
  ];
  const columns = ["seconds", "assembly", "peak MB", "error"];
  const growth = runs.map((run) => [
    ...[run.level, run.dofs, run.iterations].map(String),
    ...figures(run),
    ((1e6 * run.seconds) / run.dofs).toFixed(2),
    (run.peakBytes / run.dofs).toFixed(0),
  ]);
  return {
    title: `The vector Helmholtz equation for k = ${order}, beside C++`,
    tables: [
      {
        caption: `Level ${ours.level}, ${ours.dofs} unknowns`,
        rows: [
          ["program", ...columns],
          ["Curved", ...figures(ours)],
          ["Dune and CHOLMOD", ...figures(peer)],
        ],
      },
      {
        caption: "Growth",
        rows: [["level", "unknowns", "iterations", ...columns, "microseconds/unknown", "bytes/unknown"], ...growth],
      },
    ],
    notes: [
      `Curved is ${ratios.speed.toFixed(1)} times as fast, in ${(100 * ratios.memory).toFixed(0)}% of the memory. ` +
        `Its assembly is ${ratios.assemblySpeed.toFixed(2)} times as fast.`,
      "Each line is a whole process. Assembly is the matrix and the load, without the sparsity pattern. Curved assembles " +
        "on all threads with its default rule, of degree 2k + 2; the C++ program on one thread, with degree 2k + 4.",
    ],
    plots: [],
    files: [],
    json: { order, curved: runs, dune: peer, ratios },
  };
}

async function runHelmholtzSpeed({
  order = 3,
  levels = [3, 4, 5],
}: {
  order?: number;
  levels?: number[];
}): Promise<ExperimentResult> {
  const folder = await mkdtemp(join(tmpdir(), "curved-"));
  try {
    const off = join(folder, "sphere.off");
    await writeFile(off, toOff(await readSphere(assetPath("data/sphere.msh"), [1, 1, 1])));
    const dune = (level: number): Promise<Run> =>
      measure(folder, ["sh", assetPath("peers/helmholtz-dune"), off, `${order}`, `${level}`]);
    showProgress("compiling the C++ program", 0);
    await dune(0);
    const runs: Run[] = [];
    for (const level of levels) {
      showProgress(`Curved, level ${level}`, 0.1 + (0.2 * runs.length) / levels.length);
      const flags = ["--orders", `${order}`, "--levels", `${level}`, "--json"];
      runs.push(await measure(folder, [process.execPath, assetPath("bin/curved-bench.js"), "helmholtz", ...flags]));
    }
    showProgress("C++", 0.3);
    return report(order, runs, await dune(levels[levels.length - 1]));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export function addHelmholtzSpeedCommand(speed: Command): void {
  const command = speed
    .command("helmholtz")
    .description("time and memory of the vector Helmholtz equation, beside Dune and CHOLMOD")
    .option("--order <k>", "the order, from 1 to 3 (default: 3)", wholeNumber(1, 3))
    .option("--levels <range>", "a level or a range; C++ runs the last (default: 3-5)", rangeOf(wholeNumber(0, 7)))
    .addHelpText(
      "after",
      `\nIt needs Debian's ${PACKAGES}.\n\nExamples:\n  curved-bench speed helmholtz\n  curved-bench speed helmholtz --order 2 --levels 4 --json`,
    );
  runsBenchmark(command, runHelmholtzSpeed);
}
