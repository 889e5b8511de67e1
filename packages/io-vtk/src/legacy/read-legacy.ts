import { type InputFile, limits, quote } from "@curved/bytes";
import type { CellMesh, MeshField } from "@curved/functions";
import { names } from "../conventions.js";
import { assemblePiece, firstNotFinite } from "../read/assemble.js";
import { timeAmong } from "../read/bookkeeping.js";
import { type FileCells, joinedCells, polySections } from "../read/cells.js";
import { type LegacyArray, readAttribute, readField } from "./attributes.js";
import { type CellList, readCellList } from "./cell-lists.js";
import { LegacyReader } from "./legacy-reader.js";

/** The keywords of poly data, and their sections in XML files. */
const POLY_KEYWORDS = { vertices: "Verts", lines: "Lines", polygons: "Polys", triangle_strips: "Strips" } as const;

/** What the sections of a file say. */
interface Content {
  isPolyData: boolean;
  points?: Float64Array;
  lists: Map<string, CellList>;
  types?: Int32Array;
  fieldData: LegacyArray[];
  fields: MeshField[];
  globalIds?: string;
  warnings: string[];
}

export function isLegacyFile({ bytes }: InputFile): boolean {
  return /^#\s*vtk\s+DataFile/i.test(String.fromCharCode(...bytes.subarray(0, 32)));
}

function readHeader(reader: LegacyReader): { version: number; isPolyData: boolean } {
  const version = Number.parseFloat(/version\s*(\S*)/i.exec(reader.line())?.[1] ?? "") || 0;
  // The title may be any line, or missing.
  const title = reader.position;
  reader.skipLine();
  if (reader.follows("DATASET")) reader.position = title;
  reader.binary = reader.accept("BINARY");
  if (!reader.binary && !reader.accept("ASCII")) throw reader.expected("ASCII or BINARY");
  reader.expect("DATASET");
  const type = reader.word();
  if (type === "") throw reader.expected("the type of the data set");
  if (!/^(?:unstructured_grid|polydata)$/i.test(type)) {
    const advice = "Save it as an unstructured grid, with ParaView's filter Append Datasets for example";
    throw reader.error(`the type ${quote(type)} is not supported. ${advice}.`, "UNSUPPORTED");
  }
  return { version, isPolyData: type.toLowerCase() === "polydata" };
}

function readPoints(reader: LegacyReader): Float64Array {
  const [count, type, start] = [reader.count("points"), reader.keyword(), reader.position];
  reader.startData();
  const points = reader.values(type, 3 * count, "coordinates");
  const bad = firstNotFinite(points);
  if (bad >= 0) throw reader.file.error(`point ${Math.floor(bad / 3)} has the coordinate ${points[bad]}.`, start);
  reader.skipMetadata(3);
  return points;
}

/** Reads the points or cells that a keyword starts, and tells whether it starts any. */
function readGeometry(reader: LegacyReader, keyword: string, content: Content): boolean {
  const isList = content.isPolyData ? Object.hasOwn(POLY_KEYWORDS, keyword) : keyword === "cells";
  const isTypes = keyword === "cell_types" && !content.isPolyData;
  if (!isList && !isTypes && keyword !== "points") return false;
  if (isList ? content.lists.has(keyword) : isTypes ? content.types : content.points) {
    throw reader.error(`${keyword.toUpperCase()} comes twice. Is this several files in one?`);
  }
  if (isList) {
    if (!content.points) throw reader.error(`POINTS must come before ${keyword.toUpperCase()}.`);
    content.lists.set(keyword, readCellList(reader, content.points.length / 3));
  } else if (isTypes) {
    const count = reader.count("cell types");
    reader.startData();
    content.types = reader.indices("int", count, "cell types", 256, "that is no cell type");
  } else content.points = readPoints(reader);
  return true;
}

