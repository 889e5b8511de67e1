import { CurvedError } from "@curved/core";
import { type ElementType, elementTypes, type Geometry, referenceElement } from "@curved/geometry";
import { cornerEmbedding, mirrored, packCorners } from "../embedding.js";
import type { Grid } from "../grid.js";
import { faceSign, isInverted } from "../orientation.js";
import type { ReferenceGrid } from "../reference-grid.js";
import { compact, type Topology } from "../topology.js";
import { childGrid } from "./child-grid.js";

/** A new element on some of the corners of an old one. */
export interface Part {
  element: number;
  type: ElementType;
  corners: readonly number[];
}

/** The grid of `count` parts. Points keep their order, and unused ones are dropped. */
export function gridOfParts(grid: ReferenceGrid, count: number, partAt: (i: number) => Part): ReferenceGrid {
  const { topology, worldDimension } = grid;
  const types = new Uint8Array(count);
  const elements = new Int32Array(count);
  const placements = new Uint16Array(count);
  const localGeometries: Geometry[] = [];
  const cornerLists: (readonly number[])[] = [];
  for (let i = 0; i < count; i++) {
    const { element, type, corners } = partAt(i);
    const geometry = cornerEmbedding(topology.elementType(element), type, packCorners(corners));
    if (!localGeometries.includes(geometry)) cornerLists[localGeometries.push(geometry) - 1] = corners;
    types[i] = elementTypes.indexOf(type);
    elements[i] = element;
    placements[i] = localGeometries.indexOf(geometry);
  }
  const stride = Math.max(...cornerLists.map((list) => list.length));
  const corners = new Int32Array(count * stride).fill(-1);
  for (let i = 0; i < count; i++) {
    const list = cornerLists[placements[i]];
    for (let j = 0; j < list.length; j++) {
      corners[i * stride + j] = topology.corners[elements[i] * topology.cornerStride + list[j]];
    }
  }
  const used = compact(corners, topology.pointCount);
  const points = new Float64Array(used.length * worldDimension).map(
    (_, i) => grid.points[used[Math.floor(i / worldDimension)] * worldDimension + (i % worldDimension)],
  );
  const numbers = new Int32Array(topology.pointCount).fill(-1);
  for (let p = 0; p < used.length; p++) numbers[used[p]] = p;
  const periodicity = topology.periodicity.map((image) =>
    used.map((old) => (image[old] < 0 ? -1 : numbers[image[old]])),
  );
  const link = { refinement: false, elements, placements, localGeometries };
  return childGrid(grid, { types, corners, pointCount: used.length, periodicity }, points, link);
}

/** The faces that have one element. */
export function boundaryFaces(topology: Topology): Int32Array {
  const { indices, owners } = topology.entities(1);
  const faces = owners.filter((slot) => topology.nextOnFace[slot] === slot).map((slot) => indices[slot]);
  if (faces.length === 0) throw new CurvedError("INVALID_GRID", "The grid is closed: it has no boundary to extract");
  return faces;
}

/** The entities as a grid. Faces are oriented so that their normals leave the first element that has them. */
export function extract(grid: Grid, codim: number, entities: Int32Array): ReferenceGrid {
  if (entities.length === 0) throw new CurvedError("INVALID_GRID", "The group is empty, and a grid needs an element");
  const { topology } = grid;
  const { owners, stride } = topology.entities(codim);
  return gridOfParts(grid.referenceGrid, entities.length, (n) => {
    const element = Math.floor(owners[entities[n]] / stride);
    const i = owners[entities[n]] % stride;
    const { type, corners } = referenceElement(topology.elementType(element)).subEntity(codim, i);
    const inward = codim === 1 && faceSign(topology, element, i) < 0 !== isInverted(grid, element);
    return { element, type, corners: inward ? mirrored(type, corners) : corners };
  });
}
