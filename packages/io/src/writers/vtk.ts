import { type EncodeResult, writeOutputs } from "@curved/bytes";
import { type CellMesh, type DataCollector, LagrangeDataCollector } from "@curved/functions";
import { encodeVtk, PvdWriter, type WriteVtkOptions, writeVtk } from "@curved/io-vtk";
import type { Output } from "../formats.js";
import type { Snapshot } from "../options.js";
import { firstStep } from "../steps.js";
import { TAG_FIELDS, TAG_KEYS, type TaggedMesh, taggedAncestor } from "../tags.js";

/** The mesh with a cell field for each kind of tag that tells its cells apart. */
function withTagFields(mesh: CellMesh): CellMesh {
  const source: TaggedMesh | undefined = mesh.origins?.source;
  const fields = [...mesh.fields];
  for (const key of TAG_KEYS) {
    const [tags, name] = [source?.[key], TAG_FIELDS[key]];
    if (!tags || tags.every((tag) => tag === tags[0]) || fields.some((field) => field.name === name)) continue;
    const values = Float64Array.from(mesh.origins?.cells ?? [], (origin) => tags[origin] ?? 0);
    fields.push({ name, components: 1, location: "cell", values });
  }
  return { ...mesh, fields };
}

function contentOf({ grid, pointData, cellData }: Snapshot, { options, warnings }: Output): WriteVtkOptions {
  const tags = taggedAncestor(grid)?.tags ?? {};
  if (tags.periodicLinks?.length) warnings.push("VTK files hold no periodic pairs, so they are left out");
  if (tags.ghosts?.length)
    warnings.push(`The file's ${tags.ghosts.length} ghost elements are written as ordinary ones`);
  const { order, encoding, precision, pieces } = options;
  const stored = encoding === "binary" ? "raw" : encoding;
  const cells = new LagrangeDataCollector({ order, keepSource: true });
  const collector: DataCollector = { collect: (own, data) => withTagFields(cells.collect(own, data)) };
  return { collector, precision, encoding: stored, ...(pieces && { pieces }), pointData, cellData };
}

async function writeSeries(path: string | URL, output: Output): Promise<void> {
  const { series, warnings, onProgress } = output;
  const { times } = series;
  // A step would replace an earlier one of its time.
  const areDistinct = new Set(times).size === times.length;
  if (!areDistinct) warnings.push("Some steps share a time, so each gets its number as its time");
  // Before any folder is made, since reading a step may fail.
  const first = await series.read(0);
  await writeOutputs(path, async (staged) => {
    const writer = new PvdWriter(staged);
    for (const [step, time = 0] of times.entries()) {
      const snapshot = step === 0 ? first : await series.read(step);
      onProgress?.(`Writing ${path}`, step / times.length);
      const written = await writer.write(areDistinct ? time : step, snapshot.grid, contentOf(snapshot, output));
      warnings.push(...written.warnings);
    }
  });
}

export async function write(path: string | URL, extension: string, output: Output): Promise<void> {
  if (extension === "pvd") return writeSeries(path, output);
  const snapshot = await firstStep(output);
  const content = { ...contentOf(snapshot, output), time: output.series.times[0] || undefined };
  output.onProgress?.(`Writing ${path}`, 0.9);
  output.warnings.push(...(await writeVtk(path, snapshot.grid, content)).warnings);
}

export async function encode(output: Output): Promise<EncodeResult["bytes"]> {
  const snapshot = await firstStep(output);
  const content = { ...contentOf(snapshot, output), time: output.series.times[0] || undefined };
  const { bytes, warnings } = await encodeVtk(snapshot.grid, content);
  output.warnings.push(...warnings);
  return bytes;
}
