import { dot, type Geometry, referenceElement } from "@curved/geometry";
import type { Grid } from "./grid.js";
import { enclosedVolumeOf } from "./measures.js";
import type { Topology } from "./topology.js";

export interface Orientation {
  /** Whether neighbours agree across every face that exactly two elements share. */
  consistent: boolean;
  /** False for a one-sided surface, such as a Moebius strip. */
  orientable: boolean;
  /**
   * The elements that `oriented()` turns over. In a grid that fills its space: those with a negative Jacobian.
   * On a closed surface or plane curve: those that face inwards. On other connected parts: the minority.
   */
  reversed: Int32Array;
}

const signs = new Map<Geometry, number>();

/** +1 if the face entity's own orientation is the one that the element gives its boundary, else -1. */
export function faceSign(topology: Topology, element: number, face: number): number {
  const local = topology.localGeometry(element, 1, face);
  let sign = signs.get(local);
  if (sign === undefined) {
    const outer = referenceElement(topology.elementType(element)).unitOuterNormal(face);
    sign = Math.sign(dot(local.normal(referenceElement(local.type).center), outer));
    signs.set(local, sign);
  }
  return sign;
}

/** Whether an element of a grid that fills its space has a negative Jacobian at its centre. */
export function isInverted(grid: Grid, element: number): boolean {
  if (grid.dimension !== grid.worldDimension) return false;
  const geometry = grid.elementGeometry(element);
  return geometry.jacobianDeterminant(referenceElement(geometry.type).center) < 0;
}

/** Gives the part around `seed` the sides ±1 that would make it consistent, crossing faces of two elements only. */
export function spread(
  topology: Topology,
  seed: number,
  sides: Int8Array,
): { part: number[]; closed: boolean; orientable: boolean } {
  const { stride } = topology.entities(1);
  const next = topology.nextOnFace;
  const result = { part: [seed], closed: true, orientable: true };
  sides[seed] = 1;
  for (const element of result.part) {
    for (let face = 0; face < stride; face++) {
      const slot = element * stride + face;
      const other = next[slot];
      if (other < 0) continue;
      if (other === slot || next[other] !== slot) {
        result.closed = false;
        continue;
      }
      const neighbour = Math.floor(other / stride);
      const side = -sides[element] * faceSign(topology, element, face) * faceSign(topology, neighbour, other % stride);
      if (sides[neighbour] === 0) {
        sides[neighbour] = side;
        result.part.push(neighbour);
      } else if (sides[neighbour] !== side) result.orientable = false;
    }
  }
  return result;
}

/** Finds out whether a grid's elements are oriented alike, and which are not. */
export function checkOrientation(grid: Grid): Orientation {
  const { topology, dimension, worldDimension } = grid;
  const sides = new Int8Array(grid.size());
  const reversed: number[] = [];
  const result = { consistent: true, orientable: true };
  for (let seed = 0; seed < sides.length && dimension > 0; seed++) {
    if (sides[seed] !== 0) continue;
    const { part, closed, orientable } = spread(topology, seed, sides);
    result.orientable &&= orientable;
    result.consistent &&= orientable && part.every((e) => sides[e] > 0);
    if (dimension === worldDimension) {
      for (const e of part) if (isInverted(grid, e)) reversed.push(e);
    } else if (orientable) {
      // A periodic sheet has no boundary, and yet no inside, unless a mapping closes it.
      const encloses = closed && worldDimension === dimension + 1 && isClosedInSpace(grid, part);
      const vote = encloses ? enclosedVolumeOf(grid, part, sides, 2) : part.reduce((sum, e) => sum + sides[e], 0);
      for (const e of part) if (sides[e] < 0 !== vote < 0) reversed.push(e);
    }
  }
  return { ...result, reversed: Int32Array.from(reversed).sort() };
}

/** Whether both sides of each periodic seam are at the same place. */
function isClosedInSpace(grid: Grid, part: number[]): boolean {
  if (grid.topology.periodicity.length === 0) return true;
  return part.every((e) =>
    [...grid.element(e).intersections()].every((face) => {
      const here = face.geometry().center();
      const there = face.outside?.subGeometry(1, face.indexInOutside as number).center() ?? here;
      const gap = here.map((c, i) => c - there[i]);
      const reach = face.inside
        .geometry()
        .center()
        .map((c, i) => c - here[i]);
      return dot(gap, gap) <= 1e-12 * dot(reach, reach);
    }),
  );
}
