import type { Grid } from "@curved/grid";
import { type Lists, range, transpose } from "./lists.js";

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

/** The elements along a Z-curve through the reference grid, so that a run of them is compact. */
export function spatialSequence(grid: Grid): Int32Array {
  const { points, worldDimension, topology } = grid.referenceGrid;
  const { corners, cornerStride, elementCount } = topology;
  const axes = Math.min(worldDimension, 3);
  const bits = Math.floor(Math.min(18, Math.log2(elementCount)) / axes);
  const low = new Float64Array(axes).fill(Infinity);
  const high = new Float64Array(axes).fill(-Infinity);
  for (let k = 0; k < points.length; k += worldDimension) {
    for (let c = 0; c < axes; c++) {
      low[c] = Math.min(low[c], points[k + c]);
      high[c] = Math.max(high[c], points[k + c]);
    }
  }
  const scale = (2 ** bits * 0.999) / Math.max(...high.map((x, c) => x - low[c]));
  const spread = range(2 ** bits).map((cell) => Number.parseInt([...cell.toString(2)].join("0".repeat(axes - 1)), 2));
  const items = new Int32Array(elementCount);
  for (let e = 0; e < elementCount; e++) {
    const point = corners[e * cornerStride] * worldDimension;
    for (let c = 0; c < axes; c++) items[e] |= spread[Math.floor((points[point + c] - low[c]) * scale)] << c;
  }
  return transpose({ offsets: range(elementCount + 1), items }, 2 ** (bits * axes)).items;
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
  for (let part = 0; part <= separator; part++) {
    for (let s = bounds[part], end = bounds[part + 1] ?? sequence.length; s < end; s++) {
      for (let k = offsets[sequence[s]]; k < offsets[sequence[s] + 1]; k++) {
        const item = items[k];
        if (parts[item] < 0) met[seen++] = item;
        parts[item] = parts[item] < 0 || parts[item] === part ? part : separator;
      }
    }
  }
  for (let item = 0; seen < count; item++) {
    if (parts[item] >= 0) continue;
    met[seen++] = item;
    parts[item] = separator;
  }
  const next = new Int32Array(separator + 2);
  for (let item = 0; item < count; item++) next[parts[item] + 1]++;
  for (let part = 0; part <= separator; part++) next[part + 1] += next[part];
  const starts = Array.from(next.subarray(0, separator + 1));
  const ranks = new Int32Array(count);
  for (let k = 0; k < count; k++) ranks[met[k]] = next[parts[met[k]]]++;
  return { ranks, bounds: starts };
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
