import { ByteReader, type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { warnOfUnknownOptions } from "@curved/core";
import { type CellMesh, type GridFromMeshOptions, gridFromMesh, type MeshGrid } from "@curved/functions";
import { readObj } from "./obj.js";
import { readOff } from "./off.js";
import { readPly } from "./ply.js";
import { Polygons } from "./polygons.js";
import { readStl } from "./stl.js";
import { toMesh } from "./to-mesh.js";

/** How a file's faces become cells. */
export interface ReadScanMeshOptions extends Pick<SourceOptions, "name"> {
  /**
   * By default, vertices with equal coordinates are joined. False joins none. True makes `readScan` also join those
   * that differ by rounding.
   */
  weld?: boolean;
  /** Keeps faces of four corners as quadrilaterals. By default every face is split into triangles. */
  keepQuadrilaterals?: boolean;
}

/** The options of {@link readScan}. The world dimension is 3 by default. */
export interface ReadScanOptions extends ReadScanMeshOptions, GridFromMeshOptions {}

const parsers = { stl: readStl, obj: readObj, ply: readPly };

function readPolygons(file: InputFile): Polygons {
  const format = file.format(["stl", "obj", "ply", "off"]);
  if (format === "off") return readOff(new ByteReader(file));
  const polygons = new Polygons();
  parsers[format](new ByteReader(file), polygons);
  return polygons;
}

/** Reads an STL, OBJ, PLY or OFF file into plain arrays. Repeated vertices are welded, and unused ones dropped. */
export async function readScanMesh(source: Source | InputFile, options: ReadScanMeshOptions = {}): Promise<CellMesh> {
  warnOfUnknownOptions("readScanMesh", options, ["weld", "keepQuadrilaterals", "name"]);
  const file = await openSource(source, { name: options.name });
  const polygons = readPolygons(file);
  const mesh = toMesh(polygons, options.weld ?? true, options.keepQuadrilaterals ?? false);
  const warnings = [...(mesh.warnings ?? []), ...file.nameWarnings([...mesh.groups, ...mesh.fields])];
  if (mesh.blocks.length > 0) return { ...mesh, warnings };
  if (polygons.ends.length > 0) throw file.error("no face has three distinct corners.");
  throw file.error(`there are ${polygons.vertexCount} vertices and no faces. It may be a point cloud, or cut short.`);
}

/** Reads an STL, OBJ, PLY or OFF file into a flat surface grid. The format is told from the content. */
export async function readScan(source: Source | InputFile, options: ReadScanOptions = {}): Promise<MeshGrid> {
  warnOfUnknownOptions("readScan", options, [
    "weld",
    "keepQuadrilaterals",
    "name",
    "creator",
    "worldDimension",
    "orient",
  ]);
  const { name, weld, keepQuadrilaterals, creator, worldDimension, orient } = options;
  const mesh = await readScanMesh(source, { name, weld, keepQuadrilaterals });
  return gridFromMesh(mesh, { creator, worldDimension: worldDimension ?? 3, weld, orient });
}
