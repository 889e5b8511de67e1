import { type ElementType, elementTypes, ParametrizedGeometry, referenceElement } from "@curved/geometry";

const cache = new Map<number, ParametrizedGeometry>();

/**
 * The local geometry that puts corner j of a `subType` on the corner `(corners >> 3j) & 7` of a `type`.
 * Equal arguments give the same object, so callers can use it as a key.
 */
export function cornerEmbedding(type: ElementType, subType: ElementType, corners: number): ParametrizedGeometry {
  const key = corners * 64 + elementTypes.indexOf(type) * 8 + elementTypes.indexOf(subType);
  let geometry = cache.get(key);
  if (!geometry) {
    const points = referenceElement(subType).corners.map(
      (_, j) => referenceElement(type).corners[cornerAt(corners, j)],
    );
    geometry = new ParametrizedGeometry(subType, 1, points);
    cache.set(key, geometry);
  }
  return geometry;
}

export function packCorners(corners: readonly number[]): number {
  return corners.reduce((packed, corner, j) => packed | (corner << (3 * j)), 0);
}

function cornerAt(packed: number, j: number): number {
  return (packed >> (3 * j)) & 7;
}

/** The corners in the order that reverses the orientation: x and y change places, or a line its ends. */
export function mirrored<T>(type: ElementType, corners: readonly T[]): T[] {
  const reference = referenceElement(type);
  if (reference.dimension < 2) return corners.toReversed();
  return reference.corners.map(
    ([x, y, z]) => corners[reference.corners.findIndex((other) => other[0] === y && other[1] === x && other[2] === z)],
  );
}
