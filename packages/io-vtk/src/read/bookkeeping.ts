import { quote } from "@curved/bytes";
import type { CellGroup, CellMesh, IncompleteBlock, MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { names, parseGroupArrayName } from "../conventions.js";
import { groupsFromTags } from "./tag-groups.js";

type Listed = CellMesh & { blocks: IncompleteBlock[] };

function groupsOf(blocks: IncompleteBlock[], arrayNames: string[], tags: MeshField[]): CellGroup[] {
  const labels = arrayNames.flatMap((name) => parseGroupArrayName(name) ?? []);
  const members = new Map(labels.map(({ dimension, tag }) => [4 * tag + dimension, [] as number[]]));
  let cell = 0;
  for (const { type, order, nodes, space } of labels.length > 0 ? blocks : []) {
    const { dimension, size } = lagrangeBasis(type, order);
    for (let at = 0; at < nodes.length; at += space?.nodes.length ?? size, cell++) {
      for (const { components, values } of tags) {
        for (let c = 0; c < components; c++) members.get(4 * values[cell * components + c] + dimension)?.push(cell);
      }
    }
  }
  return labels.map((label) => ({
    ...label,
    cells: new Int32Array(members.get(4 * label.tag + label.dimension) ?? []),
  }));
}

/** What a file says of a piece beside its points, cells and fields. */
export interface Bookkeeping {
  /** The names of the arrays in the field data. */
  fieldDataNames: string[];
  /** Curved's numbers of the points. */
  pointIds?: Int32Array;
  /** The name of VTK's own array for these. */
  globalIds?: string;
}

/** Adds the groups and point identities that a piece's arrays hold. */
export function withBookkeeping(mesh: Listed, { fieldDataNames, pointIds, globalIds }: Bookkeeping): Listed {
  const arrayNames = [...fieldDataNames];
  const isTags = ({ name, location }: MeshField): boolean =>
    location === "cell" && (name === names.group || name === names.moreGroups);
  const tags = mesh.fields.filter(isTags);
  // Another program may have dropped the field data, and with it the names.
  if (tags.length > 0 && !arrayNames.some(parseGroupArrayName)) {
    const used = new Set(tags.flatMap(({ values }) => [...new Set(values)]).filter((tag) => tag > 0));
    for (const tag of used) for (const dimension of [0, 1, 2, 3]) arrayNames.push(`${names.group}:${dimension}:${tag}`);
  }
  const groups = groupsOf(mesh.blocks, arrayNames, tags).filter(
    ({ cells }) => cells.length > 0 || arrayNames.length === fieldDataNames.length,
  );
  const fields = mesh.fields.filter((field) => !isTags(field));
  const result = { ...mesh, groups: [...groups, ...groupsFromTags(mesh.blocks, fields, tags.length === 0)], fields };
  const pointCount = mesh.points.length / 3;
  const given = mesh.fields.find(({ name, location }) => location === "point" && name === globalIds)?.values;
  if (pointIds) result.pointIds = pointIds;
  else if (given?.length === pointCount && given.every((id) => id >= 0 && id === (id | 0))) {
    result.pointIds = new Int32Array(given);
  } else if (arrayNames.includes(names.connected)) result.connected = true;
  return result;
}

/** An array of field data, which belongs to no point or cell. `value` is given if it is one number. */
export interface FieldDatum {
  name: string;
  value?: number;
}

/** The time among a file's field data, as ParaView or VisIt name it, and a warning of what else is there. */
export function timeAmong(data: FieldDatum[]): { time?: number; warnings: string[] } {
  const result: { time?: number; warnings: string[] } = { warnings: [] };
  const others: string[] = [];
  for (const { name, value } of data) {
    if ((name === "TimeValue" || name === "TIME") && value !== undefined) {
      if (Number.isFinite(value) && (name === "TimeValue" || result.time === undefined)) result.time = value;
    } else if (!name.startsWith("curved:") && name !== "CYCLE") others.push(name);
  }
  if (others.length > 0) {
    const list = others.slice(0, 5).map(quote).join(", ") + (others.length > 5 ? " and more" : "");
    result.warnings.push(`Field data, which belong to no point or cell, are left out: ${list}`);
  }
  return result;
}
