import { dot, type Geometry, norm, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { DEGREE } from "../mesh/shape.js";
import { across, angleBetween, cross, minus, padded, plus, times, unit, type Vector } from "../nodes/vector.js";

/** Neighbours that turn by more than this meet at a sharp edge. */
export const SHARP: number = 30 * DEGREE;
/** So do those that turn by more than this, and by `STANDS_OUT` times as much as the elements around them. */
const MILD = 8 * DEGREE;
const STANDS_OUT = 2.5;
/** An element that is narrower than this share of its length has no reliable direction. */
const NEEDLE = 1e-7;

/** A surface or curve, cut at its sharp edges or corners. */
export interface Creases {
  /** For each face of the grid that is sharp or a border: by how much the grid turns there. */
  turns: Map<number, number>;
  /** The smooth piece of each element, and -1 for one without extent. */
  patches: Int32Array;
  /** Three numbers for each element: its unit normal, or on a curve its tangent. They agree within a piece. */
  axes: Float64Array;
}

/** The unit normal or tangent at a point, and the unit vector that leaves the element through a side. */
export function directionsAt(geometry: Geometry, side: number): { axis: Vector; outward: Vector; isSound: boolean } {
  const reference = referenceElement(geometry.type);
  const n = reference.unitOuterNormal(side);
  const [u, v] = geometry.jacobianTransposed(reference.position(1, side)).map(padded);
  if (!v) return { axis: unit(u), outward: unit(times(u, n[0])), isSound: norm(u) > 0 };
  const edge = unit(minus(times(v, n[0]), times(u, n[1])));
  const normal = cross(u, v);
  const outward = unit(across(plus(times(u, n[0]), v, n[1]), [edge]));
  return { axis: unit(normal), outward, isSound: norm(normal) > NEEDLE * (dot(u, u) + dot(v, v)) };
}

/** For each face: the angle by which the grid turns there, NaN at a border, and whether the axes on its sides agree. */
function measureTurns(grid: Grid, axes: Float64Array, patches: Int32Array): { angles: Float64Array; signs: Int8Array } {
  const { indices, stride, size } = grid.topology.entities(1);
  const { nextOnFace } = grid.topology;
  const angles = new Float64Array(size).fill(Number.NaN);
  const signs = new Int8Array(size);
  const waiting = new Map<number, ReturnType<typeof directionsAt>>();
  for (let e = 0; e < grid.size(); e++) {
    const geometry = grid.elementGeometry(e);
    let axis = [0, 0, 0];
    for (let side = 0, slot = e * stride; side < stride && indices[slot] >= 0; side++, slot++) {
      const own = directionsAt(geometry, side);
      const [face, next] = [indices[slot], nextOnFace[slot]];
      axis = plus(axis, own.axis);
      if (!own.isSound) patches[e] = -1;
      if (next === slot || nextOnFace[next] !== slot) continue;
      const other = waiting.get(face);
      if (!other) waiting.set(face, own);
      else if (waiting.delete(face) && own.isSound && other.isSound) {
        angles[face] = Math.PI - angleBetween(own.outward, other.outward);
        signs[face] = dot(own.axis, other.axis) < 0 ? -1 : 1;
      }
    }
    axes.set(unit(axis), 3 * e);
  }
  return { angles, signs };
}

/** Whether a face turns far more than the others within two elements of it, but for those that carry it on. */
function standsOut(grid: Grid, face: number, angles: Float64Array): boolean {
  const { indices, owners, stride } = grid.topology.entities(1);
  const { nextOnFace } = grid.topology;
  const slotsOf = (slot: number): number[] =>
    Array.from({ length: stride }, (_, i) => slot - (slot % stride) + i).filter((own) => indices[own] >= 0);
  const near = [owners[face], nextOnFace[owners[face]]].flatMap(slotsOf).flatMap((slot) => slotsOf(nextOnFace[slot]));
  const ends = grid.entity(1, face).vertexIndices();
  return near.every((slot) => {
    const other = indices[slot];
    if (!(STANDS_OUT * angles[other] > angles[face] && angles[other] <= SHARP)) return true;
    return grid
      .entity(1, other)
      .vertexIndices()
      .some((vertex) => ends.includes(vertex));
  });
}

/** Finds the sharp edges of a surface or the corners of a curve, from its shape alone. */
export function findCreases(grid: Grid): Creases {
  const { indices, stride } = grid.topology.entities(1);
  const { nextOnFace } = grid.topology;
  const axes = new Float64Array(3 * grid.size());
  const patches = new Int32Array(grid.size());
  const { angles, signs } = measureTurns(grid, axes, patches);
  const turns = new Map<number, number>();
  angles.forEach((angle, face) => {
    if (!(angle <= SHARP) || (angle > MILD && standsOut(grid, face, angles))) turns.set(face, angle || SHARP);
  });
  const flips = new Int8Array(grid.size());
  for (let seed = 0, patch = 0; seed < patches.length; seed++) {
    if (flips[seed] !== 0 || patches[seed] < 0) continue;
    flips[seed] = 1;
    patch++;
    for (const pending = [seed]; pending.length > 0; ) {
      const e = pending.pop() as number;
      patches[e] = patch;
      for (let c = 3 * e; c < 3 * e + 3; c++) axes[c] *= flips[e];
      for (let slot = e * stride; slot < (e + 1) * stride && indices[slot] >= 0; slot++) {
        const next = Math.floor(nextOnFace[slot] / stride);
        if (flips[next] !== 0 || patches[next] < 0 || turns.has(indices[slot])) continue;
        flips[next] = flips[e] * signs[indices[slot]];
        pending.push(next);
      }
    }
  }
  return { turns, patches, axes };
}
