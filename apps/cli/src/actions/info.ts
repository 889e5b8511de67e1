import { formatPoint } from "@curved/core";
import { sourceOf } from "@curved/functions";
import { type Grid, measure } from "@curved/grid";
import { gridFormats } from "@curved/io";
import { formatTable, printJson, printResult, printWarning, showProgress } from "@curved/terminal";
import { readSeries } from "../files/read.js";
import type { Snapshot } from "../files/series.js";
import { MAX_ORDER, type ReadFlags } from "../flags.js";
import { counted, countShapes, describeElements, formatFacts, MEASURES, oneLine, rounded } from "../reports/words.js";

interface Range {
  min: number | null;
  max: number | null;
}

interface FieldSummary extends Range {
  name: string;
  location: "point" | "cell";
  components: number;
}

/** The range of the finite ones among every `stride`-th value. */
function rangeOf(values: Float64Array, start: number = 0, stride: number = 1): Range {
  let [min, max] = [Infinity, -Infinity];
  for (let i = start; i < values.length; i += stride) {
    if (!Number.isFinite(values[i])) continue;
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return min <= max ? { min, max } : { min: null, max: null };
}

/** The ranges are those of the file, without the nodes that complete its cells. */
function fieldsOf({ grid, pointData, cellData }: Snapshot): FieldSummary[] {
  const source = sourceOf(grid);
  return (
    [
      ["point", pointData],
      ["cell", cellData],
    ] as const
  ).flatMap(([location, fields]) =>
    Object.entries(fields).map(([name, field]) => ({
      name,
      location,
      components: field.components,
      ...(source?.rangeOf(field) ?? rangeOf(field.coefficients)),
    })),
  );
}

function vertexBounds({ referenceGrid: { points, worldDimension } }: Grid): Record<keyof Range, number[]> {
  const ranges = Array.from({ length: worldDimension }, (_, c) => rangeOf(points, c, worldDimension));
  return { min: ranges.map(({ min }) => min ?? 0), max: ranges.map(({ max }) => max ?? 0) };
}

/** Solids beyond the orders that have a certificate get two fixed rules: on a tangled one, no rule would settle. */
function measureOf(grid: Grid): number {
  if (grid.dimension < 3 || (grid.order ?? 1) <= MAX_ORDER) return measure(grid);
  const [coarse, fine] = [10, 14].map((degree) => measure(grid, { degree }));
  if (Math.abs(fine - coarse) > 1e-9 * fine)
    printWarning("The volume is only an estimate: the elements are tangled or very uneven");
  return fine;
}

function printTable(header: string[], rows: (string | number | null)[][]): void {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === "string" ? oneLine(cell) : `${cell ?? "-"}`)));
  if (rows.length > 0) printResult(`\n${formatTable([header, ...cells]).replace(/^/gm, "  ")}`);
}

export async function info(path: string, flags: ReadFlags & { json?: boolean }): Promise<void> {
  const { format, tags, times, read } = await readSeries(path, flags);
  const snapshot = await read(0);
  const { grid } = snapshot;
  const { dimension, worldDimension, order } = grid;
  showProgress("Measuring", 0.5);
  const summary = {
    format,
    dimension,
    worldDimension,
    order,
    elements: grid.size(),
    vertices: grid.size(dimension),
    measure: measureOf(grid),
    shapes: countShapes(grid),
    bounds: vertexBounds(grid),
    groups: grid.groups.map(({ name = null, tag, dimension, entities }) => ({
      name,
      tag,
      dimension,
      size: entities.length,
    })),
    fields: fieldsOf(snapshot),
    times: times.length > 1 || times[0] !== 0 ? times : [],
    periodicLinks: tags.periodicLinks?.length ?? 0,
    partitions: new Set(tags.partitions).size,
  };
  if (flags.json) return printJson(summary);

  const { bounds, groups, fields, periodicLinks, partitions } = summary;
  const facts: [string, string][] = [
    ["dimension", `${dimension}, in ${worldDimension}D`],
    ["elements", describeElements(grid)],
    ["vertices", `${summary.vertices}, from ${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}`],
    [MEASURES[dimension], rounded(summary.measure, 10)],
  ];
  if (times.length > 1)
    facts.push(["time steps", `${times.length}, from ${times[0]} to ${times.at(-1)}; this is step 0`]);
  else if (times[0] !== 0) facts.push(["time", `${times[0]}`]);
  if (periodicLinks > 0) facts.push(["periodic", counted(periodicLinks, "link")]);
  if (partitions > 0) facts.push(["partitions", `${partitions}`]);
  if (tags.ghosts?.length) facts.push(["ghosts", `${tags.ghosts.length} of the elements are other partitions'`]);
  printResult(`${path}: ${gridFormats.find(({ name }) => name === format)?.title}\n${formatFacts(facts)}`);
  printTable(
    ["group", "tag", "dimension", "size"],
    groups.map(({ name, tag, dimension, size }) => [name, tag, dimension, size]),
  );
  printTable(
    ["field", "on", "components", "min", "max"],
    fields.map(({ name, location, components, min, max }) => [
      name,
      `${location}s`,
      components,
      ...[min, max].map((x) => x && rounded(x, 6)),
    ]),
  );
}
