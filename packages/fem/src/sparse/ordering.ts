import type { Grid } from "@curved/grid";
import { accumulate, type Lists, range, tally, transpose } from "./lists.js";

/**
 * The rows of a matrix: parts that are not coupled to each other, so that threads can work on them at once, and then
 * the separator between them. It does not depend on the number of threads, and so neither does a solver's result.
 */
export interface Ordering {
  /** The row of each node. */
  readonly ranks: Int32Array;
  /** Part p has the rows from `bounds[p]` to `bounds[p + 1]`. The separator has the rest. */
  readonly bounds: readonly number[];
}

/** The least coordinate of the points along an axis, and the greatest. */
function span(points: Float64Array, stride: number, axis: number): Float64Array {
  const found = Float64Array.of(Infinity, -Infinity);
  for (let k = axis; k < points.length; k += stride) {
    if (points[k] < found[0]) found[0] = points[k];
    if (points[k] > found[1]) found[1] = points[k];
  }
  return found;
}

/** The elements along a Z-curve through the reference grid, so that a run of them is compact. */
export function spatialSequence(grid: Grid): Int32Array {
  const { points, worldDimension, topology } = grid.referenceGrid;
  const { corners, cornerStride, elementCount } = topology;
  const axes = Math.min(worldDimension, 3);
  const bits = Math.floor(Math.min(18, Math.log2(elementCount)) / axes);
  const spans = Array.from({ length: axes }, (_, axis) => span(points, worldDimension, axis));
  const scale = (2 ** bits * 0.999) / Math.max(...spans.map(([low, high]) => high - low));
  const spread = range(2 ** bits).map((cell) => Number.parseInt([...cell.toString(2)].join("0".repeat(axes - 1)), 2));
  const items = new Int32Array(elementCount);
  spans.forEach(([low], c) => {
    for (let e = 0; e < elementCount; e++) {
      items[e] |= spread[Math.floor((points[corners[e * cornerStride] * worldDimension + c] - low) * scale)] << c;
    }
  });
  return transpose({ offsets: range(elementCount + 1), items, weights: undefined }, 2 ** (bits * axes)).items;
}

/** Appends the items that some lists are the first to have to the `seen` ones in `met`, and returns their number. */
function meet(
  offsets: Int32Array,
  items: Int32Array,
  lists: Int32Array,
  part: number,
  separator: number,
  parts: Int32Array,
  met: Int32Array,
  seen: number,
): number {
  for (let s = 0; s < lists.length; s++) {
    for (let k = offsets[lists[s]], end = offsets[lists[s] + 1]; k < end; k++) {
      const item = items[k];
      if (parts[item] < 0) met[seen++] = item;
      parts[item] = parts[item] < 0 || parts[item] === part ? part : separator;
    }
  }
  return seen;
}

function rank(met: Int32Array, parts: Int32Array, next: Int32Array): Int32Array {
  const ranks = new Int32Array(met.length);
  for (let k = 0; k < met.length; k++) ranks[met[k]] = next[parts[met[k]]]++;
  return ranks;
}

/**
 * Numbers `count` items as a sequence of lists meets them. `bounds` cuts the sequence into parts and a separator.
 * An item belongs to a part if all its lists do.
 */
export function orderItems(
  { offsets, items }: Lists,
  count: number,
  sequence: Int32Array,
  bounds: readonly number[],
): Ordering {
  const separator = bounds.length - 1;
  const parts = new Int32Array(count).fill(-1);
  const met = new Int32Array(count);
  let seen = 0;
  for (const [part, start] of bounds.entries()) {
    seen = meet(offsets, items, sequence.subarray(start, bounds[part + 1]), part, separator, parts, met, seen);
  }
  for (let item = 0; seen < count; item++) {
    if (parts[item] >= 0) continue;
    met[seen++] = item;
    parts[item] = separator;
  }
  const next = new Int32Array(separator + 2);
  tally(parts, next, 1);
  accumulate(next);
  return { bounds: Array.from(next.subarray(0, separator + 1)), ranks: rank(met, parts, next) };
}

/** Copies the components of each node to the place of its row, or back. */
export function permute(
  ranks: Int32Array,
  components: number,
  byNode: Float64Array,
  byRow: Float64Array,
  back: boolean,
): void {
  for (let node = 0, k = 0; node < ranks.length; node++) {
    for (let c = 0, row = ranks[node] * components; c < components; c++, k++) {
      if (back) byNode[k] = byRow[row + c];
      else byRow[row + c] = byNode[k];
    }
  }
}
