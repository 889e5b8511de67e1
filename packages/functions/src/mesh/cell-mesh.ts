import type { ElementType } from "@curved/geometry";

/** Cells of one shape and order, each with all its Lagrange nodes. */
export interface CellBlock {
  type: ElementType;
  order: number;
  /** Point indices, cell after cell, in the node order of `lagrangeBasis(type, order)`. */
  nodes: Int32Array;
}

/** A named set of cells of one dimension, such as a Gmsh physical group. */
export interface CellGroup {
  dimension: number;
  tag: number;
  name?: string;
  /** Cell indices, counted through all blocks. */
  cells: Int32Array;
}

/** Values on a {@link CellMesh}, with `components` numbers for each place. */
export interface MeshField {
  name: string;
  components: number;
  /** One value for each point, for each cell, or for each node of each cell. */
  location: "point" | "cell" | "cellNode";
  values: Float64Array;
}

/** What a mesh file holds, as plain arrays: the form between a file format and a grid. */
export interface CellMesh {
  /** Three coordinates for each point. */
  points: Float64Array;
  /** Cells of any dimension, in the file's order. Those of the highest dimension are the grid's elements. */
  blocks: CellBlock[];
  groups: CellGroup[];
  fields: MeshField[];
}
