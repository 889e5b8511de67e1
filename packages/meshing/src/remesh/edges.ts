import { distance } from "@curved/geometry";
import {
  areaNormal,
  between,
  cosine,
  edgeLength,
  fanNormal,
  longestFirst,
  normalOf,
  quality,
  turn,
} from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { alongSegment, type Draft } from "./surface.js";

/** How far vertex b is from the plane through vertex a with this normal. */
function extentAlong(mesh: TriangleMesh, a: number, b: number, normal: number[]): number {
  const edge = mesh.point(b).map((x, i) => x - mesh.points[3 * a + i]);
  return Math.abs(cosine(normal, edge)) * edgeLength(mesh, a, b);
}

/** Edges are kept between these multiples of the size, so that halving a long one does not give short ones. */
const [SHORT, LONG] = [0.72, 1.4];

/** The cosine of the angle that a triangle may be tilted against the surface around it. */
export const TILT = 0.6;

function relativeLength(mesh: TriangleMesh, a: number, b: number): number {
  return (2 * edgeLength(mesh, a, b)) / (mesh.sizes[a] + mesh.sizes[b]);
}

function splitEdge({ mesh, surface }: Draft, a: number, b: number): void {
  const segment = mesh.segment(a, b);
  const middle = between(mesh, a, b);
  const [t, u = t] = mesh.trianglesOn(a, b);
  const right = normalOf(mesh, u);
  const up = normalOf(mesh, t).map((c, i) => c + right[i]);
  const x = segment ? alongSegment(surface, segment, a, 0.5) : surface.project(middle, mesh.patches[t], up);
  // A point further off would not shorten the edge.
  mesh.split(a, b, x && (segment || distance(x, middle) < 0.4 * edgeLength(mesh, a, b)) ? x : middle);
}

/** Halves long edges, the longest of each triangle first. Returns how many. */
export function splitLongEdges(draft: Draft): number {
  const { mesh } = draft;
  const { active } = mesh;
  let count = 0;
  for (const t of mesh.triangles()) {
    const [a, b, c] = longestFirst(mesh, t);
    if (!(active[a] || active[b] || active[c])) continue;
    if (Math.max(relativeLength(mesh, a, b), relativeLength(mesh, b, c), relativeLength(mesh, c, a)) <= LONG) continue;
    splitEdge(draft, a, b);
    count++;
  }
  return count;
}

/** The worst quality after merging `a` into `b`; -1 if that tilts a triangle or gives an edge above `longest`. */
export function collapseQuality(mesh: TriangleMesh, a: number, b: number, longest: number): number {
  if (mesh.pinned[a] || (mesh.segments[a] && !mesh.segment(a, b))) return -1;
  for (const t of mesh.fans[a]) {
    const c = mesh.after(t, a);
    if (c !== b && relativeLength(mesh, b, c) > longest && edgeLength(mesh, b, c) > 1.05 * edgeLength(mesh, a, c))
      return -1;
  }
  let worst = 1;
  let patch = -1;
  let up: number[] = [];
  for (const t of mesh.fans[a]) {
    if (mesh.has(t, b)) continue;
    const c = mesh.after(t, a);
    const d = mesh.after(t, c);
    if (mesh.patches[t] !== patch) {
      patch = mesh.patches[t];
      up = fanNormal(mesh, a, patch);
      // A vertex on a rim goes only along it, or the rim would wear away.
      const drop = extentAlong(mesh, a, b, up);
      if (!mesh.segments[a] && drop > 0.5 * edgeLength(mesh, a, b) && drop > 0.1 * mesh.sizes[a]) return -1;
    }
    const tilt = cosine(areaNormal(mesh, b, c, d), up);
    if (tilt < TILT && tilt < cosine(normalOf(mesh, t), up) - 0.01) return -1;
    const after = quality(mesh, b, c, d);
    if (after < 1e-3 && after < quality(mesh, a, c, d) / 2) return -1;
    worst = Math.min(worst, after);
  }
  return worst;
}

/** Removes an end of each short edge, the very short ones first. Returns how many. */
export function collapseShortEdges(mesh: TriangleMesh): number {
  let count = 0;
  for (const short of [SHORT / 3, SHORT]) {
    // A vertex takes part once in a sweep, so the mesh coarsens evenly.
    const used = new Uint8Array(mesh.fans.length);
    mesh.forEdges((a, b) => {
      if (used[a] || used[b] || relativeLength(mesh, a, b) >= short) return;
      const [forth, back] = [collapseQuality(mesh, a, b, LONG), collapseQuality(mesh, b, a, LONG)];
      const [from, to] = forth >= back ? [a, b] : [b, a];
      if (Math.max(forth, back) < 0 || !mesh.canCollapse(from, to)) return;
      mesh.collapse(from, to);
      mesh.sizes[to] = Math.min(mesh.sizes[a], mesh.sizes[b]);
      mesh.active[to] = true;
      used[to] = 1;
      count++;
    });
  }
  return count;
}

/** Whether the triangles on cd would face as those on ab do, and fold no more than those or than 45 degrees. */
function flipKeepsShape(mesh: TriangleMesh, a: number, b: number, c: number, d: number): boolean {
  const [left, right] = [areaNormal(mesh, a, b, c), areaNormal(mesh, b, a, d)];
  const fold = cosine(areaNormal(mesh, a, d, c), areaNormal(mesh, b, c, d));
  if (!(fold > 0.7 || (fold > 0 && fold > cosine(left, right)))) return false;
  // The two diagonals pass each other at a distance. If that is large, the flip cuts off a ridge.
  const across = left.map((x, i) => x + right[i]);
  const gap = extentAlong(mesh, a, c, across);
  return gap < 0.15 * Math.max(edgeLength(mesh, a, b), edgeLength(mesh, c, d), mesh.sizes[a]);
}

/** Flips an edge if that raises the smallest angle of its two triangles. */
export function flipForAngle(mesh: TriangleMesh, a: number, b: number): boolean {
  const apexes = mesh.flipped(a, b);
  if (!apexes) return false;
  const [c, d] = apexes;
  const before = Math.min(quality(mesh, a, b, c), quality(mesh, b, a, d));
  // Above 45 degrees there is nothing to gain.
  if (before > 0.71 || Math.min(quality(mesh, a, d, c), quality(mesh, b, c, d)) <= 1.001 * before) return false;
  if (!flipKeepsShape(mesh, a, b, c, d)) return false;
  mesh.flip(a, b, c, d);
  return true;
}

/** How many more triangles a vertex has than fit around it at 60 degrees each. */
function surplus(mesh: TriangleMesh, v: number): number {
  if (!mesh.segments[v]) return mesh.fans[v].length - 6;
  let sum = 0;
  for (const t of mesh.fans[v]) {
    const w = mesh.after(t, v);
    sum += (3 / Math.PI) * turn(mesh.point(w), mesh.point(v), mesh.point(mesh.after(t, w))) - 2;
  }
  return sum;
}

/** Flips an edge if that lowers the sum of the squared surpluses, and leaves usable triangles. */
export function flipForValence(mesh: TriangleMesh, a: number, b: number): void {
  const apexes = mesh.flipped(a, b);
  if (!apexes) return;
  const [c, d] = apexes;
  if (surplus(mesh, a) + surplus(mesh, b) - surplus(mesh, c) - surplus(mesh, d) < 2.01) return;
  if (Math.min(quality(mesh, a, d, c), quality(mesh, b, c, d)) < 0.3 || relativeLength(mesh, c, d) > 1.2 * LONG) return;
  if (flipKeepsShape(mesh, a, b, c, d)) mesh.flip(a, b, c, d);
}
