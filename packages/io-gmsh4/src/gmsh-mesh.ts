import type { CellBlock, CellMesh, MeshField } from "@curved/functions";
import { lagrangeBasis, referenceElement } from "@curved/geometry";

/** The points of one model entity that repeat those of another. */
export interface PeriodicLink {
  dimension: number;
  /** The tags of the two entities. */
  entity: number;
  master: number;
  /** The affine map from the master to the entity, as a 4 x 4 matrix by rows, if the file has it. */
  transform?: number[];
  /** Pairs of a point and the point that it repeats, one after the other. */
  pairs: Int32Array;
}

/** What Gmsh knows beyond groups. Numbers are those of a mesh's cells and points, or of a grid's elements and points. */
export interface GmshTags {
  /** For each cell or element, the tag of its model entity (the "elementary" tag). */
  entityTags: Int32Array;
  /** For each cell or element, the partition that owns it, from 1. Absent if the mesh is not partitioned. */
  partitions?: Int32Array;
  /** The cells or elements that this file holds only as copies of another partition's. */
  ghosts?: Int32Array;
  periodicLinks: PeriodicLink[];
}

/** A Gmsh file as plain arrays. `fields` and `time` are those of one step, by default the first. */
export interface GmshMesh extends CellMesh, GmshTags {
  /** The data as the file has them: a field that holds at all times is in one step only. */
  steps: { time: number; fields: MeshField[] }[];
  warnings: string[];
}

export function cellCount({ type, order, nodes }: CellBlock): number {
  return nodes.length / lagrangeBasis(type, order).size;
}

/** For each cell, its dimension. */
export function cellDimensions(blocks: readonly CellBlock[]): Uint8Array {
  const dimensions = new Uint8Array(blocks.reduce((sum, block) => sum + cellCount(block), 0));
  let at = 0;
  for (const block of blocks) {
    dimensions.fill(referenceElement(block.type).dimension, at, at + cellCount(block));
    at += cellCount(block);
  }
  return dimensions;
}

/** The cells of the highest dimension, which are a grid's elements. */
export function elementCells(blocks: readonly CellBlock[]): Int32Array {
  const dimensions = cellDimensions(blocks);
  const highest = dimensions.reduce((most, dimension) => Math.max(most, dimension), 0);
  const cells = new Int32Array(dimensions.length);
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) if (dimensions[cell] === highest) cells[count++] = cell;
  return cells.subarray(0, count);
}
