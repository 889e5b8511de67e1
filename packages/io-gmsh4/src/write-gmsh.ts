import { collectOutput, type EncodeResult, type Producer, type WriteResult, writeOutput } from "@curved/bytes";
import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { type CellMesh, checkCellMesh } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { highestOrder } from "./element-kinds.js";
import type { GmshMesh } from "./gmsh-mesh.js";
import { collectMesh, type GmshContent } from "./write/collect.js";
import { writeData } from "./write/data.js";
import { modelOf, type OutputMesh } from "./write/model.js";
import { MshWriter } from "./write/msh-writer.js";
import type { GmshFileOptions, WriteGmshOptions } from "./write/options.js";
import { writeElements, writeEntities, writeNodes, writePeriodic, writePhysicalNames } from "./write/sections.js";
import { listingsOf, overlayWarnings, writeElementList, writeNodeList, writePeriodicList } from "./write/version-2.js";

const OPTIONS = [
  "order",
  "collector",
  "steps",
  "encoding",
  "version",
  "keepSource",
  "time",
  "pointData",
  "cellData",
  "entityTags",
  "partitions",
  "ghosts",
  "periodicLinks",
] as const;
/** What a reader returns may be passed as the options. */
const READ_KEYS = ["grid", "referenceGrid", "parametrization", "warnings"];

function check(
  mesh: OutputMesh,
  { encoding = "ascii", version = "4.1", time = mesh.time ?? 0 }: GmshFileOptions,
): void {
  const refuse = (message: string): never => {
    throw new CurvedError("INVALID_ARGUMENT", message);
  };
  if (encoding !== "ascii" && encoding !== "binary")
    refuse(`A Gmsh file's encoding is "ascii" or "binary", not "${encoding}"`);
  if (!["4.1", "2.2"].includes(`${version}`)) refuse(`A Gmsh file's version is "4.1" or "2.2", not "${version}"`);
  const steps = mesh.steps ?? [];
  for (const step of [{ time }, ...steps])
    if (!Number.isFinite(step.time)) refuse(`A time must be a finite number, not ${step.time}`);
  checkCellMesh({ ...mesh, fields: [...mesh.fields, ...steps.flatMap(({ fields }) => fields)] });
  if (mesh.blocks.every(({ nodes }) => nodes.length === 0)) refuse("The mesh has no cells");
  for (const { type, order } of mesh.blocks) {
    if (type === "vertex" || order <= highestOrder(type)) continue;
    throw new CurvedError("UNSUPPORTED", `Gmsh has no ${type} of order ${order}; its highest is ${highestOrder(type)}`);
  }
  for (const { dimension, transform, pairs } of mesh.periodicLinks ?? []) {
    requireInteger("The dimension of a periodic link", dimension, 0, 3);
    if (transform && transform.length !== 16) refuse(`A periodic transform has 16 entries, not ${transform.length}`);
    if (pairs.length % 2 || pairs.some((p) => p < 0 || 3 * p >= mesh.points.length))
      refuse("A periodic link needs pairs of the mesh's points");
  }
}

/** The file's content. `warnings` fills as it is written. */
function producer(mesh: OutputMesh, options: GmshFileOptions, warnings: string[]): Producer {
  check(mesh, options);
  const binary = options.encoding === "binary";
  const version = `${options.version ?? "4.1"}`;
  const model = modelOf(mesh, warnings);
  if (mesh.ghosts?.length)
    warnings.push(`${mesh.ghosts.length} ghost elements are written as elements of the partitions that own them`);
  return async (sink) => {
    const out = new MshWriter(sink, binary);
    out.lines("$MeshFormat", `${version} ${binary ? 1 : 0} 8`);
    if (binary) out.int(1);
    out.endSection("MeshFormat");
    writePhysicalNames(out, model, warnings);
    const time = options.time ?? mesh.time ?? 0;
    if (version === "2.2") {
      warnings.push(...overlayWarnings(mesh));
      const listings = listingsOf(model);
      await writeNodeList(out, mesh);
      await writeElementList(out, mesh, listings);
      writePeriodicList(out, model, warnings);
      await writeData(out, mesh, listings, time, warnings);
    } else {
      await writeEntities(out, model);
      await writeNodes(out, mesh, model);
      await writeElements(out, mesh, model);
      await writePeriodic(out, model);
      const runs = model.runs.map((run) => ({ ...run, firstTag: run.firstCell + run.from + 1 }));
      await writeData(out, mesh, runs, time, warnings);
    }
    await out.flush();
  };
}

/** Nothing is awaited unless a step has to be read, so fields are taken as they are at the call. */
async function meshOf(grid: Grid, options: WriteGmshOptions): Promise<OutputMesh> {
  const steps: NonNullable<GmshContent["steps"]>[number][] = [];
  for (const step of options.steps ?? []) {
    if (typeof step !== "object" || step === null)
      throw new CurvedError("INVALID_ARGUMENT", "Give each step as { time, pointData, cellData }");
    steps.push("read" in step ? { ...(await step.read()), time: step.time } : step);
  }
  return collectMesh(grid, { ...options, steps });
}

/** Writes plain arrays, such as those of `readGmshMesh`, as a Gmsh file. */
export async function writeGmshMesh(
  path: string | URL,
  mesh: CellMesh & Partial<GmshMesh>,
  options: GmshFileOptions = {},
): Promise<WriteResult> {
  warnOfUnknownOptions("writeGmshMesh", options, ["encoding", "version", "time"]);
  if (/\.(?:p?vt[upk]|pvd|stl|obj|ply|off|geo|inp)$/i.test(`${path}`)) {
    throw new CurvedError("INVALID_ARGUMENT", `Cannot write ${path} as a Gmsh mesh: name it .msh`);
  }
  const warnings: string[] = [];
  await writeOutput(path, producer(mesh, options, warnings));
  return { warnings: [...new Set(warnings)] };
}

/**
 * Writes a grid with its groups, periodic pairs and fields as a Gmsh file, which replaces an older one only once
 * it is whole. `warnings` says what the format could not hold.
 */
export async function writeGmsh(path: string | URL, grid: Grid, options: WriteGmshOptions = {}): Promise<WriteResult> {
  warnOfUnknownOptions("writeGmsh", options, OPTIONS, READ_KEYS);
  const mesh = await meshOf(grid, options);
  const { encoding, version, time } = options;
  const { warnings } = await writeGmshMesh(path, mesh, { encoding, version, time });
  return { warnings: [...(mesh.warnings ?? []), ...warnings] };
}

/** Like {@link writeGmsh}, into memory. It also works in a browser. */
export async function encodeGmsh(grid: Grid, options: WriteGmshOptions = {}): Promise<EncodeResult> {
  warnOfUnknownOptions("encodeGmsh", options, OPTIONS, READ_KEYS);
  const mesh = await meshOf(grid, options);
  const warnings = mesh.warnings ?? [];
  const bytes = await collectOutput(producer(mesh, options, warnings));
  return { bytes, warnings: [...new Set(warnings)] };
}
