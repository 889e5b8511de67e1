import { type InputFile, limits } from "@curved/bytes";
import { type CellSpace, completeCells, type IncompleteBlock, type MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import type { ElementKind } from "../element-kinds.js";
import { elementCells, type GmshMesh } from "../gmsh-mesh.js";
import type { Content } from "../parse/content.js";
import { readSections } from "../parse/sections.js";
import { serendipitySpace } from "../serendipity.js";
import { CellNodeData } from "./cell-node-data.js";
import { type Cells, uniqueCells } from "./cells.js";
import { gapWarning, type Snapshot, scatter, snapshots } from "./fields.js";
import { cellTags, periodicLinks, physicalGroups } from "./tags.js";

/** The cells as blocks to be completed, the grid's elements to at least `leastOrder`. */
function blocksOf({ runs, dimension }: Cells, leastOrder: number): IncompleteBlock[] {
  const lower = new Map<ElementKind, CellSpace>();
  return runs.map(({ kind, nodes }) => {
    const { type } = kind;
    const order = kind.dimension === dimension && dimension > 0 ? Math.max(kind.order, leastOrder) : kind.order;
    if (!kind.complete) return { type, order, nodes, space: serendipitySpace(kind) };
    if (order === kind.order) return { type, order, nodes };
    const basis = lagrangeBasis(type, kind.order);
    if (!lower.has(kind)) lower.set(kind, { nodes: basis.nodes, span: (x) => basis.values(x), isNodal: true });
    return { type, order, nodes, space: lower.get(kind) };
  });
}

/** The points that the grid's elements use. */
function usedPoints({ runs, dimension }: Cells, count: number): Int32Array {
  const used = new Int32Array(count).fill(-1);
  for (const { kind, nodes } of runs) if (kind.dimension === dimension) for (const p of nodes) used[p] = p;
  return used.filter((p) => p >= 0);
}

function stepsOf(all: Snapshot[], fields: MeshField[]): GmshMesh["steps"] {
  const steps: GmshMesh["steps"] = [];
  all.forEach(({ step, time }, i) => {
    if (step !== all[i - 1]?.step || time !== all[i - 1].time) steps.push({ time, fields: [] });
    steps[steps.length - 1].fields.push(fields[i]);
  });
  return steps;
}

/** The number of places of each kind of field. Refuses a small file that would expand to fill the memory. */
function fieldSizes(
  file: InputFile,
  content: Content,
  cells: Cells,
  blocks: IncompleteBlock[],
  all: Snapshot[],
): Record<MeshField["location"], number> {
  const nodeCount = blocks.reduce(
    (sum, { type, order }, b) => sum + cells.runs[b].count * lagrangeBasis(type, order).size,
    0,
  );
  const sizes = { point: content.nodeTags.length, cell: cells.count, cellNode: nodeCount };
  const added = nodeCount - cells.runs.reduce((sum, run) => sum + run.nodes.length, 0);
  const needed = all.reduce(
    (sum, f) => sum + f.components * (sizes[f.location] + (f.location === "point" ? added : 0)),
    3 * added,
  );
  let memberships = 0;
  for (let e = 0; e < content.owners.length; e++)
    memberships += content.entities[content.owners.data[e]].physicals.length;
  const { length } = file.bytes;
  if (
    needed + memberships >
    Math.min(limits.paddedValues + 4 * length, limits.freeValues + limits.expansion * length)
  ) {
    const message = `its fields, groups and completed elements need ${needed + memberships} numbers, too many for a file of this size.`;
    throw file.error(message, undefined, "LIMIT_EXCEEDED");
  }
  return sizes;
}

/** Parses a file and puts its sections together. */
export function parseGmsh(file: InputFile): Omit<GmshMesh, "fields"> {
  const { content, nodes } = readSections(file);
  const warnings: string[] = [];
  const cells = uniqueCells(content);
  const all = snapshots(file, content, cells, nodes, warnings);
  const onNodes = all.filter(({ location }) => location === "cellNode").flatMap(({ parts }) => parts);
  const cellNodeData = onNodes.length > 0 ? new CellNodeData(file, cells) : undefined;
  const fieldOrder = onNodes.reduce((most, p) => Math.max(most, cellNodeData?.order(p.section, p.places) ?? 1), 1);
  const blocks = blocksOf(cells, fieldOrder);
  const isRaised = blocks.some(({ order }, b) => order > cells.runs[b].kind.order);
  if (isRaised) {
    warnings.push(`The elements are raised to order ${fieldOrder}, which a field has; their shape is the same`);
  }

  const sizes = fieldSizes(file, content, cells, blocks, all);
  const fields = all.map(({ name, components, location }): MeshField => {
    return { name, components, location, values: new Float64Array(components * sizes[location]).fill(Number.NaN) };
  });
  for (const [i, snapshot] of all.entries())
    if (snapshot.location !== "cellNode") scatter(snapshot, fields[i].values, warnings);

  const onPoints = fields.filter(({ location }) => location === "point");
  const groups = physicalGroups(content, cells);
  const mesh = completeCells({ points: content.points.values(), blocks, groups, fields: onPoints });
  for (const [i, field] of onPoints.entries()) field.values = mesh.fields[i].values;
  const [points, elements] = all.length > 0 ? [usedPoints(cells, sizes.point), elementCells(mesh.blocks)] : [];
  for (const [i, snapshot] of all.entries()) {
    if (snapshot.location === "cellNode") {
      for (const { section, places } of snapshot.parts)
        cellNodeData?.fill(section, places, mesh.blocks, fields[i].values);
    }
    const onPoint = snapshot.location === "point";
    warnings.push(
      ...gapWarning(snapshot, (onPoint ? points : elements) as Int32Array, onPoint ? sizes.point : sizes.cell),
    );
  }
  return {
    points: mesh.points,
    blocks: mesh.blocks,
    groups,
    connected: true,
    // Where a field raised the order, its own values are at the added points.
    ...(mesh.addedPoints && !isRaised && { addedPoints: mesh.addedPoints }),
    steps: stepsOf(all, fields),
    ...cellTags(content, cells),
    periodicLinks: periodicLinks(file, content, nodes, warnings),
    warnings: [...new Set(warnings), ...file.nameWarnings([...groups, ...fields])],
  };
}
