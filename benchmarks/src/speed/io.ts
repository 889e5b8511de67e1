import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CurvedError } from "@curved/core";
import { printResult, showProgress } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { type JobResult, measureJob } from "./io-job.js";
import { runForJson, runPythonPeer } from "./peer.js";

/** The files that the peer makes. Each is named after its encoding. */
const FILES = ["ascii.msh", "binary.msh", "ascii.vtu", "raw.vtu", "zlib.vtu"];
/** Those of the formats that hold no cubic triangles, or that are only read. */
const SOLID_FILES = ["ascii.vtk", "binary.vtk", "ascii.inp"];
const ALL_FILES = [...FILES, ...SOLID_FILES];

function runJob(...args: string[]): JobResult {
  return runForJson(process.execPath, [process.argv[1], "speed", "io-job", ...args], "nodejs");
}

function measureReading(folder: string, file: string): Record<string, number> {
  const path = join(folder, file);
  const {
    seconds: peerSeconds,
    VTK,
    meshio,
  } = runPythonPeer<{ seconds: number; VTK?: number; meshio?: number }>("time-io.py", "read", path);
  const [arrays, grid] = [runJob("arrays", path), runJob("grid", path)];
  return {
    uncompressedBytes: statSync(path.replace(/zlib\.vtu$/, "raw.vtu")).size,
    peerSeconds,
    ...(VTK && meshio ? { vtkSeconds: VTK, meshioSeconds: meshio } : {}),
    seconds: arrays.seconds,
    speedup: peerSeconds / arrays.seconds,
    gridSeconds: grid.seconds,
    peakBytes: arrays.bytes,
    gridPeakBytes: grid.bytes,
  };
}

/** The peer's times for both encodings of a format. */
function peerWriting(folder: string): Record<string, number> {
  const gmsh = runPythonPeer<object>("time-gmsh-write.py", join(folder, "binary.msh"));
  const vtk = runPythonPeer<object>("time-io.py", "write", join(folder, "raw.vtu"));
  const entries = (times: object, extension: string): [string, number][] =>
    Object.entries(times).map(([encoding, seconds]) => [`${encoding}.${extension}`, seconds]);
  return Object.fromEntries([...entries(gmsh, "msh"), ...entries(vtk, "vtu")]);
}

function measureWriting(folder: string, file: string, peerSeconds: number): Record<string, number> {
  const path = join(folder, file);
  const { seconds, bytes } = runJob("write", path);
  return { peerSeconds, seconds, speedup: peerSeconds / seconds, bytes, peerBytes: statSync(path).size };
}

function measureAll(folder: string, only?: string[]): Record<"read" | "write", Record<string, Record<string, number>>> {
  showProgress("Meshing the sphere", 0);
  const chosen = only ?? ALL_FILES;
  const lacks = (files: string[]): boolean =>
    files.some((file) => chosen.includes(file)) && !files.every((file) => existsSync(join(folder, file)));
  if (lacks(FILES)) runPythonPeer("time-io.py", "make", folder);
  if (lacks(SOLID_FILES)) runPythonPeer("time-io.py", "make-solid", folder);
  const read = chosen.map((file, i) => {
    showProgress(`Reading ${file}`, 0.2 + 0.06 * i);
    return [file, measureReading(folder, file)];
  });
  showProgress("Writing", 0.7);
  const write = Object.entries(only ? {} : peerWriting(folder)).map(([file, seconds]) => [
    file,
    measureWriting(folder, file, seconds),
  ]);
  return { read: Object.fromEntries(read), write: Object.fromEntries(write) };
}

/** The time and memory of reading and writing a large cubic sphere, beside Gmsh and VTK. */
async function runIo({ files, only }: { files?: string; only?: string[] } = {}): Promise<ExperimentResult> {
  const unknown = only?.find((file) => !ALL_FILES.includes(file));
  if (unknown !== undefined) {
    throw new CurvedError("INVALID_ARGUMENT", `--only takes some of ${ALL_FILES.join(", ")}, and not ${unknown}`);
  }
  const folder = files ?? mkdtempSync(join(tmpdir(), "curved-io-"));
  let json: ReturnType<typeof measureAll>;
  try {
    mkdirSync(folder, { recursive: true });
    json = measureAll(folder, only);
  } finally {
    if (files === undefined) rmSync(folder, { recursive: true });
  }
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);
  const times = (r: Record<string, number>): string[] => [
    r.seconds.toFixed(2),
    r.peerSeconds.toFixed(2),
    `${r.speedup.toFixed(1)}x`,
  ];
  const header = ["file", "Curved (s)", "peer (s)", "speed-up"];
  const reading = Object.entries(json.read).map(([file, r]) => [
    file,
    ...times(r),
    r.gridSeconds.toFixed(2),
    ...[r.uncompressedBytes, r.peakBytes, r.gridPeakBytes].map(megabytes),
  ]);
  const writing = Object.entries(json.write).map(([file, r]) => [
    file,
    ...times(r),
    megabytes(r.bytes),
    `${((100 * r.bytes) / r.peerBytes).toFixed(1)}%`,
  ]);
  return {
    title: "Reading and writing files",
    notes: [
      "The mesh is a sphere of about 237,000 cubic triangles. The peer is Gmsh for .msh and VTK for .vtu, and wrote the " +
        "files. The .vtk and .inp files hold about 2 million tetrahedra, and their peer is the faster of VTK and meshio. " +
        "Times are the best of three runs, between the file and arrays of nodes and cells; a grid also has its " +
        "topology and parametrization. Memory is the peak of a whole process that reads the file once.",
      "meshio's time includes turning its big-endian views into native arrays. NumPy asks Linux for huge pages, which " +
        "Node cannot: where new memory is slow, that decides binary.vtk. NUMPY_MADVISE_HUGEPAGE=0 turns it off.",
      ...Object.entries(json.read)
        .filter(([, r]) => r.vtkSeconds)
        .map(
          ([file, r]) =>
            `On ${file}, VTK takes ${r.vtkSeconds.toFixed(2)} s and meshio ${r.meshioSeconds.toFixed(2)} s.`,
        ),
    ],
    tables: [
      {
        caption: "Reading",
        rows: [[...header, "to a grid (s)", "data (MB)", "peak (MB)", "with grid (MB)"], ...reading],
      },
      ...(only ? [] : [{ caption: "Writing", rows: [[...header, "size (MB)", "of the peer's"], ...writing] }]),
    ],
    plots: [],
    files: [],
    json,
  };
}

export function addIoCommand(speed: Command): void {
  const command = speed
    .command("io")
    .description("reading and writing large meshes, beside Gmsh, VTK and meshio")
    .option("--files <dir>", "keep the 610 MB of meshes in this folder, and reuse them (default: a temporary folder)")
    .option("--only <files...>", `only read these, and write nothing: ${ALL_FILES.join(", ")}`)
    .addHelpText("after", "\nExample:\n  curved-bench speed io --files out/io --only binary.vtk ascii.vtk");
  runsBenchmark(command, runIo);
  speed.command("io-job <job> <file>", { hidden: true }).action(async (job: string, file: string) => {
    printResult(`${JSON.stringify(await measureJob(job, file))}\n`);
  });
}
