import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CurvedGrid, type Grid, structuredGrid } from "@curved/grid";
import { readGmsh, writeGmsh } from "@curved/io-gmsh4";
import { readVtk, writeVtk } from "@curved/io-vtk";
import { tessellate } from "@curved/viewer";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";

interface Format {
  write(path: string, grid: Grid): Promise<unknown>;
  read(path: string): Promise<{ grid: Grid }>;
}

const formats: Record<string, Format> = {
  "ascii.msh": { write: (path, grid) => writeGmsh(path, grid, { encoding: "ascii" }), read: readGmsh },
  "binary.msh": { write: (path, grid) => writeGmsh(path, grid, { encoding: "binary" }), read: readGmsh },
  "zlib.vtu": { write: (path, grid) => writeVtk(path, grid, { encoding: "zlib" }), read: readVtk },
};

interface ViewerRow {
  file: string;
  elements: number;
  drawnTriangles: number;
  seconds: { read: number; drawable: number };
  ratio: number;
}

/** A torus of 100,000 cubic triangles. */
function torus(): Grid {
  const size = [2 * Math.PI, 2 * Math.PI];
  const square = structuredGrid({ size, cells: [125, 400], periodic: [true, true], shape: "simplex" });
  const ring = (u: number): number => 2 + Math.cos(u);
  return new CurvedGrid(square, ([u, v]) => [ring(u) * Math.cos(v), ring(u) * Math.sin(v), Math.sin(u)], { order: 3 });
}

async function measureFile(folder: string, file: string, grid: Grid): Promise<ViewerRow> {
  const format = formats[file];
  const path = join(folder, file);
  await format.write(path, grid);
  const runs: ViewerRow[] = [];
  for (let run = 0; run < 3; run++) {
    const start = performance.now();
    const loaded = await format.read(path);
    const read = (performance.now() - start) / 1000;
    const drawnTriangles = tessellate(loaded.grid).indices.length / 3;
    const drawable = (performance.now() - start) / 1000;
    runs.push({ file, elements: grid.size(), drawnTriangles, seconds: { read, drawable }, ratio: drawable / read });
  }
  return runs.reduce((best, run) => (run.seconds.drawable < best.seconds.drawable ? run : best));
}

async function runViewer(): Promise<ExperimentResult> {
  const folder = await mkdtemp(join(tmpdir(), "curved-viewer-"));
  const grid = torus();
  const rows: ViewerRow[] = [];
  try {
    for (const file of Object.keys(formats)) rows.push(await measureFile(folder, file, grid));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  const header = ["file", "to grid (s)", "to buffers (s)", "ratio", "drawn triangles"];
  const cells = rows.map(({ file, seconds, ratio, drawnTriangles }) => [
    file,
    seconds.read.toFixed(3),
    seconds.drawable.toFixed(3),
    ratio.toFixed(2),
    String(drawnTriangles),
  ]);
  return {
    title: "From a file to the viewer's buffers",
    notes: [
      "Both times start at the file. The buffers hold positions, normals, edges and indices. The fastest of three runs.",
    ],
    tables: [{ caption: `A torus of ${grid.size()} cubic triangles`, rows: [header, ...cells] }],
    plots: [],
    files: [],
    json: rows,
  };
}

export function addViewerCommand(speed: Command): void {
  runsBenchmark(
    speed.command("viewer").description("time from a file of 100,000 cubic triangles to drawable buffers"),
    runViewer,
  );
}
