import { dot, referenceElement } from "@curved/geometry";
import { type Layout, layoutOf, type Part } from "../nodes/layout.js";
import type { Entity } from "../nodes/node-mesh.js";

/** Writes how far each node of an entity is from the straight entity on its corners, three numbers for each. */
export function bendOf(
  { layout, nodes }: Entity,
  positions: Float64Array,
  out: Float64Array = new Float64Array(3 * nodes.length),
): Float64Array {
  const { corners, cornerWeights } = layout;
  const first = 3 * nodes[corners[0]];
  for (let n = 0; n < nodes.length; n++) {
    for (let c = 0; c < 3; c++) {
      let rest = positions[3 * nodes[n] + c] - positions[first + c];
      for (let j = 1; j < corners.length; j++) {
        rest -= cornerWeights[n * corners.length + j] * (positions[3 * nodes[corners[j]] + c] - positions[first + c]);
      }
      out[3 * n + c] = rest;
    }
  }
  return out;
}

/** How the bend of an edge or face reaches into a shape. */
interface Reach {
  part: Part;
  own: Layout;
  /** The nodes that it moves, on no side of the shape that lacks it. */
  targets: number[];
  /** For each side that lacks the part: the distances of the targets from it, and those of the part's corners. */
  sides: { targets: number[]; corners: number[] }[];
  /** For each corner of the shape: the part's corners that it lies over, and the corner that decides among them. */
  feet: { over: number[]; like: number }[];
}

function reachOf(layout: Layout, part: Part): Reach {
  const { basis, neighbours } = layout;
  const reference = referenceElement(basis.type);
  const heights = reference.subEntities(1).flatMap(({ corners }, side) => {
    if (part.corners.every((j) => corners.includes(j))) return [];
    const normal = reference.unitOuterNormal(side);
    return [basis.nodes.map((x) => dot(normal, reference.corners[corners[0]]) - dot(normal, x))];
  });
  const targets = [...basis.nodes.keys()].filter(
    (n) => !part.nodes.includes(n) && heights.every((own) => own[n] > 1e-9),
  );
  const sides = heights.map((own) => ({
    targets: targets.map((n) => own[n]),
    corners: part.corners.map((j) => own[layout.corners[j]]),
  }));
  const under = neighbours.map((near, j) =>
    [...part.corners.keys()].filter((i) =>
      part.corners.includes(j) ? part.corners[i] === j : near.includes(part.corners[i]),
    ),
  );
  const feet = under.map((over, j) => {
    const like = over.length > 0 ? j : neighbours[j].reduce((a, b) => (under[b].length > under[a].length ? b : a));
    return { over: under[like], like };
  });
  return { part, own: layoutOf(part.type, basis.order), targets, sides, feet };
}

const reaches = new Map<Layout, Reach[]>();

/** Adds the extension of a part's bend, which is given at its inner nodes, to `blended`. */
function extend(
  { layout, nodes }: Entity,
  positions: Float64Array,
  reach: Reach,
  bend: number[],
  blended: Float64Array,
): void {
  const { part, own, targets, sides, feet } = reach;
  const width = part.corners.length;
  const at = (j: number): number => 3 * nodes[layout.corners[j]];
  // Each corner lies over the nearest corners of the part. So in a thin cell the bend goes straight across.
  const shares = new Array<number>(feet.length * width).fill(0);
  feet.forEach(({ over, like }, j) => {
    let sum = 0;
    for (const i of over) {
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (positions[at(like) + c] - positions[at(part.corners[i]) + c]) ** 2;
      shares[j * width + i] = over.length > 1 && squared > 0 ? 1 / squared : 1;
      sum += shares[j * width + i];
    }
    for (const i of over) shares[j * width + i] /= sum;
  });
  const places = referenceElement(part.type).corners;
  const weights = new Array<number>(width).fill(0);
  const source = [...places[0]];
  const values: number[] = [];
  for (let t = 0; t < targets.length; t++) {
    const n = targets[t];
    for (let c = 0; c < source.length; c++) source[c] = 0;
    for (let i = 0; i < width; i++) {
      let weight = 0;
      for (let j = 0; j < feet.length; j++) weight += layout.cornerWeights[n * feet.length + j] * shares[j * width + i];
      weights[i] = weight;
      for (let c = 0; c < source.length; c++) source[c] += weight * places[i][c];
    }
    let factor = 1;
    for (const side of sides) factor *= side.targets[t] / dot(weights, side.corners);
    own.basis.values(source, values);
    for (let i = 0; i < own.inner.length; i++) {
      for (let c = 0; c < 3; c++) blended[3 * n + c] += factor * values[own.inner[i]] * bend[3 * i + c];
    }
  }
}

/**
 * How far the inner nodes of a face or cell are from the transfinite blend of its rim (Gordon and Hall), three numbers
 * for each. On simplices a bend of degree p extends with degree p, which keeps the order of convergence (Lenoir).
 */
export function bulgeOf(entity: Entity, positions: Float64Array): number[] {
  const { layout, nodes } = entity;
  const bend = bendOf(entity, positions);
  const blended = new Float64Array(3 * nodes.length);
  const restAt = (locals: number[]): number[] => {
    const rest: number[] = [];
    for (const n of locals) for (let c = 3 * n; c < 3 * n + 3; c++) rest.push(bend[c] - blended[c]);
    return rest;
  };
  if (!reaches.has(layout)) {
    const parts = [1, 2].flatMap((dimension) => (dimension < layout.basis.dimension ? layout.parts(dimension) : []));
    reaches.set(
      layout,
      parts.map((part) => reachOf(layout, part)),
    );
  }
  const first = 3 * nodes[0];
  const noise =
    8 * Number.EPSILON * (Math.abs(positions[first]) + Math.abs(positions[first + 1]) + Math.abs(positions[first + 2]));
  for (const reach of reaches.get(layout) as Reach[]) {
    const rest = restAt(reach.own.inner.map((n) => reach.part.nodes[n]));
    if (rest.some((c) => Math.abs(c) > noise)) extend(entity, positions, reach, rest, blended);
  }
  return restAt(layout.inner);
}

/** Moves the inner nodes of an entity so that they have this bulge; without one, onto the blend of its rim. */
export function setBulge(entity: Entity, positions: Float64Array, bulge?: readonly number[]): void {
  const { layout, nodes } = entity;
  if (layout.inner.length === 0) return;
  const present = bulgeOf(entity, positions);
  layout.inner.forEach((n, i) => {
    for (let c = 0; c < 3; c++) positions[3 * nodes[n] + c] += (bulge?.[3 * i + c] ?? 0) - present[3 * i + c];
  });
}
