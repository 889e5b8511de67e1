import type { Facets } from "./facets.js";
import type { Triangles } from "./triangles.js";

const LEAF_SIZE = 4;
/** Below this depth boxes are split by count and not by place, which bounds the depth for any input. */
const SPATIAL_DEPTH = 48;
const MAX_DEPTH = SPATIAL_DEPTH + 32;

/** How far `x` is outside an interval, doubled. It has no branch to mispredict. */
function gap(x: number, centre: number, radius: number): number {
  const outside = Math.abs(x - centre) - radius;
  return outside + Math.abs(outside);
}

// The two long loops of the build have functions of their own. Inside the recursion the engine compiles them
// before the code after them has run, and then throws that work away thousands of times.

/** Writes the least and greatest coordinate of some triangles, and then of their doubled centres. */
function extend(
  range: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
  order: Int32Array,
  axis: number,
  start: number,
  end: number,
): void {
  range[0] = range[2] = Infinity;
  range[1] = range[3] = -Infinity;
  for (let i = start; i < end; i++) {
    const low = lower[3 * order[i] + axis];
    const high = upper[3 * order[i] + axis];
    if (low < range[0]) range[0] = low;
    if (high > range[1]) range[1] = high;
    if (low + high < range[2]) range[2] = low + high;
    if (low + high > range[3]) range[3] = low + high;
  }
}

/** Moves the triangles whose doubled centres are below `split` to the front, and returns where the others start. */
function partition(
  lower: Float64Array,
  upper: Float64Array,
  order: Int32Array,
  axis: number,
  split: number,
  start: number,
  end: number,
): number {
  let middle = start;
  for (let i = start; i < end; i++) {
    const t = order[i];
    if (lower[3 * t + axis] + upper[3 * t + axis] >= split) continue;
    order[i] = order[middle];
    order[middle++] = t;
  }
  return middle;
}

/** A hierarchy of axis-parallel boxes over triangles, in flat arrays. */
export class TriangleTree {
  /** The triangles in the order of the leaves. A facet is a place in this list. */
  readonly order: Int32Array;
  /** Each node's centre and half widths, relative to `#origin`. Siblings are neighbours. */
  readonly #boxes: Float64Array;
  /** For each node: its first child and 0, or its first facet and their number. */
  readonly #links: Int32Array;
  readonly #origin: Float64Array;
  readonly #stack = new Int32Array(MAX_DEPTH);
  readonly #stackDistances = new Float64Array(MAX_DEPTH);

  constructor({ points, corners }: Triangles) {
    const count = corners.length / 3;
    const order = new Int32Array(count).map((_, t) => t);
    const origin = points.slice(3 * corners[0], 3 * corners[0] + 3);
    const lower = new Float64Array(3 * count).fill(Infinity);
    const upper = new Float64Array(3 * count).fill(-Infinity);
    for (let i = 0; i < corners.length; i++) {
      for (let c = 0, at = i - (i % 3); c < 3; c++, at++) {
        lower[at] = Math.min(lower[at], points[3 * corners[i] + c] - origin[c]);
        upper[at] = Math.max(upper[at], points[3 * corners[i] + c] - origin[c]);
      }
    }
    const boxes = new Float64Array(12 * count);
    const links = new Int32Array(4 * count);
    const range = new Float64Array(4);
    let nodes = 1;
    const build = (node: number, start: number, end: number, depth: number): void => {
      // The split halves the widest spread of the triangles' centres, which are kept doubled.
      let axis = 0;
      let widest = 0;
      let split = 0;
      for (let c = 0; c < 3; c++) {
        extend(range, lower, upper, order, c, start, end);
        const low = range[0];
        const high = range[1];
        const first = range[2];
        const last = range[3];
        boxes[6 * node + c] = (low + high) / 2;
        boxes[6 * node + 3 + c] = (high - low) / 2;
        if (!(last - first > widest)) continue;
        axis = c;
        widest = last - first;
        split = (first + last) / 2;
      }
      const isLeaf = end - start <= LEAF_SIZE;
      const child = nodes;
      links[2 * node] = isLeaf ? start : child;
      links[2 * node + 1] = isLeaf ? end - start : 0;
      if (isLeaf) return;
      let middle = partition(lower, upper, order, axis, split, start, end);
      if (middle === start || middle === end || depth >= SPATIAL_DEPTH) middle = (start + end) >>> 1;
      nodes += 2;
      build(child, start, middle, depth + 1);
      build(child + 1, middle, end, depth + 1);
    };
    build(0, 0, count, 0);
    this.order = order;
    this.#origin = origin;
    this.#boxes = boxes.slice(0, 6 * nodes);
    this.#links = links.slice(0, 2 * nodes);
  }

  /** The facet closest to `point`, among those that pass a test if there is one; -1 if there is none. */
  nearest(facets: Facets, point: Float64Array, accepts?: (facet: number) => boolean): number {
    const boxes = this.#boxes;
    const links = this.#links;
    const stack = this.#stack;
    const stackDistances = this.#stackDistances;
    const x = point[0] - this.#origin[0];
    const y = point[1] - this.#origin[1];
    const z = point[2] - this.#origin[2];
    // Squared distances are kept times 4, to match `gap`.
    let best = Infinity;
    let found = -1;
    let pending = 0;
    for (let node = 0; ; node = stack[--pending]) {
      while (links[2 * node + 1] === 0) {
        const child = links[2 * node];
        const at = 6 * child;
        const ax = gap(x, boxes[at], boxes[at + 3]);
        const ay = gap(y, boxes[at + 1], boxes[at + 4]);
        const az = gap(z, boxes[at + 2], boxes[at + 5]);
        const bx = gap(x, boxes[at + 6], boxes[at + 9]);
        const by = gap(y, boxes[at + 7], boxes[at + 10]);
        const bz = gap(z, boxes[at + 8], boxes[at + 11]);
        const a = ax * ax + ay * ay + az * az;
        const b = bx * bx + by * by + bz * bz;
        const far = Math.max(a, b);
        if (far < best) {
          stack[pending] = a < b ? child + 1 : child;
          stackDistances[pending++] = far;
        } else if (!(a < best || b < best)) break;
        node = a < b ? child : child + 1;
      }
      for (let facet = links[2 * node], end = facet + links[2 * node + 1]; facet < end; facet++) {
        const squared = 4 * facets.squaredDistance(facet, point);
        if (squared < best && (!accepts || accepts(facet))) {
          best = squared;
          found = facet;
        }
      }
      while (pending > 0 && stackDistances[pending - 1] >= best) pending--;
      if (pending === 0) return found;
    }
  }
}
