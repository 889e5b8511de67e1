import { limits, quote } from "@curved/bytes";
import type { CellMesh, MeshField } from "@curved/functions";
import { FORMAT, names, OWN_COMPONENTS, paddings } from "../conventions.js";
import { assemblePiece, firstNotFinite } from "./assemble.js";
import { type FieldDatum, timeAmong } from "./bookkeeping.js";
import { type FileCells, firstFall, joinedCells, polySections } from "./cells.js";
import { readIndices, readNumbers } from "./data-array.js";
import type { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

async function readPoints(file: VtkFile, piece: XmlElement, count: number): Promise<Float64Array> {
  if (count === 0) return new Float64Array(0);
  const array = file.child(file.child(piece, "Points"), "DataArray");
  const components = file.count(array, "NumberOfComponents", 3);
  if (components < 1 || components > 3) throw file.error(array, `the points have ${components} coordinates each.`);
  const values = await readNumbers(file, array, count * components);
  if (components === 3) return values;
  return new Float64Array(3 * count).map((_, i) =>
    i % 3 < components ? values[Math.floor(i / 3) * components + (i % 3)] : 0,
  );
}

async function readSection(file: VtkFile, piece: XmlElement, name: string, pointCount: number): Promise<FileCells> {
  const count = file.count(piece, `NumberOf${name}`, name === "Cells" ? undefined : 0);
  const none = new Int32Array(0);
  if (count === 0) return { connectivity: none, offsets: none, types: none };
  const section = file.child(piece, name);
  const named = (wanted: string): XmlElement => {
    const array = section.children.find(({ attributes }) => attributes.get("Name")?.toLowerCase() === wanted);
    if (array) return array;
    throw file.error(section, `<${name}> has no array "${wanted}".`);
  };
  const offsets = await readIndices(
    file,
    named("offsets"),
    count,
    limits.arrayLength,
    "an offset is a whole number below 2^31",
  );
  const falls = firstFall(offsets);
  if (falls >= 0) throw file.error(named("offsets"), `the offset of cell ${falls} is less than the one before.`);
  const [connectivity, types] = await Promise.all([
    readIndices(file, named("connectivity"), offsets[count - 1], pointCount, `there are ${pointCount} points`),
    name === "Cells"
      ? readIndices(file, named("types"), count, 256, "that is no cell type")
      : offsets.map((end, cell) => polySections[name](cell === 0 ? end : end - offsets[cell - 1])),
  ]);
  return { connectivity, offsets, types };
}

async function readCells(file: VtkFile, piece: XmlElement, pointCount: number): Promise<FileCells> {
  if (file.type === "UnstructuredGrid") return readSection(file, piece, "Cells", pointCount);
  const sections = await Promise.all(
    Object.keys(polySections).map((name) => readSection(file, piece, name, pointCount)),
  );
  return joinedCells(sections);
}

async function readFields(
  file: VtkFile,
  piece: XmlElement,
  section: "PointData" | "CellData",
  count: number,
  warnings: string[],
): Promise<MeshField[]> {
  const location = section === "PointData" ? "point" : "cell";
  const fields: MeshField[] = [];
  for (const array of childrenOf(piece, section).flatMap(({ children }) => children)) {
    if (array.name !== "DataArray" && array.name !== "Array") continue;
    const name = array.attributes.get("Name") || "unnamed";
    const type = file.attribute(array, "type");
    if (["String", "Bit", "Variant"].includes(type)) {
      warnings.push(`The array ${quote(name)} is left out: its type is ${type}`);
      continue;
    }
    const components = file.count(array, "NumberOfComponents", 1) || 1;
    const values = await readNumbers(file, array, count * components);
    const { size, places } = paddings[file.count(array, OWN_COMPONENTS, 0)] ?? {};
    if (!places || size !== components) fields.push({ name, components, location, values });
    else {
      const own = values.filter((_, i) => places.includes(i % size));
      fields.push({ name, components: places.length, location, values: own });
    }
  }
  return fields;
}

/** The time among a file's field data, and a warning of what else is there. */
export async function readFieldData(file: VtkFile): Promise<{ time?: number; warnings: string[] }> {
  const data: FieldDatum[] = [];
  for (const array of childrenOf(file.dataSet, "FieldData")[0]?.children ?? []) {
    const [name = "", type = ""] = ["Name", "type"].map((key) => array.attributes.get(key));
    const isTime =
      /^(?:TimeValue|TIME)$/.test(name) &&
      /^(?:Float|U?Int)/.test(type) &&
      file.count(array, "NumberOfTuples", 0) * file.count(array, "NumberOfComponents", 1) === 1;
    data.push({ name, value: isTime ? (await readNumbers(file, array, 1))[0] : undefined });
  }
  const result = timeAmong(data);
  if (file.curvedFormat > FORMAT.version) {
    result.warnings.push("A later release of Curved wrote this file, so some of its content may be left out");
  }
  return result;
}

/** One `Piece` of an unstructured grid or of poly data, without its ghost cells. */
export async function readPiece(file: VtkFile, piece: XmlElement): Promise<CellMesh> {
  const pointCount = file.count(piece, "NumberOfPoints");
  const [points, cells] = await Promise.all([readPoints(file, piece, pointCount), readCells(file, piece, pointCount)]);
  const bad = firstNotFinite(points);
  if (bad >= 0)
    throw file.error(file.child(piece, "Points"), `point ${Math.floor(bad / 3)} has the coordinate ${points[bad]}.`);
  for (const name of ["Points", "Cells"]) {
    const [, second] = childrenOf(piece, name);
    if (second) throw file.error(second, `a piece has two <${name}> elements. Join them.`);
  }
  const warnings: string[] = [];
  const fields = [
    ...(await readFields(file, piece, "PointData", pointCount, warnings)),
    ...(await readFields(file, piece, "CellData", cells.types.length, warnings)),
  ];
  const named = (section: string, role: string): string | undefined =>
    childrenOf(piece, section).flatMap(({ attributes }) => attributes.get(role) ?? [])[0];
  const fieldData = childrenOf(childrenOf(file.dataSet, "FieldData")[0], "DataArray");
  const fieldDataNames = fieldData.map(({ attributes }) => attributes.get("Name") ?? "");
  const ids = fieldData[fieldDataNames.indexOf(names.pointIds)];
  const hasIds = ids && file.count(ids, "NumberOfTuples") === pointCount;
  return assemblePiece({
    points,
    cells,
    fields,
    fieldDataNames,
    pointIds: hasIds ? await readIndices(file, ids, pointCount, 2 ** 31, "that is no point's number") : undefined,
    globalIds: named("PointData", "GlobalIds"),
    degrees: named("CellData", "HigherOrderDegrees"),
    legacy: file.isLegacy,
    otherVersion: file.isLegacy ? 'version="2.2"' : 'version="1.0"',
    isOwn: file.curvedFormat > 0,
    warnings: [...warnings, ...file.takeWarnings()],
    error: (message, code) => file.error(piece, message, code),
    spend: (numbers) => file.spend(piece, numbers),
  });
}
