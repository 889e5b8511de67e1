import type { Grid, GridFunction, ReferenceGrid, Topology } from "@curved/grid";
import type { CellMesh, MeshField, PlacedBlock } from "./cell-mesh.js";

/** What a grid was made from. A file holds more than a grid does, and writers take the rest from here. */
export interface GridSource {
  mesh: CellMesh;
  /** The height of a plane grid in its file. */
  z: number;
  /** Those of the reader's warnings that are about what the grid lacks, and `writeGrid` writes all the same. */
  setAside: string[];
  /** The least and greatest finite value of a field that was read, at the file's own nodes of the grid's elements. */
  rangeOf(field: GridFunction): { min: number; max: number } | undefined;
}

export interface Source extends Omit<GridSource, "rangeOf"> {
  grid: ReferenceGrid;
  blocks: PlacedBlock[];
  /** For each point of the mesh, the one that stands for all its copies. */
  same: Int32Array;
  /** For each point of the mesh, the grid's point, or -1. */
  numbers: Int32Array;
}

/** Topology is immutable, so a source that fits it once does so for good. */
const sources = new WeakMap<Topology, Source>();
/** By a function's coefficients, which it shares with its copies on other grids. */
const fields = new WeakMap<object, MeshField>();

type Discrete = GridFunction & { coefficients?: Float64Array };

export function keepSource(source: Source): void {
  sources.set(source.grid.topology, source);
}

export function keepField({ coefficients }: { coefficients: Float64Array }, field: MeshField): void {
  fields.set(coefficients, field);
}

/** The field of `source` that a function was made from. */
export function fieldIn(own: ReadonlySet<MeshField>, { coefficients }: Discrete): MeshField | undefined {
  const field = coefficients && fields.get(coefficients);
  return field && own.has(field) ? field : undefined;
}

/** The source of a grid, or of the one that it was refined, extracted or reoriented from. */
export function findSource({ referenceGrid }: Grid): Source | undefined {
  let grid: ReferenceGrid | undefined = referenceGrid;
  while (grid && !sources.has(grid.topology)) grid = grid.parentLink?.grid;
  return grid && sources.get(grid.topology);
}

function rangeOf({ mesh, blocks, grid }: Source, { coefficients }: Discrete): ReturnType<GridSource["rangeOf"]> {
  const field = coefficients && fields.get(coefficients);
  if (!field) return undefined;
  const { values, components, location } = field;
  let [min, max] = [Infinity, -Infinity];
  for (const { dimension, nodes, firstNode, firstCell, count } of blocks) {
    for (let i = 0; dimension === grid.dimension && i < (location === "cell" ? count : nodes.length); i++) {
      if (location !== "cell" && mesh.addedPoints?.[nodes[i]]) continue;
      const row = location === "point" ? nodes[i] : i + (location === "cell" ? firstCell : firstNode);
      for (let at = row * components; at < (row + 1) * components; at++) {
        if (values[at] < min && values[at] > -Infinity) min = values[at];
        if (values[at] > max && values[at] < Infinity) max = values[at];
      }
    }
  }
  return min <= max ? { min, max } : undefined;
}

/** What a reader made a grid from, or the grid that this one was refined, extracted or reoriented from. */
export function sourceOf(grid: Grid): GridSource | undefined {
  const source = findSource(grid);
  return source && { mesh: source.mesh, z: source.z, setAside: source.setAside, rangeOf: (f) => rangeOf(source, f) };
}
