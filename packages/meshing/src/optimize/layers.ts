import { distance } from "@curved/geometry";
import type { Layout } from "../nodes/layout.js";
import type { Entity, NodeMesh } from "../nodes/node-mesh.js";
import { extentOf } from "../nodes/vector.js";

/** Two edges or faces of a cell are layers if their corners are closer than this share of their size. */
const THIN = 0.6;

/** An edge or face that lies over another, with its nodes in the order that matches. */
export interface Layer {
  index: number;
  entity: Entity;
  /** The mean distance of matching corners. */
  gap: number;
}

const known = new Map<Layout, Map<number, { part: number; corners: number[] }[]>>();

/** The parts that one gets from some corners of a shape by moving any of them along an edge. */
function shiftsOf(layout: Layout, own: Layout, corners: number[]): { part: number; corners: number[] }[] {
  const table = known.get(layout) ?? new Map();
  known.set(layout, table);
  const key = corners.reduce((packed, j) => 8 * packed + j, 1);
  if (!table.has(key)) {
    const { neighbours } = layout;
    const choices = corners.reduce<number[][]>(
      (lists, j) =>
        lists.flatMap((list) => [j, ...neighbours[j].filter((i) => !corners.includes(i))].map((i) => [...list, i])),
      [[]],
    );
    const shifts = choices.slice(1).flatMap((moved) => {
      const part = layout
        .parts(own.basis.dimension)
        .findIndex((other) => other.corners.length === moved.length && other.corners.every((j) => moved.includes(j)));
      const keepsEdges = own.neighbours.every((near, i) => near.every((j) => neighbours[moved[i]].includes(moved[j])));
      return part >= 0 && keepsEdges ? [{ part, corners: moved }] : [];
    });
    table.set(key, shifts);
  }
  return table.get(key);
}

/** The edges or faces that a thin cell has opposite to one. */
export function layersOver(mesh: NodeMesh, entity: Entity, positions: Float64Array, thin: number = THIN): Layer[] {
  const { layout: own } = entity;
  const ends = own.corners.map((n) => entity.nodes[n]);
  const points = mesh.corners(entity, positions);
  const limit = thin * extentOf(points).longest;
  const layers: Layer[] = [];
  for (const e of mesh.cellsAt(ends[0])) {
    const { layout, nodes } = mesh.cell(e);
    const corners = ends.map((node) => layout.corners.indexOf(nodes.indexOf(node)));
    if (corners.includes(-1)) continue;
    for (const shift of shiftsOf(layout, own, corners)) {
      const gaps = shift.corners.map((j, i) => distance(mesh.point(nodes[layout.corners[j]], positions), points[i]));
      if (gaps.some((gap) => gap > limit)) continue;
      layers.push({
        index: mesh.topology.subIndex(e, mesh.dimension - own.basis.dimension, shift.part),
        entity: { layout: own, nodes: layout.nodesOn(own.basis.type, shift.corners).map((n) => nodes[n]) },
        gap: gaps.reduce((sum, gap) => sum + gap) / gaps.length,
      });
    }
  }
  return layers;
}
