import { collectOutput, type Producer, writeOutput } from "@curved/bytes";
import { checkCellMesh } from "@curved/functions";
import { CurvedError, requireInteger } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { highestOrder } from "./element-kinds.js";
import { collectMesh, type GmshContent } from "./write/collect.js";
import { writeData } from "./write/data.js";
import { modelOf, type OutputMesh } from "./write/model.js";
import { MshWriter } from "./write/msh-writer.js";
import { writeElements, writeEntities, writeNodes, writePeriodic, writePhysicalNames } from "./write/sections.js";

/** How a file is written. */
export interface GmshEncodingOptions {
  /** Both hold every number exactly. Default "ascii", as in Gmsh. */
  encoding?: "ascii" | "binary";
  /** The time of the fields, if there are no `steps`. Default 0. */
  time?: number;
}

/** The options of {@link writeGmsh}. Passing the result of `readGmsh` writes all of it again. */
export interface WriteGmshOptions extends GmshContent, GmshEncodingOptions {}

function check(mesh: OutputMesh, { encoding = "ascii", time = 0 }: GmshEncodingOptions): void {
  const refuse = (message: string): never => {
    throw new CurvedError("INVALID_ARGUMENT", message);
  };
  if (encoding !== "ascii" && encoding !== "binary")
    refuse(`A Gmsh file's encoding is "ascii" or "binary", not "${encoding}"`);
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
function producer(mesh: OutputMesh, options: GmshEncodingOptions, warnings: string[]): Producer {
  check(mesh, options);
  const binary = options.encoding === "binary";
  const model = modelOf(mesh, warnings);
  if (mesh.ghosts?.length)
    warnings.push(`${mesh.ghosts.length} ghost elements are written as elements of the partitions that own them`);
  return async (sink) => {
    const out = new MshWriter(sink, binary);
    out.lines("$MeshFormat", `4.1 ${binary ? 1 : 0} 8`);
    if (binary) out.int(1);
    out.endSection("MeshFormat");
    writePhysicalNames(out, model, warnings);
    await writeEntities(out, model);
    await writeNodes(out, mesh, model);
    await writeElements(out, mesh, model);
    await writePeriodic(out, model);
    await writeData(out, mesh, options.time ?? 0, warnings);
    await out.flush();
  };
}

/** Writes plain arrays, such as those of `readGmshMesh`, as a Gmsh 4.1 file. */
export async function writeGmshMesh(
  path: string | URL,
  mesh: OutputMesh,
  options: GmshEncodingOptions = {},
): Promise<{ warnings: string[] }> {
  if (/\.(?:p?vt[upk]|pvd|stl|obj|ply|off|geo)$/i.test(`${path}`)) {
    throw new CurvedError("INVALID_ARGUMENT", `Cannot write ${path} as a Gmsh mesh: name it .msh`);
  }
  const warnings: string[] = [];
  await writeOutput(path, producer(mesh, options, warnings));
  return { warnings: [...new Set(warnings)] };
}

/**
 * Writes a grid with its groups, periodic pairs and fields as a Gmsh 4.1 file, which replaces an older one only once
 * it is whole. `warnings` says what the format could not hold.
 */
export async function writeGmsh(
  path: string | URL,
  grid: Grid,
  options: WriteGmshOptions = {},
): Promise<{ warnings: string[] }> {
  const mesh = collectMesh(grid, options);
  const { warnings } = await writeGmshMesh(path, mesh, options);
  return { warnings: [...(mesh.warnings ?? []), ...warnings] };
}

/** Like {@link writeGmsh}, into memory. It also works in a browser. */
export async function encodeGmsh(
  grid: Grid,
  options: WriteGmshOptions = {},
): Promise<{ bytes: Uint8Array<ArrayBuffer>; warnings: string[] }> {
  const mesh = collectMesh(grid, options);
  const warnings = mesh.warnings ?? [];
  const bytes = await collectOutput(producer(mesh, options, warnings));
  return { bytes, warnings: [...new Set(warnings)] };
}
