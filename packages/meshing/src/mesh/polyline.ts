import { distance } from "@curved/geometry";

/** A boundary or sharp edge of the input, by arc length. Unlike a closest point, that never runs backwards. */
export class Polyline {
  readonly points: readonly number[][];
  /** The arc length at each point. */
  readonly stations: number[] = [0];
  readonly length: number;
  readonly closed: boolean;

  constructor(points: readonly number[][]) {
    this.points = points;
    for (let i = 1; i < points.length; i++)
      this.stations.push(this.stations[i - 1] + distance(points[i - 1], points[i]));
    this.length = this.stations[points.length - 1];
    this.closed = distance(points[0], points[points.length - 1]) === 0;
  }

  /** The point at an arc length. That goes round a closed line, and stops at the ends of an open one. */
  at(arc: number): number[] {
    const { points, stations, length } = this;
    const s = this.closed && length > 0 ? arc - length * Math.floor(arc / length) : Math.min(Math.max(arc, 0), length);
    let [low, high] = [0, points.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (stations[middle] <= s) low = middle;
      else high = middle;
    }
    const t = (s - stations[low]) / (stations[high] - stations[low]) || 0;
    return points[low].map((c, i) => c + t * (points[high][i] - c));
  }
}
