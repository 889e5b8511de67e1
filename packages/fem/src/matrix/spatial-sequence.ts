import type { Grid } from "@curved/grid";
import { groupBy, range } from "@curved/linalg/internal";

/** The cells of the curve are at most 2 to this power. More would not fit in the cache while they are counted. */
const MAX_BITS = 18;

/** The least coordinate of the points along an axis, and the greatest. */
function span(points: Float64Array, stride: number, axis: number): Float64Array {
  const found = Float64Array.of(Infinity, -Infinity);
  for (let k = axis; k < points.length; k += stride) {
    if (points[k] < found[0]) found[0] = points[k];
    if (points[k] > found[1]) found[1] = points[k];
  }
  return found;
}

/** The elements along Morton's Z-curve through the reference grid, so that a run of them is compact. */
export function spatialSequence(grid: Grid): Int32Array {
  const { points, worldDimension, topology } = grid.referenceGrid;
  const { corners, cornerStride, elementCount } = topology;
  const axes = Math.min(worldDimension, 3);
  const bits = Math.floor(Math.min(MAX_BITS, Math.log2(elementCount)) / axes);
  const spans = Array.from({ length: axes }, (_, axis) => span(points, worldDimension, axis));
  // The farthest point stays inside the last cell.
  const scale = (2 ** bits * 0.999) / Math.max(...spans.map(([low, high]) => high - low));
  const spread = range(2 ** bits).map((cell) => Number.parseInt([...cell.toString(2)].join("0".repeat(axes - 1)), 2));
  const cells = new Int32Array(elementCount);
  spans.forEach(([low], c) => {
    for (let e = 0; e < elementCount; e++) {
      cells[e] |= spread[Math.floor((points[corners[e * cornerStride] * worldDimension + c] - low) * scale)] << c;
    }
  });
  return groupBy(cells, 2 ** (bits * axes)).items;
}
