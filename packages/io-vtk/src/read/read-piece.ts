import { limits, quote } from "@curved/bytes";
import { type CellMesh, completeCells, type MeshField, pickRows } from "@curved/functions";
import { cellTypes, composite } from "../cells/cell-types.js";
import { fitsQuadraticPyramid } from "../cells/pyramids.js";
import { OWN_COMPONENTS, paddings } from "../conventions.js";
import { withBookkeeping } from "./bookkeeping.js";
import { convertCells, type FileCells } from "./cells.js";
import { readIndices, readNumbers } from "./data-array.js";
import { joined } from "./merge.js";
import type { VtkFile } from "./vtk-file.js";
import { childrenOf, type XmlElement } from "./xml.js";

/** The sections of poly data, in the order of their cell data, and the cell type for a number of points. */
const polySections: Record<string, (count: number) => number> = {
  Verts: () => composite.polyVertex,
  Lines: (count) => (count === 2 ? cellTypes.line.linear : composite.polyLine),
  Polys: (count) => [cellTypes.triangle.linear, cellTypes.quadrilateral.linear][count - 3] ?? composite.polygon,
  Strips: () => composite.strip,
};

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

function firstFall(offsets: Int32Array): number {
  for (let cell = 1; cell < offsets.length; cell++) if (offsets[cell] < offsets[cell - 1]) return cell;
  return -1;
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
  sections.reduce((start, { connectivity, offsets }) => {
    for (let cell = 0; cell < offsets.length; cell++) offsets[cell] += start;
    return start + connectivity.length;
  }, 0);
  const all = (key: keyof FileCells): Int32Array =>
    joined(
      Int32Array,
      sections.map((section) => section[key]),
    );
  return { connectivity: all("connectivity"), offsets: all("offsets"), types: all("types") };
}

async function readFields(
  file: VtkFile,
  section: XmlElement | undefined,
  count: number,
  warnings: string[],
): Promise<MeshField[]> {
  const location = section?.name === "PointData" ? "point" : "cell";
  const fields: MeshField[] = [];
  for (const array of section?.children ?? []) {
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

function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

function pyramidWarnings({ points, blocks }: CellMesh): string[] {
  let count = 0;
  for (const { type, order, nodes } of blocks) {
    for (let at = 0; type === "pyramid" && order === 2 && at < nodes.length; at += 14) {
      if (!fitsQuadraticPyramid(pickRows(points, 3, nodes.subarray(at, at + 14)), 2)) count++;
    }
  }
  if (count === 0) return [];
  return [
    `${count} quadratic pyramids have a curved base: their nodes and edges are kept, and their sides approximated`,
  ];
}

/** One `Piece` of an unstructured grid or of poly data, without its ghost cells. */
export async function readPiece(file: VtkFile, piece: XmlElement): Promise<CellMesh> {
  const pointCount = file.count(piece, "NumberOfPoints");
  const [points, cells] = await Promise.all([readPoints(file, piece, pointCount), readCells(file, piece, pointCount)]);
  const bad = firstNotFinite(points);
  if (bad >= 0)
    throw file.error(file.child(piece, "Points"), `point ${Math.floor(bad / 3)} has the coordinate ${points[bad]}.`);
  for (const name of ["PointData", "CellData", "Points", "Cells"]) {
    const [, second] = childrenOf(piece, name);
    if (second) throw file.error(second, `a piece has two <${name}> elements. Join them.`);
  }
  const warnings: string[] = [];
  const [[onPoints], [onCells]] = [childrenOf(piece, "PointData"), childrenOf(piece, "CellData")];
  const fields = new Set([
    ...(await readFields(file, onPoints, pointCount, warnings)),
    ...(await readFields(file, onCells, cells.types.length, warnings)),
  ]);
  const take = (location: string, name: string | undefined, components: number): Float64Array | undefined => {
    const found = [...fields].find((f) => f.location === location && f.name === name && f.components === components);
    if (found) fields.delete(found);
    return found?.values;
  };
  for (const name of ["vtkGhostType", "vtkGhostLevels"]) take("point", name, 1);
  const [kinds, levels] = [take("cell", "vtkGhostType", 1), take("cell", "vtkGhostLevels", 1)];
  const { blocks, origins } = convertCells(cells, {
    points,
    degrees: take("cell", onCells?.attributes.get("HigherOrderDegrees") ?? "HigherOrderDegrees", 3),
    // Bit 0 of a ghost type marks a duplicate cell.
    ghosts: kinds ? Uint8Array.from(kinds, (kind) => kind & 1) : levels && Uint8Array.from(levels),
    legacy: file.isLegacy,
    error: (message, code) => file.error(piece, message, code),
  });
  const splitOff = Math.max(origins.length - cells.types.length, 0);
  for (const { location, components } of fields) if (location === "cell") file.spend(piece, splitOff * components);
  const picked = [...fields].map((field) =>
    field.location === "cell" ? { ...field, values: pickRows(field.values, field.components, origins) } : field,
  );
  const listed = { points, blocks, groups: [], fields: picked };
  const mesh = completeCells(await withBookkeeping(file, listed, onPoints?.attributes.get("GlobalIds")));
  return { ...mesh, warnings: [...warnings, ...pyramidWarnings(mesh)] };
}
