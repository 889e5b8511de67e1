import type { Modes } from "@curved/linalg/internal";

/**
 * The motions of a rigid body in 2 or 3 dimensions, at points: first the translations, and then the rotations about
 * the middle of the points, scaled to about 1.
 */
export function rigidModes(positions: Float64Array, dimension: number): Modes {
  const count = dimension === 2 ? 3 : 6;
  const points = positions.length / dimension;
  const center = new Float64Array(dimension);
  for (let k = 0; k < positions.length; k++) center[k % dimension] += positions[k] / points;
  const radius = positions.reduce((most, x, k) => Math.max(most, Math.abs(x - center[k % dimension])), 0) || 1;
  const values = new Float64Array(positions.length * count);
  for (let first = 0; first < positions.length; first += dimension) {
    for (let c = 0; c < dimension; c++) values[(first + c) * count + c] = 1;
    for (let plane = 0; plane < count - dimension; plane++) {
      const [a, b] = [plane, (plane + 1) % dimension];
      values[(first + a) * count + dimension + plane] = -(positions[first + b] - center[b]) / radius;
      values[(first + b) * count + dimension + plane] = (positions[first + a] - center[a]) / radius;
    }
  }
  return { count, values };
}
