import { quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { type CellMesh, type GridData, LagrangeDataCollector, pickRows } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { highestOrder } from "../element-kinds.js";
import { elementCells, type GmshTags } from "../gmsh-mesh.js";
import { forCorners, renumberLinks } from "../periodic.js";
import type { OutputMesh } from "./model.js";
import type { WriteGmshOptions } from "./options.js";

type Step = GridData & { time: number };

/** The options, with their steps at hand. */
export type GmshContent = Omit<WriteGmshOptions, "steps"> & { steps?: readonly Step[] };

const KINDS = ["pointData", "cellData"] as const;

/** The fields of all steps, for one pass of a collector. `origins` has each one's own name and step. */
function flatten(content: GmshContent): { data: GridData; origins: Map<string, [name: string, step: number]> } {
  const origins = new Map<string, [string, number]>();
  const { steps = [] } = content;
  if (steps.length === 0) return { data: { pointData: content.pointData, cellData: content.cellData }, origins };
  const entries = (data: GridData, kind: keyof GridData) => Object.entries(data[kind] ?? {});
  const constant = KINDS.map((kind) => {
    const same = entries(steps[0], kind).filter(([name, source]) =>
      steps.every((step) => step[kind]?.[name] === source),
    );
    return new Set(same.map(([name]) => name));
  });
  // Without a field that changes, it takes the copies to keep the times.
  const changes = KINDS.some((kind, k) => steps.some((step) => entries(step, kind).length > constant[k].size));
  const [pointData, cellData] = KINDS.map((kind, k) => {
    const timed = steps.flatMap((step, s) =>
      entries(step, kind)
        .filter(([name]) => s === 0 || !changes || !constant[k].has(name))
        .map(([name, source]) => {
          origins.set(`${name}, step ${s}`, [name, s]);
          return [`${name}, step ${s}`, source] as const;
        }),
    );
    const steady = entries(content, kind).filter(([name, source]) => {
      const others = steps.filter((step) => Object.hasOwn(step[kind] ?? {}, name));
      if (others.length === 0 || others.some((step) => step[kind]?.[name] === source)) return others.length === 0;
      throw new CurvedError(
        "INVALID_ARGUMENT",
        `The field ${quote(name)} is in ${kind} and in steps: give it in one of them`,
      );
    });
    return Object.fromEntries([...timed, ...steady]);
  });
  return { data: { pointData, cellData }, origins };
}

/** Where the geometry jumps, cells come with their own points. Joining those that agree keeps the connectivity. */
function joinCopies(mesh: CellMesh): CellMesh {
  const { pointIds, points, blocks } = mesh;
  if (!pointIds) return mesh;
  const first = new Map<number, number>();
  const kept: number[] = [];
  const numbers = pointIds.map((id, p) => {
    const n = first.get(id);
    if (n === undefined) first.set(id, kept.length);
    else if ([0, 1, 2].every((c) => points[3 * p + c] === points[3 * kept[n] + c])) return n;
    return kept.push(p) - 1;
  });
  const everyNode = (): number[] => blocks.flatMap(({ nodes }) => Array.from(nodes));
  return {
    ...mesh,
    points: pickRows(points, 3, kept),
    pointIds: undefined,
    periodic: mesh.periodic?.map((pairs) => pairs.map((p) => numbers[p])),
    blocks: blocks.map((block) => ({ ...block, nodes: block.nodes.map((p) => numbers[p]) })),
    fields: mesh.fields.map((field) => {
      if (field.location !== "point") return field;
      return { ...field, location: "cellNode", values: pickRows(field.values, field.components, everyNode()) };
    }),
  };
}

function collectCells(
  grid: Grid,
  data: GridData,
  { order, collector, keepSource }: GmshContent,
  warnings: string[],
): CellMesh {
  if (collector && order !== undefined && order !== grid.order) {
    throw new CurvedError("INVALID_ARGUMENT", "Give the option order or the option collector, not both");
  }
  if (collector) return collector.collect(grid, data);
  const mesh = new LagrangeDataCollector({ order, keepSource }).collect(grid, data);
  const most = Math.min(...grid.topology.shapes.map((type) => (type === "vertex" ? Infinity : highestOrder(type))));
  if (mesh.blocks[0].order <= most) return joinCopies(mesh);
  warnings.push(`Gmsh has these elements up to order ${most}, so order ${mesh.blocks[0].order} is approximated`);
  return joinCopies(new LagrangeDataCollector({ order: most, keepSource }).collect(grid, data));
}

/** The elements' tags, and then those that the other cells had in their file. */
function forAllCells(
  own: Int32Array | undefined,
  key: "entityTags" | "partitions",
  { origins }: CellMesh,
): Int32Array | undefined {
  const given = (origins?.source as Partial<GmshTags> | undefined)?.[key];
  return own && given ? origins?.cells.map((origin, cell) => own[cell] ?? given[origin] ?? 0) : own;
}

/** The tags for the mesh's cells, which start with the grid's elements. */
function tagsFor(grid: Grid, mesh: CellMesh, content: GmshContent, warnings: string[]): Partial<GmshTags> {
  const { entityTags, partitions, ghosts, periodicLinks = [] } = content;
  if (!entityTags && !partitions && periodicLinks.length === 0) return {};
  for (const [name, tags] of Object.entries({ entityTags, partitions })) {
    if (!tags || tags.length === grid.size()) continue;
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `${name} has ${tags.length} entries, but the grid has ${grid.size()} elements`,
    );
  }
  if (elementCells(mesh.blocks).length !== grid.size()) {
    warnings.push("The collector splits the elements, so entity tags, partitions and periodic links are left out");
    return {};
  }
  const numbers = new Int32Array(grid.topology.pointCount).fill(-1);
  forCorners(mesh, grid, (point, slot) => {
    numbers[grid.topology.corners[slot]] = point;
  });
  return {
    entityTags: forAllCells(entityTags, "entityTags", mesh),
    partitions: forAllCells(partitions, "partitions", mesh),
    ghosts,
    periodicLinks: renumberLinks(periodicLinks, numbers),
  };
}

/** A grid with its fields and tags as plain arrays. */
export function collectMesh(grid: Grid, content: GmshContent): OutputMesh {
  if (!grid?.topology)
    throw new CurvedError("INVALID_ARGUMENT", "Expected a grid, such as the grid that a reader returns");
  const warnings: string[] = [];
  const { data, origins } = flatten(content);
  const mesh = collectCells(grid, data, content, warnings);
  const steps = (content.steps ?? []).map(({ time }) => ({ time, fields: mesh.fields.slice(0, 0) }));
  const fields = mesh.fields.filter((field) => {
    const origin = origins.get(field.name);
    if (origin) steps[origin[1]].fields.push({ ...field, name: origin[0] });
    return !origin;
  });
  const tags = tagsFor(grid, mesh, content, warnings);
  return { ...mesh, ...tags, fields, steps, warnings: [...(mesh.warnings ?? []), ...warnings] };
}
