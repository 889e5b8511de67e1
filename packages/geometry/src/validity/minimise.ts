import type { BernsteinSpace, Edge } from "./bernstein-space.js";

/** A part of an element is halved at most this often, which leaves it about 1e-6 wide in a solid. */
export const MAX_DEPTH = 60;

/** A function of a polynomial's value. `values` are `size` coefficients for each component. */
export interface Objective {
  /** A lower bound on the part that has these coefficients. It may set `lowest` to the one that gives it. */
  bound(values: number[], size: number, part: { lowest: number }): number;
  /** The function of the n-th coefficient. */
  at(values: number[], size: number, n: number): number;
}

/** When to stop: once the minimum is known to within `gap`, and to be above or not above `threshold`. */
export interface Goal {
  gap: number;
  threshold: number;
  maxSubdivisions: number;
}

/** The minimum is between `lower` and `attained`, which is the value at the first coordinates of `point`. */
export interface Minimum {
  lower: number;
  attained: number;
  point: number[];
}

interface Part {
  values: number[];
  vertices: number[];
  depth: number;
  bound: number;
  /** The coefficient that gives the bound, or -1. */
  lowest: number;
}

/**
 * The longest edge of those that the lowest coefficient lies between, if it is known. An extreme is often on the
 * boundary, and then cuts across that would be wasted.
 */
function edgeToHalve({ edges, factors }: BernsteinSpace, { vertices, lowest }: Part): Edge {
  let best = edges[0];
  let longest = 0;
  for (let e = 0; e < edges.length; e++) {
    const { factor, p, q, between } = edges[e];
    if (lowest >= 0 && between[lowest] === 0) continue;
    const axes = factors[factor];
    let length = 0;
    for (let j = 0; j < axes.length; j++) {
      const side = vertices[4 * axes[j] + p] - vertices[4 * axes[j] + q];
      length += side * side;
    }
    if (length <= longest) continue;
    longest = length;
    best = edges[e];
  }
  return best;
}

/** Room for a row of the highest degree. */
const row = new Float64Array(64);

/** De Casteljau's algorithm at the middle of an edge. `part` becomes the half at q, and the half at p is returned. */
function halve(space: BernsteinSpace, part: Part): Part {
  const { factor, p, q, rows } = edgeToHalve(space, part);
  const { values, vertices } = part;
  const other = {
    values: values.slice(),
    vertices: vertices.slice(),
    depth: ++part.depth,
    bound: part.bound,
    lowest: -1,
  };
  const near = other.values;
  for (let start = 0; start < values.length; start += space.size) {
    for (let at = 0; at < rows.length; at += rows[at] + 1) {
      // The scheme's triangle is built by its diagonals, from the end at q: `row` holds the latest one.
      const count = rows[at];
      row[0] = values[start + rows[at + count]];
      for (let j = 1; j < count; j++) {
        const place = start + rows[at + count - j];
        let mean = values[place];
        for (let level = 0; level < j; level++) {
          const previous = row[level];
          row[level] = mean;
          mean = 0.5 * (mean + previous);
        }
        row[j] = mean;
        values[place] = mean;
      }
      for (let j = 1; j < count; j++) near[start + rows[at + 1 + j]] = row[j];
    }
  }
  for (const i of space.factors[factor]) {
    vertices[4 * i + p] = 0.5 * (vertices[4 * i + p] + vertices[4 * i + q]);
    other.vertices[4 * i + q] = vertices[4 * i + p];
  }
  return other;
}

/** Bounds a part, and lowers `attained` to the values at its corners. */
function assess(space: BernsteinSpace, objective: Objective, part: Part, result: Minimum): void {
  part.bound = Math.max(part.bound, objective.bound(part.values, space.size, part));
  if (part.bound >= result.attained) return;
  for (let c = 0; c < space.corners.length; c++) {
    const { index, vertices } = space.corners[c];
    const value = objective.at(part.values, space.size, index);
    if (value >= result.attained) continue;
    result.attained = value;
    for (let i = 0; i < vertices.length; i++) result.point[i] = part.vertices[4 * i + vertices[i]];
  }
}

function reached({ gap, threshold }: Goal, lower: number, attained: number): boolean {
  return attained - lower <= gap && (lower > threshold || attained <= threshold);
}

/** Puts a part among the open ones, or closes it with its bound. */
function file(part: Part, parts: Part[], goal: Goal, result: Minimum): void {
  if (part.depth === MAX_DEPTH || reached(goal, part.bound, result.attained)) {
    result.lower = Math.min(result.lower, part.bound);
    return;
  }
  let at = parts.length;
  for (; at > 0 && parts[at - 1].bound < part.bound; at--) parts[at] = parts[at - 1];
  parts[at] = part;
}

/** Branch and bound: halves the part with the lowest bound until the goal or a limit is reached. */
export function minimise(space: BernsteinSpace, values: number[], objective: Objective, goal: Goal): Minimum {
  const result: Minimum = { lower: Infinity, attained: Infinity, point: [0.5, 0.5, 0.5] };
  const whole = { values, vertices: space.vertices, depth: 0, bound: -Infinity, lowest: -1 };
  assess(space, objective, whole, result);
  if (space.size === 1 || reached(goal, whole.bound, result.attained)) {
    result.lower = whole.bound;
    return result;
  }
  whole.values = values.slice();
  whole.vertices = space.vertices.slice();
  // The open parts, in descending order of their bounds.
  const parts: Part[] = [whole];
  for (let count = 0; count < goal.maxSubdivisions && parts.length > 0; count++) {
    if (reached(goal, parts[parts.length - 1].bound, result.attained)) break;
    const far = parts.pop() as Part;
    const near = halve(space, far);
    assess(space, objective, near, result);
    assess(space, objective, far, result);
    file(near, parts, goal, result);
    file(far, parts, goal, result);
  }
  if (parts.length > 0) result.lower = Math.min(result.lower, parts[parts.length - 1].bound);
  return result;
}
