import { quote } from "@curved/bytes";
import { type MeshField, pickRows } from "@curved/functions";
import { kindOf } from "../element-kinds.js";
import { paddingNote, paddings } from "../padding.js";
import type { OutputMesh, OutputRun } from "./model.js";
import type { MshWriter } from "./msh-writer.js";
import { quotedName } from "./names.js";

const sectionNames = { point: "NodeData", cell: "ElementData", cellNode: "ElementNodeData" };

/** For each component that is written, the field's, or -1 for zero. Gmsh draws 1, 3 and 9 components. */
function componentsFor({ name, components }: MeshField, points: Float64Array, warnings: string[]): number[] {
  const padding = paddings.get(components);
  if (padding && points.every((x, i) => i % 3 < 2 || x === points[2])) return padding;
  if (![1, 3, 9].includes(components)) {
    warnings.push(`Field ${quote(name)} has ${components} components: Gmsh keeps them, but draws only 1, 3 or 9`);
  }
  return Array.from({ length: components }, (_, c) => c);
}

/** Entries with the same layout: `count` tags from `tag`, whose rows of values start at `row`. */
interface Span {
  tag: number;
  row: number;
  count: number;
  positions: ArrayLike<number>;
}

/** Cells as `$Elements` lists them, with tags from `firstTag` on. */
export interface ListedRun extends OutputRun {
  firstTag: number;
}

function spansOf({ blocks }: OutputMesh, runs: ListedRun[], { location, values, components }: MeshField): Span[] {
  if (location === "point") return [{ tag: 1, row: 0, count: values.length / components, positions: [0] }];
  const starts = [0];
  for (const [b, { nodes }] of blocks.entries()) starts.push(starts[b] + nodes.length);
  return runs.map(({ block, firstCell, from, to, firstTag: tag }) => {
    if (location === "cell") return { tag, row: firstCell + from, count: to - from, positions: [0] };
    const { positions } = kindOf(blocks[block].type, blocks[block].order);
    return { tag, row: starts[block] + from * positions.length, count: to - from, positions };
  });
}

async function writeField(
  out: MshWriter,
  spans: Span[],
  field: MeshField,
  columns: number[],
  header: (count: number) => void,
): Promise<void> {
  const { values, components, location } = field;
  // An entry that is NaN throughout has no value, and is left out.
  const hasValue = ({ row, positions }: Span, i: number): boolean => {
    const start = (row + i * positions.length) * components;
    for (let k = 0; k < positions.length * components; k++) if (!Number.isNaN(values[start + k])) return true;
    return false;
  };
  let count = 0;
  for (const span of spans) for (let i = 0; i < span.count; i++) if (hasValue(span, i)) count++;
  header(count);
  for (const span of spans) {
    const { tag, row, positions } = span;
    await out.rows(0, span.count, (i) => {
      if (!hasValue(span, i)) return;
      out.int(tag + i);
      if (location === "cellNode") out.int(positions.length);
      for (let j = 0; j < positions.length; j++) {
        const start = (row + i * positions.length + positions[j]) * components;
        for (const c of columns) out.real(c < 0 ? 0 : values[start + c]);
      }
    });
  }
}

/** A field on the points, with a value for each node of each cell. */
function onCellNodes({ blocks }: OutputMesh, field: MeshField): MeshField {
  const values = new Float64Array(blocks.reduce((sum, { nodes }) => sum + nodes.length, 0) * field.components);
  blocks.reduce((at, { nodes }) => {
    values.set(pickRows(field.values, field.components, nodes), at);
    return at + nodes.length * field.components;
  }, 0);
  return { ...field, location: "cellNode", values };
}

/** Writes each field at each of its steps. A field that is in no step joins the first. */
export async function writeData(
  out: MshWriter,
  mesh: OutputMesh,
  runs: ListedRun[],
  time: number,
  warnings: string[],
): Promise<void> {
  const steps = mesh.steps?.length ? mesh.steps : [{ time, fields: [] }];
  const timed = new Set(steps.flatMap(({ fields }) => fields));
  const taken = new Set([...timed, ...mesh.fields].map(({ name }) => name));
  const titles = new Map<string, string>();
  // Gmsh takes sections of one name for steps of one view, so they must be of one kind.
  const views = new Map<string, string>();
  const clashing = new Set<string>();
  const jumping = new Set([...timed].filter(({ location }) => location === "cellNode").map(({ name }) => name));
  for (const [step, { time, fields }] of steps.entries()) {
    for (const given of step === 0 ? [...fields, ...mesh.fields.filter((f) => !timed.has(f))] : fields) {
      const field = given.location === "point" && jumping.has(given.name) ? onCellNodes(mesh, given) : given;
      const section = sectionNames[field.location];
      const view = `${section} ${field.name}`;
      const title = titles.get(field.name) ?? quotedName("Field", field.name, taken, warnings);
      titles.set(field.name, title);
      if ((views.get(title) ?? view) !== view) clashing.add(field.name);
      views.set(title, view);
      const columns = componentsFor(field, mesh.points, warnings);
      const strings =
        columns.length === field.components ? [title] : [title, '""', `"${paddingNote(field.components)}"`];
      const header = (count: number): void =>
        out.lines(`$${section}`, strings.length, ...strings, 1, time, 3, step, columns.length, count);
      await writeField(out, spansOf(mesh, runs, field), field, columns, header);
      out.endSection(section);
    }
  }
  const [first] = clashing;
  const others = clashing.size > 1 ? `, and likewise for ${clashing.size - 1} more names` : "";
  if (clashing.size > 0) warnings.push(`Gmsh shows only one of the fields called ${quote(first)}${others}`);
}
