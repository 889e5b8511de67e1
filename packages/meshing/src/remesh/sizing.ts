import { distance, norm } from "@curved/geometry";
import { flood } from "../mesh/curves.js";
import { between, edgeLength, extent, normalOf } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import type { SizeOptions } from "../options.js";
import { alongSegment, type Draft } from "./surface.js";

/** How much the size may grow per unit of distance. Steeper slopes force small angles. */
const SLOPE = 0.3;

/** The default ratio of the smallest size to the size. */
export const SMALLEST: number = 1 / 16;

/** Lowers sizes until none exceeds a neighbour's by more than the slope allows, and activates those vertices. */
export function grade(mesh: TriangleMesh): void {
  const { sizes, active, corners } = mesh;
  const queue: number[] = [];
  for (let v = 0; v < sizes.length; v++) if (active[v] && mesh.fans[v].length > 0) queue.push(v);
  queue.sort((a, b) => sizes[a] - sizes[b]);
  for (const v of queue) {
    for (const t of mesh.fans[v]) {
      for (let i = 3 * t; i < 3 * t + 3; i++) {
        const w = corners[i];
        if (sizes[w] <= 1.01 * sizes[v]) continue;
        const bound = sizes[v] + SLOPE * edgeLength(mesh, v, w);
        if (sizes[w] <= 1.01 * bound) continue;
        sizes[w] = bound;
        active[w] = true;
        queue.push(w);
      }
    }
  }
}

/**
 * The chord that spans about 50 degrees of a circle which leaves a chord of `length` by `sag`: the radius is
 * length²/(8 sag). A sag below 7% of the size is noise, however short its edge.
 */
export function sizeForSag(length: number, sag: number, size: number): number {
  return sag > 0 ? Math.max((0.11 * length * length) / sag, length * Math.sqrt(size / 14 / sag)) : Infinity;
}

/** Sets the size at each vertex from the bends of the surface and of its curves. */
export function updateSizes({ mesh, surface, size, minSizes }: Draft): void {
  const { sizes } = mesh;
  sizes.fill(size);
  if (minSizes.every((minSize) => minSize >= size)) return;
  const bendSize = surface.bendSizes(mesh);
  mesh.forEdges((a, b) => {
    const minSize = minSizes[mesh.patches[mesh.fans[a][0]]];
    let wanted = bendSize(a, b);
    const segment = mesh.segment(a, b);
    if (segment) {
      const { length, closed } = segment.curve;
      const sag = distance(alongSegment(surface, segment, a, 0.5), between(mesh, a, b));
      wanted = Math.min(
        wanted,
        sizeForSag(edgeLength(mesh, a, b), sag, minSize / SMALLEST),
        closed ? length / 6 : 1.5 * length,
      );
    }
    wanted = Math.max(wanted, minSize);
    if (wanted < sizes[a]) sizes[a] = wanted;
    if (wanted < sizes[b]) sizes[b] = wanted;
  });
  grade(mesh);
}

/** The number of equilateral triangles of the wanted sizes that cover the mesh. */
export function expectedCount(mesh: TriangleMesh): number {
  let count = 0;
  for (const t of mesh.triangles()) {
    const [a, b, c] = mesh.cornersOf(t);
    const size = (mesh.sizes[a] + mesh.sizes[b] + mesh.sizes[c]) / 3;
    count += norm(normalOf(mesh, t)) / size / size;
  }
  return (2 / Math.sqrt(3)) * count;
}

/** For each patch: `minSize`, or else a share of the size, and less on a component that is small beside that. */
export function smallestSizes(mesh: TriangleMesh, patches: number[][], { size, minSize }: SizeOptions): number[] {
  if (minSize !== undefined) return patches.map(() => minSize);
  const result = patches.map(() => 0);
  patches.forEach(([seed], patch) => {
    if (result[patch] > 0) return;
    const component = flood(mesh, seed, () => true);
    const smallest = SMALLEST * Math.min(size, extent(mesh, component) / 4);
    for (const t of component) result[mesh.patches[t]] = smallest;
  });
  return result;
}
