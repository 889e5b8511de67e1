import { type InputFile, openSource, type Source, type SourceOptions } from "@curved/bytes";
import { requireInteger, warnOfUnknownOptions } from "@curved/core";
import {
  type GridFromMeshOptions,
  type GridSeries,
  gridFromMesh,
  type MeshField,
  type MeshGrid,
} from "@curved/functions";
import type { ReferenceGrid } from "@curved/grid";
import { parseGmsh } from "./assemble/mesh.js";
import { elementCells, type GmshMesh, type GmshTags, type PeriodicLink } from "./gmsh-mesh.js";
import { directionsOf, forCorners, renumberLinks } from "./periodic.js";
import { timeline } from "./timeline.js";

/** The options of {@link readGmshMesh}. */
export interface ReadGmshMeshOptions extends Pick<SourceOptions, "name"> {
  /** The time step whose fields to give, from 0; -1 is the last. Default 0. */
  step?: number;
}

/** The options of {@link readGmsh}. Nodes with different tags stay apart unless `weld` is true. */
export interface ReadGmshOptions extends ReadGmshMeshOptions, GridFromMeshOptions {
  /** Joins the two sides of each periodic link, so that elements are neighbours across it. Default false. */
  periodic?: boolean;
}

/** The grid of a Gmsh file, which all its steps share. */
export interface GmshGrid extends GridSeries, GmshTags {}

/** Reads a Gmsh file (4.1, 4.0, 2.2 or older; text or binary) into plain arrays. */
export async function readGmshMesh(source: Source | InputFile, options: ReadGmshMeshOptions = {}): Promise<GmshMesh> {
  warnOfUnknownOptions("readGmshMesh", options, ["step", "name"]);
  const file = await openSource(source, { name: options.name });
  file.format(["gmsh"]);
  const mesh = parseGmsh(file);
  const steps = timeline(mesh.steps);
  const { step = 0 } = options;
  const count = Math.max(steps.length, 1);
  requireInteger(`The step of ${file.name}`, step, -count, count - 1);
  const chosen = steps.at(step);
  return { ...mesh, fields: chosen?.fields() ?? [], ...(chosen && { time: chosen.time }) };
}

/** The links between the grid's points. A creator may have turned an element over, so corners are matched by place. */
function linksOn(grid: ReferenceGrid, mesh: GmshMesh): PeriodicLink[] {
  if (mesh.periodicLinks.length === 0) return [];
  const { points, worldDimension, topology } = grid;
  const { corners, cornerStride } = topology;
  const numbers = new Int32Array(mesh.points.length / 3).fill(-1);
  forCorners(mesh, grid, (point, slot) => {
    for (let j = 0; j < cornerStride && numbers[point] < 0; j++) {
      const corner = corners[slot - (slot % cornerStride) + ((slot + j) % cornerStride)];
      let c = 0;
      while (c < worldDimension && points[corner * worldDimension + c] === mesh.points[3 * point + c]) c++;
      if (c === worldDimension) numbers[point] = corner;
    }
  });
  return renumberLinks(mesh.periodicLinks, numbers);
}

/**
 * Reads a Gmsh file into a curved grid on its elements of the highest dimension. Physical groups of any dimension
 * become the grid's groups, and data become grid functions.
 */
export async function readGmsh(source: Source | InputFile, options: ReadGmshOptions = {}): Promise<GmshGrid> {
  warnOfUnknownOptions("readGmsh", options, [
    "periodic",
    "step",
    "name",
    "creator",
    "worldDimension",
    "weld",
    "orient",
  ]);
  const { step, name, creator, worldDimension, weld, orient } = options;
  const mesh = await readGmshMesh(source, { step, name });
  // All steps pass through the creator at once, under numbers for names.
  const keys = new Map(mesh.steps.flatMap(({ fields }) => fields).map((field, i) => [field, `${i}`]));
  const created = gridFromMesh(
    {
      ...mesh,
      fields: [...keys].map(([field, name]) => ({ ...field, name })),
      periodic: options.periodic ? directionsOf(mesh.periodicLinks) : undefined,
    },
    { creator, worldDimension, weld, orient },
  );
  const gridWith = (fields: MeshField[]): MeshGrid => {
    const data = { pointData: Object.create(null), cellData: Object.create(null) };
    for (const field of fields) {
      const kind = field.location === "cell" ? "cellData" : "pointData";
      data[kind][field.name] = created[kind][keys.get(field) as string];
    }
    return { ...created, ...data };
  };
  const cells = elementCells(mesh.blocks);
  const { entityTags, partitions } = mesh;
  const ghosts = mesh.ghosts && new Set(mesh.ghosts);
  return {
    ...gridWith(mesh.fields),
    steps: timeline(mesh.steps).map(({ time, fields }) => ({ time, read: async () => gridWith(fields()) })),
    entityTags: cells.map((cell) => entityTags[cell]),
    ...(partitions && { partitions: cells.map((cell) => partitions[cell]) }),
    ...(ghosts && { ghosts: cells.map((_, e) => e).filter((e) => ghosts.has(cells[e])) }),
    periodicLinks: linksOn(created.referenceGrid, mesh),
  };
}
