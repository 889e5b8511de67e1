import { rmSync, statSync } from "node:fs";
import { basename } from "node:path";
import { readAbaqus, readAbaqusMesh } from "@curved/io-abaqus";
import { readGmsh, readGmshMesh, writeGmshMesh } from "@curved/io-gmsh4";
import { readVtk, readVtkMesh, writeVtkMesh } from "@curved/io-vtk";
import { bestOfThree } from "./peer.js";

export interface JobResult {
  seconds: number;
  /** The process's peak resident memory after the first run, or the size of the file written. */
  bytes: number;
}

async function timeReading(read: () => Promise<unknown>): Promise<JobResult> {
  let bytes = 0;
  const seconds = await bestOfThree(async () => {
    await read();
    bytes ||= 1024 * process.resourceUsage().maxRSS;
  });
  return { seconds, bytes };
}

async function timeWriting(path: string, encoding: string): Promise<JobResult> {
  const copy = `${path}.copy${path.slice(-4)}`;
  let write: () => Promise<unknown>;
  if (path.endsWith(".msh")) {
    const mesh = await readGmshMesh(path);
    write = () => writeGmshMesh(copy, mesh, { encoding: encoding as "ascii" | "binary" });
  } else {
    const mesh = await readVtkMesh(path);
    write = () => writeVtkMesh(copy, mesh, { encoding: encoding as "raw" | "zlib" });
  }
  const result = { seconds: await bestOfThree(write), bytes: statSync(copy).size };
  rmSync(copy);
  return result;
}

/** One measurement: "arrays", "grid" or "write". It gets a process of its own, so that its peak memory can be told. */
export function measureJob(job: string, path: string): Promise<JobResult> {
  if (job === "write") return timeWriting(path, basename(path).split(".")[0]);
  const [toArrays, toGrid] = path.endsWith(".msh")
    ? [readGmshMesh, readGmsh]
    : path.endsWith(".inp")
      ? [readAbaqusMesh, readAbaqus]
      : [readVtkMesh, readVtk];
  return timeReading(() => (job === "grid" ? toGrid : toArrays)(path));
}
