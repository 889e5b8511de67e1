import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { type Grid, structuredGrid, unstructuredGrid } from "@curved/grid";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { bestOfThree } from "./peer.js";

/** The bytes that live objects and their buffers take. */
async function liveBytes(): Promise<number> {
  setFlagsFromString("--expose-gc");
  // Buffers are freed after their collection, in the background.
  for (let round = 0; round < 3; round++) {
    runInNewContext("gc()");
    await setImmediate();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

interface TopologyRow {
  elements: number;
  seconds: number;
  bytesPerElement: number;
}

/** From point and corner arrays to a checked grid with its vertices, edges and neighbours. */
async function measureTopology(triangles: number): Promise<TopologyRow> {
  const side = Math.ceil(Math.sqrt(triangles / 2));
  const source = structuredGrid({ cells: [side, side], shape: "simplex" });
  const build = (): Grid => {
    const elements = [{ type: "triangle" as const, corners: source.topology.corners }];
    const grid = unstructuredGrid({ worldDimension: 2, points: source.points, elements });
    grid.size(2);
    grid.element(0).intersections().next();
    return grid;
  };
  const seconds = await bestOfThree(build);
  const before = await liveBytes();
  const grid = build();
  const bytes = (await liveBytes()) - before;
  // The source is used last, so that it counts in both readings.
  return { elements: grid.size(), seconds, bytesPerElement: bytes / source.size() };
}

async function runTopology(): Promise<ExperimentResult> {
  const rows: TopologyRow[] = [];
  for (const triangles of [100_000, 300_000, 1_000_000]) rows.push(await measureTopology(triangles));
  const cells = rows.map(({ elements, seconds, bytesPerElement }) => [
    String(elements),
    seconds.toFixed(3),
    ((1e9 * seconds) / elements).toFixed(0),
    bytesPerElement.toFixed(0),
  ]);
  return {
    title: "Grid topology",
    notes: ["From arrays to a grid with points, vertices, edges and neighbours; the best of three runs."],
    tables: [{ caption: "Triangles of a square", rows: [["elements", "seconds", "ns each", "bytes each"], ...cells] }],
    plots: [],
    files: [],
    json: rows,
  };
}

export function addTopologyCommand(speed: Command): void {
  runsBenchmark(
    speed.command("topology").description("time and memory of a grid's topology, up to a million triangles"),
    runTopology,
  );
}
