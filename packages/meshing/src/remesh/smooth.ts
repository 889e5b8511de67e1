import { distance, dot, norm } from "@curved/geometry";
import { cosine, edgeLength, fanNormal, normalOf, worstQuality } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { TILT } from "./edges.js";
import type { Draft } from "./surface.js";

/** Moves a vertex, unless that tilts a triangle or leaves a quality below `least`. */
function tryMove(mesh: TriangleMesh, v: number, x: number[], least: number): boolean {
  const fan = mesh.fans[v];
  const old = mesh.point(v);
  const first = fanNormal(mesh, v, mesh.patches[fan[0]]);
  const ups = fan.map((t) => (mesh.patches[t] === mesh.patches[fan[0]] ? first : fanNormal(mesh, v, mesh.patches[t])));
  mesh.place(v, x);
  let tilt = 1;
  for (let i = 0; i < fan.length; i++) tilt = Math.min(tilt, cosine(normalOf(mesh, fan[i]), ups[i]));
  const shaped = least <= 0 || worstQuality(mesh, fan) >= least;
  if (shaped && tilt >= TILT) return true;
  mesh.place(v, old);
  if (!shaped || !fan.some((t, i) => cosine(normalOf(mesh, t), ups[i]) <= tilt)) return false;
  mesh.place(v, x);
  return true;
}

/** Moves a free vertex by the tangential part of `step`, and back onto the surface. */
export function shift({ mesh, surface }: Draft, v: number, step: number[], least: number): boolean {
  const patch = mesh.patches[mesh.fans[v][0]];
  const up = fanNormal(mesh, v, patch);
  const off = dot(step, up) / dot(up, up) || 0;
  const aim = mesh.point(v).map((c, i) => c + step[i] - off * up[i]);
  const x = surface.project(aim, patch, up);
  // A step that lands far below the tangent plane has slipped off a rim.
  const slack = Math.min(mesh.sizes[v] / 2, 0.4 * norm(step) + 0.02 * mesh.sizes[v]);
  return x !== undefined && distance(x, aim) < slack && tryMove(mesh, v, x, least);
}

/** Moves a vertex along its curve, towards the longer of its two segments. */
function slide({ mesh, surface }: Draft, v: number, least: number): void {
  const pair = mesh.segments[v] ?? [];
  const [before, after] = pair[0].ends[1] === v ? pair : pair.toReversed();
  const [back, forth] = [before, after].map(
    ({ ends }) => edgeLength(mesh, ...ends) / (mesh.sizes[ends[0]] + mesh.sizes[ends[1]]),
  );
  const excess = (forth - back) / (forth + back) / 2 || 0;
  const towards = excess > 0 ? after : before;
  const arc = before.arcs[1] + excess * (towards.arcs[1] - towards.arcs[0]);
  if (!tryMove(mesh, v, surface.snap(before.curve.at(arc)), least)) return;
  before.arcs[1] = arc;
  after.arcs[0] = arc;
}

/** From a vertex to the mean of its triangles' centres, each weighted by its area in units of the size. */
function towardsCentre(mesh: TriangleMesh, v: number): number[] {
  const { points, sizes } = mesh;
  const step = [0.0, 0.0, 0.0];
  let total = 0;
  for (const t of mesh.fans[v]) {
    const a = mesh.after(t, v);
    const b = mesh.after(t, a);
    const weight = norm(normalOf(mesh, t)) / (sizes[v] + sizes[a] + sizes[b]) ** 2;
    for (let c = 0; c < 3; c++)
      step[c] += weight * (points[3 * a + c] - points[3 * v + c] + (points[3 * b + c] - points[3 * v + c]));
    total += weight;
  }
  return step.map((c) => c / (2.4 * total) || 0);
}

/** Evens out the active vertices. With `careful`, no move makes a small angle smaller. */
export function smooth(draft: Draft, careful: boolean): void {
  const { mesh } = draft;
  for (let v = 0; v < mesh.fans.length; v++) {
    if (!mesh.active[v] || mesh.pinned[v] || mesh.fans[v].length === 0) continue;
    const least = careful ? Math.min(0.6, worstQuality(mesh, mesh.fans[v])) : 0;
    if (mesh.segments[v]) slide(draft, v, least);
    else shift(draft, v, towardsCentre(mesh, v), least);
  }
}
