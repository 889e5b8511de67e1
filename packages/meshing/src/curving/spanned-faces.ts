import { CurvedError } from "@curved/core";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid, Group, ReferenceGrid } from "@curved/grid";

/** Marks the points that are in a group of vertices, or that a refinement put between such points alone. */
function markedPoints(grid: ReferenceGrid, tag: number): Uint8Array {
  const { topology, parentLink: link, dimension } = grid;
  const { corners, cornerStride } = topology;
  const marks = new Uint8Array(topology.pointCount);
  if (!link?.refinement) {
    const members = new Set(grid.groups.find((group) => group.dimension === 0 && group.tag === tag)?.entities);
    topology.entities(dimension).indices.forEach((vertex, slot) => {
      if (members.has(vertex)) marks[corners[slot]] = 1;
    });
    return marks;
  }
  const [coarse, parent] = [markedPoints(link.grid, tag), link.grid.topology];
  link.elements.forEach((element, e) => {
    const isMarked = (j: number): boolean => coarse[parent.corners[element * parent.cornerStride + j]] === 1;
    const basis = lagrangeBasis(parent.elementType(element), 1);
    link.localGeometries[link.placements[e]].corners().forEach((local, j) => {
      marks[corners[e * cornerStride + j]] = Number(basis.values(local).every((w, i) => w < 1e-9 || isMarked(i)));
    });
  });
  return marks;
}

/** The boundary faces that have all their corners in a group of vertices, as in the node set of a deck. */
function spannedFaces(grid: ReferenceGrid, vertices: Group): Int32Array {
  const { topology } = grid;
  const { owners, stride } = topology.entities(1);
  const marks = markedPoints(grid, vertices.tag);
  const isSpanned = (face: number): boolean => {
    const slot = owners[face];
    if (topology.nextOnFace[slot] !== slot) return false;
    const e = Math.floor(slot / stride);
    const { corners } = referenceElement(topology.elementType(e)).subEntities(1)[slot % stride];
    return corners.every((j) => marks[topology.corners[e * topology.cornerStride + j]] === 1);
  };
  return Int32Array.from(owners.keys()).filter(isSpanned);
}

/** The grid with a group of faces for each of the names that only a group of vertices has. */
export function withSpannedFaces(grid: Grid, names: readonly unknown[]): Grid {
  const dimension = grid.dimension - 1;
  const faces = grid.groups.filter((group) => group.dimension === dimension);
  const wanted = grid.groups.filter(
    ({ name, dimension }) => dimension === 0 && name && names.includes(name) && faces.every((f) => f.name !== name),
  );
  const lastTag = grid.groups.reduce((most, { tag }) => Math.max(most, tag), 0);
  const added = wanted.map((vertices, i) => {
    const entities = spannedFaces(grid.referenceGrid, vertices);
    if (entities.length > 0) return { name: vertices.name, tag: lastTag + 1 + i, dimension, entities };
    const message = `The vertices of the group ${JSON.stringify(vertices.name)} span no face of the boundary`;
    throw new CurvedError("INVALID_ARGUMENT", message);
  });
  return added.length > 0 ? grid.withGroups([...grid.groups, ...added]) : grid;
}
