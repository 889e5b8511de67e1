import { quote } from "@curved/bytes";
import type { CellGroup, CellMesh, IncompleteBlock, MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { FORMAT, names, parseGroupArrayName } from "../conventions.js";
import { readIndices, readNumbers } from "./data-array.js";
import type { VtkFile } from "./vtk-file.js";
import { childrenOf } from "./xml.js";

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

/** Adds the groups and point identities that a piece's arrays hold. `globalIds` names VTK's own array for these. */
export async function withBookkeeping(file: VtkFile, mesh: Listed, globalIds: string | undefined): Promise<Listed> {
  const arrays = childrenOf(childrenOf(file.dataSet, "FieldData")[0], "DataArray");
  const arrayNames = arrays.map(({ attributes }) => attributes.get("Name") ?? "");
  const isTags = ({ name, location }: MeshField): boolean =>
    location === "cell" && (name === names.group || name === names.moreGroups);
  const tags = mesh.fields.filter(isTags);
  // Another program may have dropped the field data, and with it the names.
  if (tags.length > 0 && !arrayNames.some(parseGroupArrayName)) {
    const used = new Set(tags.flatMap(({ values }) => [...new Set(values)]).filter((tag) => tag > 0));
    for (const tag of used) for (const dimension of [0, 1, 2, 3]) arrayNames.push(`${names.group}:${dimension}:${tag}`);
  }
  const groups = groupsOf(mesh.blocks, arrayNames, tags).filter(
    ({ cells }) => cells.length > 0 || arrayNames.length === arrays.length,
  );
  const result = { ...mesh, groups, fields: mesh.fields.filter((field) => !isTags(field)) };
  const pointCount = mesh.points.length / 3;
  const own = arrays[arrayNames.indexOf(names.pointIds)];
  const given = mesh.fields.find(({ name, location }) => location === "point" && name === globalIds)?.values;
  if (own && file.count(own, "NumberOfTuples") === pointCount) {
    result.pointIds = await readIndices(file, own, pointCount, 2 ** 31, "that is no point's number");
  } else if (given?.length === pointCount && given.every((id) => id >= 0 && id === (id | 0))) {
    result.pointIds = new Int32Array(given);
  } else if (arrayNames.includes(names.connected)) result.connected = true;
  return result;
}

/** The time among a file's field data, as ParaView or VisIt name it, and a warning of what else is there. */
export async function readFieldData(file: VtkFile): Promise<{ time?: number; warnings: string[] }> {
  const result: { time?: number; warnings: string[] } = { warnings: [] };
  const others: string[] = [];
  for (const array of childrenOf(file.dataSet, "FieldData")[0]?.children ?? []) {
    const [name = "", type = ""] = ["Name", "type"].map((key) => array.attributes.get(key));
    const isNumber = (): boolean =>
      /^(?:Float|U?Int)/.test(type) &&
      file.count(array, "NumberOfTuples", 0) * file.count(array, "NumberOfComponents", 1) === 1;
    if ((name === "TimeValue" || name === "TIME") && isNumber()) {
      const [time] = await readNumbers(file, array, 1);
      if (Number.isFinite(time) && (name === "TimeValue" || result.time === undefined)) result.time = time;
    } else if (!name.startsWith("curved:") && name !== "CYCLE") others.push(name);
  }
  if (others.length > 0) {
    const list = others.slice(0, 5).map(quote).join(", ") + (others.length > 5 ? " and more" : "");
    result.warnings.push(`Field data, which belong to no point or cell, are left out: ${list}`);
  }
  if (file.curvedFormat > FORMAT.version) {
    result.warnings.push("A later release of Curved wrote this file, so some of its content may be left out");
  }
  return result;
}
