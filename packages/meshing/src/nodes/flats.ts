import { distance, norm } from "@curved/geometry";
import type { NodeMesh } from "./node-mesh.js";
import { across, axisOf, complement, cross, extentOf, minus, type Vector } from "./vector.js";

/** A plane, a straight line or a point that entities lie in. */
export interface Flat {
  origin: Vector;
  directions: Vector[];
  /** How many entities it has. */
  count: number;
}

/** A node that is off by less than this share of the way from the flat's origin lies in it. */
const IN_FLAT = 1e-6;
/** Rounding never excuses more than this share. */
const COARSEST = 1e-3;

/** The rounding error of the corners' coordinates, which a file may have kept in single precision. */
function noiseOf(corners: Vector[][]): number {
  const isSingle = corners.every((own) => own.every((x) => x.every((c) => Math.fround(c) === c)));
  const largest = corners.reduce((most, own) => Math.max(most, norm(own[0])), 0);
  return largest * (isSingle ? 2 ** -22 : 8 * Number.EPSILON);
}

/**
 * Joins neighbours with one label that lie in one plane or line. Each flat grows from its largest entity, whose
 * directions have the most digits. Curved entities get none.
 */
export function findFlats(
  mesh: NodeMesh,
  dimension: number,
  labels: ReadonlyMap<number, unknown>,
  around: ReadonlyMap<number, number[]>,
): Map<number, Flat> {
  const seeds = Array.from(labels.keys(), (index) => {
    const corners = mesh.corners(mesh.entity(dimension, index));
    const [a, b, c] = corners;
    const { longest } = extentOf(corners);
    return { index, corners, longest, width: c ? norm(cross(minus(b, a), minus(c, a))) / longest : longest };
  }).sort((a, b) => b.width - a.width);
  const noise = noiseOf(seeds.map(({ corners }) => corners));
  const flats = new Map<number, Flat>();
  for (const { index: seed, corners, longest, width } of seeds) {
    if (flats.has(seed) || !(width > 0)) continue;
    const axis = axisOf(corners);
    const flat = { origin: corners[0], directions: dimension === 1 ? [axis] : complement([axis], 3), count: 0 };
    const slope = Math.min(IN_FLAT + noise / width, COARSEST);
    const liesIn = (index: number): boolean =>
      Array.from(mesh.entity(dimension, index).nodes).every((node) => {
        const x = mesh.point(node);
        const offset = norm(across(minus(x, flat.origin), flat.directions));
        return offset <= slope * Math.max(longest, distance(x, flat.origin));
      });
    for (const pending = [seed]; pending.length > 0; ) {
      const index = pending.pop() as number;
      if (flats.has(index) || labels.get(index) !== labels.get(seed) || !liesIn(index)) continue;
      flats.set(index, flat);
      flat.count++;
      for (const rim of mesh.partsOf(dimension, index, dimension - 1)) pending.push(...(around.get(rim) ?? []));
    }
  }
  return flats;
}
