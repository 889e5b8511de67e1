import type { BernsteinSpace, Edge } from "./bernstein-space.js";

/** A part of an element is halved at most this often, which leaves it about 1e-6 wide in a solid. */
export const MAX_DEPTH = 60;

/** A function of a polynomial's value. `values` are `size` coefficients for each component. */
export interface Objective {
  /** A lower bound on the part that has these coefficients. */
  bound(values: number[], size: number): number;
  /** The function of the n-th coefficient. */
  at(values: number[], size: number, n: number): number;
}

/** When to stop: once the minimum is known to within `gap`, and to be above or not above `threshold`. */
export interface Goal {
  gap: number;
  threshold: number;
  maxSubdivisions: number;
}

/** The minimum is between `lower` and `attained`, which is the value at `point`. */
export interface Minimum {
  lower: number;
  attained: number;
  point: number[];
}

interface Part {
  values: number[];
  /** Coordinate i of vertex v of the factor that has axis i, at `4 * i + v`. */
  vertices: number[];
  depth: number;
  bound: number;
}

/** The largest second difference along an edge: it measures how far the coefficients are from the values. */
function bend({ rows }: Edge, values: number[]): number {
  let largest = 0;
  for (let at = 0; at < rows.length; at += rows[at] + 1) {
    for (let j = at + 2, end = at + rows[at]; j < end; j++) {
      const second = Math.abs(values[rows[j - 1]] - 2 * values[rows[j]] + values[rows[j + 1]]);
      if (second > largest) largest = second;
    }
  }
  return largest;
}

/** The longest edge; for a scalar, the longest of the factor along which it bends most. */
function edgeToHalve(space: BernsteinSpace, { values, vertices }: Part): Edge {
  const { edges, factors } = space;
  let factor = -1;
  if (factors.length > 1 && values.length === space.size) {
    let most = 0;
    for (const edge of edges) {
      const second = bend(edge, values) * space.degrees[edge.factor];
      if (second <= most) continue;
      most = second;
      factor = edge.factor;
    }
  }
  let best = edges[0];
  let longest = 0;
  for (const edge of edges) {
    if (factor >= 0 && edge.factor !== factor) continue;
    let length = 0;
    for (const i of factors[edge.factor]) length += (vertices[4 * i + edge.p] - vertices[4 * i + edge.q]) ** 2;
    if (length <= longest) continue;
    longest = length;
    best = edge;
  }
  return best;
}

/** De Casteljau's algorithm at the middle of an edge. `part` becomes the half at q, and the half at p is returned. */
function halve(space: BernsteinSpace, part: Part): Part {
  const { factor, p, q, rows } = edgeToHalve(space, part);
  const { values, vertices } = part;
  const other = { values: values.slice(), vertices: vertices.slice(), depth: ++part.depth, bound: part.bound };
  const near = other.values;
  for (let start = 0; start < values.length; start += space.size) {
    for (let at = 0; at < rows.length; at += rows[at] + 1) {
      for (let level = 1, count = rows[at]; level < count; level++) {
        let place = start + rows[at + 1];
        let left = values[place];
        for (let j = at + 2, end = at + count - level + 1; j <= end; j++) {
          const next = start + rows[j];
          const right = values[next];
          values[place] = 0.5 * (left + right);
          place = next;
          left = right;
        }
        near[start + rows[at + 1 + level]] = values[start + rows[at + 1]];
      }
    }
  }
  for (const i of space.factors[factor]) {
    vertices[4 * i + p] = 0.5 * (vertices[4 * i + p] + vertices[4 * i + q]);
    other.vertices[4 * i + q] = vertices[4 * i + p];
  }
  return other;
}

const wholes = new Map<number[][], number[]>();

function wholeVertices(factors: number[][]): number[] {
  let vertices = wholes.get(factors);
  if (!vertices) {
    vertices = factors.flatMap((axes) => axes.flatMap((_, j) => [0, 1, 2, 3].map((v) => Number(v === j + 1))));
    wholes.set(factors, vertices);
  }
  return vertices;
}

/** Bounds a part, and lowers `attained` to the values at its corners. */
function assess(space: BernsteinSpace, objective: Objective, part: Part, result: Minimum): void {
  part.bound = Math.max(part.bound, objective.bound(part.values, space.size));
  if (part.bound >= result.attained) return;
  for (const { index, vertices } of space.corners) {
    const value = objective.at(part.values, space.size, index);
    if (value >= result.attained) continue;
    result.attained = value;
    for (let i = 0; i < vertices.length; i++) result.point[i] = part.vertices[4 * i + vertices[i]];
  }
}

function reached({ gap, threshold }: Goal, lower: number, attained: number): boolean {
  return attained - lower <= gap && (lower > threshold || attained <= threshold);
}

/** Branch and bound: halves the part with the lowest bound until the goal or a limit is reached. */
export function minimise(space: BernsteinSpace, values: number[], objective: Objective, goal: Goal): Minimum {
  const result: Minimum = { lower: Infinity, attained: Infinity, point: [] };
  const whole = { values, vertices: wholeVertices(space.factors), depth: 0, bound: -Infinity };
  assess(space, objective, whole, result);
  result.lower = whole.bound;
  if (space.size === 1 || reached(goal, whole.bound, result.attained)) return result;
  // In descending order of their bounds.
  const parts: Part[] = [{ ...whole, values: values.slice(), vertices: whole.vertices.slice() }];
  let settled = Infinity;
  const keep = (part: Part): void => {
    assess(space, objective, part, result);
    if (part.depth === MAX_DEPTH || reached(goal, part.bound, result.attained)) {
      settled = Math.min(settled, part.bound);
      return;
    }
    let at = parts.length;
    for (; at > 0 && parts[at - 1].bound < part.bound; at--) parts[at] = parts[at - 1];
    parts[at] = part;
  };
  for (let count = 0; count < goal.maxSubdivisions && parts.length > 0; count++) {
    if (reached(goal, parts[parts.length - 1].bound, result.attained)) break;
    const part = parts.pop() as Part;
    keep(halve(space, part));
    keep(part);
  }
  result.lower = Math.min(settled, parts.at(-1)?.bound ?? Infinity);
  return result;
}
