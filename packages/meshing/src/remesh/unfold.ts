import { areaNormal, cosine, normalOf, quality } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";

/** Neighbours lie on each other if their normals turn by more than about 165 degrees. */
const FOLDED = -0.97;
/** A sharp edge may be a blade, down to a wedge of 2 degrees. */
const CLOSED = -0.9994;

/** How well the triangles left by merging `a` into `b` agree with their mean normal, from -1 to 1. */
function evenness(mesh: TriangleMesh, a: number, b: number): number {
  const rims = mesh.fans[a]
    .filter((t) => !mesh.has(t, b))
    .map((t) => [mesh.after(t, a), mesh.after(t, mesh.after(t, a))]);
  if (rims.some(([c, d]) => quality(mesh, b, c, d) < 1e-3)) return -1;
  const normals = rims.map(([c, d]) => areaNormal(mesh, b, c, d));
  const mean = [0, 1, 2].map((c) => normals.reduce((sum, normal) => sum + normal[c], 0));
  return normals.reduce((least, normal) => Math.min(least, cosine(normal, mean)), 1);
}

/** Removes vertices where the mesh has folded onto itself, as it does on a flap of a scan. No curving mends that. */
export function unfold(mesh: TriangleMesh): void {
  for (let round = 0, changed = true; changed && round < 30; round++) {
    changed = false;
    mesh.forEdges((a, b) => {
      const pair = mesh.trianglesOn(a, b);
      if (pair.length !== 2 || (mesh.after(pair[0], a) === b) === (mesh.after(pair[1], a) === b)) return;
      if (cosine(normalOf(mesh, pair[0]), normalOf(mesh, pair[1])) > (mesh.segment(a, b) ? CLOSED : FOLDED)) return;
      let [best, from, to] = [-1, -1, -1];
      for (const v of [a, b, ...pair.map((t) => mesh.apex(t, a, b))]) {
        // The tip of a flap is no corner to keep.
        if (!mesh.segments[v]) mesh.pinned[v] = false;
        for (const w of mesh.neighbours(v)) {
          const score = mesh.canCollapse(v, w) ? evenness(mesh, v, w) : -1;
          if (score > best) [best, from, to] = [score, v, w];
        }
      }
      if (from < 0) return;
      mesh.collapse(from, to);
      mesh.active[to] = true;
      changed = true;
    });
  }
}