function readSections(reader: LegacyReader, isPolyData: boolean): Content {
  const content: Content = { isPolyData, lists: new Map(), fieldData: [], fields: [], warnings: [] };
  let data: { location: "point" | "cell"; count: number } | undefined;
  while (!reader.atEnd()) {
    const start = reader.position;
    const keyword = reader.keyword();
    if (keyword.startsWith("#")) reader.skipLine();
    else if (keyword === "point_data" || keyword === "cell_data") {
      data = { location: keyword === "point_data" ? "point" : "cell", count: reader.count("values") };
    } else if (keyword === "field" && !data) content.fieldData = content.fieldData.concat(readField(reader));
    else if (!readGeometry(reader, keyword, content)) {
      const arrays = data && readAttribute(reader, keyword, data.count);
      if (!data || !arrays) {
        reader.position = start;
        const hint = /^[-+.\d]/.test(keyword) ? " after as many numbers as the last header announces" : "";
        throw reader.expected(`a keyword such as ${data ? "SCALARS or FIELD" : "POINTS or POINT_DATA"}${hint}`);
      }
      if (keyword === "global_ids" && data.location === "point") content.globalIds = arrays[0].name;
      for (const { name, type, components, tuples, values } of arrays) {
        if (values && tuples === data.count) content.fields.push({ name, components, location: data.location, values });
        else {
          const reason = values ? `it has ${tuples} tuples for ${data.count} ${data.location}s` : `its type is ${type}`;
          content.warnings.push(`The array ${quote(name)} is left out: ${reason}`);
        }
      }
    }
  }
  return content;
}

function cellsOf(file: InputFile, { isPolyData, lists, types }: Content): FileCells {
  if (isPolyData) {
    const sections = Object.entries(POLY_KEYWORDS).flatMap(([keyword, section]) => {
      const list = lists.get(keyword);
      const typeOf = polySections[section];
      return list
        ? [{ ...list, types: list.offsets.map((end, cell, ends) => typeOf(cell === 0 ? end : end - ends[cell - 1])) }]
        : [];
    });
    return joinedCells(sections);
  }
  const list = lists.get("cells");
  if (!list || list.offsets.length === 0) return joinedCells([]);
  if (!types) throw file.error("there are CELLS, but no CELL_TYPES. The file may be cut short.");
  if (types.length !== list.offsets.length)
    throw file.error(`there are ${list.offsets.length} cells, but ${types.length} cell types.`);
  return { ...list, types };
}

/**
 * Reads an unstructured grid or poly data in VTK's legacy format, of any version, as text or binary data. With
 * `inPlace` the mesh takes over the file's bytes.
 */
export function readLegacy(file: InputFile, inPlace: boolean = false): CellMesh {
  const reader = new LegacyReader(file);
  reader.inPlace = inPlace;
  const { version, isPolyData } = readHeader(reader);
  const content = readSections(reader, isPolyData);
  const { points, fields, fieldData, globalIds, warnings } = content;
  if (!points) throw file.error("there are no POINTS. The file may be cut short.");
  const cells = cellsOf(file, content);
  const counts = { point: points.length / 3, cell: cells.types.length, cellNode: 0 };
  for (const { location, components, values } of fields) {
    if (values.length === components * counts[location]) continue;
    const section = `${location.toUpperCase()}_DATA`;
    throw file.error(
      `${section} is for ${values.length / components} ${location}s, but there are ${counts[location]}.`,
    );
  }
  // Text has no mark for its end, so this is the only sign of a cut in its last number.
  if (!reader.binary && file.bytes[file.bytes.length - 1] > 32) {
    warnings.push("The last line has no line break: check that the file is whole");
  }
  const stated = timeAmong(
    fieldData.map(({ name, values }) => ({ name, value: values?.length === 1 ? values[0] : undefined })),
  );
  const ids = fieldData.find(({ name, values }) => name === names.pointIds && values?.length === counts.point)?.values;
  let numbersLeft = limits.freeValues + limits.expansion * file.bytes.length;
  const legacy = version < 5;
  const mesh = assemblePiece({
    points,
    cells,
    fields,
    fieldDataNames: fieldData.map(({ name }) => name),
    pointIds: ids && new Int32Array(ids),
    globalIds,
    legacy,
    otherVersion: legacy ? "Version 5.1" : "Version 4.2",
    isOwn: false,
    warnings: [...warnings, ...stated.warnings, ...file.nameWarnings(fields)],
    error: (message, code) => file.error(message, undefined, code),
    spend(numbers) {
      numbersLeft -= numbers;
      if (numbersLeft >= 0) return;
      throw file.error(
        "its cells split into too many for their data and a file of this size.",
        undefined,
        "LIMIT_EXCEEDED",
      );
    },
  });
  return { ...mesh, time: stated.time };
}
