import { dot, type Geometry, referenceElement } from "@curved/geometry";
import { type Group, groupHas } from "../group.js";
import type { ParentLink, ReferenceGrid } from "../reference-grid.js";
import { type Connectivity, Topology } from "../topology.js";

type Link = Omit<ParentLink, "grid">;

/** For each sub-entity of a child with the given dimension: the parent's of that dimension that holds it, or -1. */
function holders(parent: Topology, element: number, child: Geometry, dimension: number): number[] {
  const outer = referenceElement(parent.elementType(element));
  const inner = referenceElement(child.type);
  const faces = outer.dimension === 0 ? [] : outer.subEntities(1);
  return inner.subEntities(inner.dimension - dimension).map((_, i) => {
    const center = child.global(inner.position(inner.dimension - dimension, i));
    const touched = faces.filter((face, f) => {
      const normal = outer.unitOuterNormal(f);
      return Math.abs(dot(normal, center) - dot(normal, outer.corners[face.corners[0]])) < 1e-9;
    });
    // The smallest sub-entity around a point is the intersection of the faces that the point is on.
    const common = outer.corners.map((_, c) => c).filter((c) => touched.every((face) => face.corners.includes(c)));
    return outer
      .subEntities(outer.dimension - dimension)
      .findIndex(({ corners }) => corners.length === common.length && corners.every((c) => common.includes(c)));
  });
}

/** For each entity of a dimension: the parent's entity of that dimension that it is a part of, or -1. */
function parentEntities(parent: Topology, child: Topology, link: Link, dimension: number): Int32Array {
  const { owners, stride } = child.entities(child.dimension - dimension);
  const known: number[][] = [];
  return owners.map((slot) => {
    const element = link.elements[Math.floor(slot / stride)];
    const placement = link.placements[Math.floor(slot / stride)];
    known[placement] ??= holders(parent, element, link.localGeometries[placement], dimension);
    const i = known[placement][slot % stride];
    return i < 0 ? -1 : parent.subIndex(element, parent.dimension - dimension, i);
  });
}

/** The grid whose elements lie in those of `parent` as the link says, with the groups that they inherit. */
export function childGrid(parent: ReferenceGrid, cells: Connectivity, points: Float64Array, link: Link): ReferenceGrid {
  const topology = new Topology(cells);
  const origins: Int32Array[] = [];
  const groups: Group[] = [];
  for (const group of parent.groups) {
    if (group.dimension > topology.dimension) continue;
    origins[group.dimension] ??= parentEntities(parent.topology, topology, link, group.dimension);
    const origin = origins[group.dimension];
    const entities: number[] = [];
    for (let i = 0; i < origin.length; i++) if (origin[i] >= 0 && groupHas(group, origin[i])) entities.push(i);
    if (entities.length > 0 || link.refinement) groups.push({ ...group, entities: Int32Array.from(entities) });
  }
  return parent.child(topology, points, groups, link);
}
