import { distance, type ElementType, elementTypes, type Geometry, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** The first element that has an entity, and the entity's number in it. */
export function ownerOf({ topology }: Grid, codim: number, index: number): [element: number, i: number] {
  const { owners, stride } = topology.entities(codim);
  return [Math.floor(owners[index] / stride), owners[index] % stride];
}

const cache = new Map<number, number[]>();

/** The numbers of a shape's sub-entities of `codim` that lie in its i-th one of `outerCodim`. */
export function partsOf(type: ElementType, outerCodim: number, i: number, codim: number): number[] {
  const key = ((elementTypes.indexOf(type) * 4 + outerCodim) * 4 + codim) * 12 + i;
  let parts = cache.get(key);
  if (!parts) {
    const reference = referenceElement(type);
    const own = reference.subEntity(outerCodim, i).corners;
    parts = reference
      .subEntities(codim)
      .flatMap(({ corners }, j) => (corners.every((c) => own.includes(c)) ? [j] : []));
    cache.set(key, parts);
  }
  return parts;
}

/** The indices of the entities of a codimension that lie in a face. */
export function entitiesOfFace(grid: Grid, face: number, codim: number): number[] {
  const { topology } = grid;
  const [element, i] = ownerOf(grid, 1, face);
  return partsOf(topology.elementType(element), 1, i, codim).map((j) => topology.subIndex(element, codim, j));
}

/** About the diameter of a flat element. */
export function diameter(geometry: Geometry): number {
  const corners = geometry.corners();
  return Math.max(...corners.map((x) => distance(x, corners[0])));
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [value]);
  else if (!list.includes(value)) list.push(value);
}
