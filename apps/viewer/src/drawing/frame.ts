/** Drawn coordinates are (x - center) / radius: Float32 then serves meshes of any size, anywhere. */
export interface Frame {
  center: number[];
  radius: number;
}

export interface Box {
  low: number[];
  high: number[];
}

/** The box around lists of points with `dimension` coordinates, in three dimensions. */
export function boxAround(lists: readonly ArrayLike<number>[], dimension: number): Box {
  const box = { low: [0, 0, 0], high: [0, 0, 0] };
  for (let c = 0; c < dimension; c++) {
    let [low, high] = [Infinity, -Infinity];
    for (const points of lists) {
      for (let i = c; i < points.length; i += dimension) {
        if (points[i] < low) low = points[i];
        if (points[i] > high) high = points[i];
      }
    }
    if (low <= high) [box.low[c], box.high[c]] = [low, high];
  }
  return box;
}

export function frameOf({ low, high }: Box): Frame {
  const half = low.map((x, c) => high[c] / 2 - x / 2);
  return { center: low.map((x, c) => x + half[c]), radius: Math.hypot(...half) || 1 };
}

/** Points with `dimension` coordinates as drawn ones, with three. Points in space are changed in place. */
export function intoFrame(points: Float64Array, dimension: number, { center, radius }: Frame): Float64Array {
  const count = points.length / dimension;
  const result = dimension === 3 ? points : new Float64Array(3 * count);
  for (let c = 0; c < dimension; c++) {
    const origin = center[c];
    for (let p = 0; p < count; p++) result[3 * p + c] = (points[dimension * p + c] - origin) / radius;
  }
  return result;
}
