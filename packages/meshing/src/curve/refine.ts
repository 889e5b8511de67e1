import { DEGREE, edgeLength, longestFirst, turn } from "../mesh/shape.js";
import { requireRoom, type SizeOptions } from "../options.js";
import { lowerSizes, remeshLocally } from "../remesh/remesh.js";
import { expectedCount } from "../remesh/sizing.js";
import type { Draft } from "../remesh/surface.js";

/** The sharpest kink of a scan's curve inside the edge ab, which no polynomial follows. */
function kinkIn({ mesh, surface }: Draft, a: number, b: number): { x: number[]; arc: number } | undefined {
  const segment = surface.smooth ? undefined : mesh.segment(a, b);
  if (!segment) return undefined;
  const { points, stations } = segment.curve;
  const [from, to] = segment.arcs;
  const margin = 1e-6 * (to - from);
  let [best, sharpest] = [-1, 25 * DEGREE];
  for (let i = 1; i < points.length - 1 && stations[i] < to - margin; i++) {
    const angle = stations[i] > from + margin ? turn(points[i - 1], points[i], points[i + 1]) : 0;
    // A hairpin would force a small angle.
    if (angle > sharpest && angle < 120 * DEGREE) [best, sharpest] = [i, angle];
  }
  return best < 0 ? undefined : { x: points[best], arc: stations[best] };
}

/** At the smallest size a tangle comes from a kink of the surface, which looks the same at every scale. */
export function isRefinable(draft: Draft, t: number): boolean {
  const { mesh, minSizes, size, surface } = draft;
  const [a, b] = longestFirst(mesh, t);
  if (edgeLength(mesh, a, b) > Math.min((surface.smooth ? 1 : 4) * minSizes[mesh.patches[t]], size / 4)) return true;
  return mesh.cornersOf(t).some((v) => kinkIn(draft, v, mesh.after(t, v)));
}

/** Asks for smaller triangles, by a factor for each, pins the kinks of their curves, and remeshes there. */
export function refine(draft: Draft, factors: Map<number, number>, cause: string, options: SizeOptions): void {
  const { mesh } = draft;
  const sizes = new Map<number, number>();
  const edges: number[][] = [];
  for (const [t, factor] of factors) {
    const [a, b, c] = mesh.cornersOf(t);
    const mean = (edgeLength(mesh, a, b) + edgeLength(mesh, b, c) + edgeLength(mesh, c, a)) / 3;
    for (const v of [a, b, c])
      sizes.set(v, Math.min(sizes.get(v) ?? Infinity, factor * Math.max(mean, mesh.sizes[v] / 2)));
    edges.push([a, b], [b, c], [c, a]);
  }
  lowerSizes(draft, sizes);
  requireRoom(expectedCount(mesh), cause, options);
  for (const [a, b] of edges) {
    const kink = kinkIn(draft, a, b);
    if (kink) mesh.pinned[mesh.split(a, b, kink.x, kink.arc)] = true;
  }
  remeshLocally(draft);
}
