import { distance, norm, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { PeriodicLink } from "@curved/io-gmsh4";

interface Sample {
  from: number;
  to: number;
  x: number[];
  /** The size of its element. */
  width: number;
}

/** For each linked point, and a third of the way along each edge between such points: the position. */
function samplesOf(grid: Grid, linked: Set<number>): Map<string, Sample> {
  const { corners, cornerStride } = grid.topology;
  const samples = new Map<string, Sample>();
  for (let e = 0; e < grid.size(); e++) {
    const own = corners.subarray(e * cornerStride, (e + 1) * cornerStride);
    if (!own.some((point) => linked.has(point))) continue;
    const geometry = grid.elementGeometry(e);
    const reference = referenceElement(geometry.type);
    const ends = geometry.corners();
    const width = distance(ends[0], ends[1]);
    for (const edge of reference.subEntities(grid.dimension - 1)) {
      for (const [i, j] of edge.corners.flatMap((i) => edge.corners.map((j) => [i, j]))) {
        if (!linked.has(own[i]) || !linked.has(own[j])) continue;
        const [p, q] = [i, j].map((corner) => reference.position(grid.dimension, corner));
        const x = geometry.global(p.map((c, axis) => c + (q[axis] - c) / 3));
        samples.set(`${own[i]} ${own[j]}`, { from: own[i], to: own[j], x, width });
      }
    }
  }
  return samples;
}

function holds({ pairs, transform: m }: PeriodicLink, samples: Map<string, Sample>): boolean {
  if (m?.length !== 16) return true;
  const masters = new Map<number, number>();
  for (let i = 0; i < pairs.length; i += 2) masters.set(pairs[i], pairs[i + 1]);
  return [...samples.values()].every(({ from, to, x, width }) => {
    const y = masters.has(from) && samples.get(`${masters.get(from)} ${masters.get(to)}`)?.x;
    if (!y) return true;
    const image = x.map((_, row) => y.reduce((sum, c, column) => sum + m[4 * row + column] * c, m[4 * row + 3]));
    return distance(image, x) <= 1e-6 * width + 1e-14 * norm(x);
  });
}

/** Takes the transform from each periodic link whose sides the curving has made different. */
export function withTrueTransforms(links: PeriodicLink[], grid: Grid, warnings: string[]): PeriodicLink[] {
  const samples = samplesOf(grid, new Set(links.flatMap(({ pairs }) => [...pairs])));
  const broken = new Set(links.filter((link) => !holds(link, samples)));
  if (broken.size > 0) {
    warnings.push(
      "The curved periodic sides do not match: their pairs of points are kept, and their transforms left out",
    );
  }
  return links.map((link) => (broken.has(link) ? { ...link, transform: undefined } : link));
}
