import { DEGREE, edgeLength, worstQuality } from "../mesh/shape.js";
import { collapseQuality, flipForAngle } from "./edges.js";
import { shift } from "./smooth.js";
import type { Draft } from "./surface.js";

const GOOD = Math.sin(32 * DEGREE);

/** A pattern search for the place of a free vertex that has the largest smallest angle. */
function optimize(draft: Draft, v: number): void {
  const { mesh } = draft;
  if (mesh.pinned[v] || mesh.segments[v]) return;
  for (const share of [0.2, -0.2, 0.06, -0.06]) {
    for (const w of mesh.neighbours(v)) {
      const worst = worstQuality(mesh, mesh.fans[v]);
      if (worst >= GOOD) return;
      const from = mesh.point(v);
      shift(
        draft,
        v,
        mesh.point(w).map((c, i) => share * (c - from[i])),
        1.001 * worst,
      );
    }
  }
}

/** Removes an end of a triangle's shortest edge, if the angles around it gain. */
function collapseShortest({ mesh }: Draft, t: number): void {
  const length = (v: number): number => edgeLength(mesh, v, mesh.after(t, v));
  const [p] = mesh.cornersOf(t).sort((v, w) => length(v) - length(w));
  const q = mesh.after(t, p);
  for (const [a, b] of [
    [p, q],
    [q, p],
  ]) {
    if (collapseQuality(mesh, a, b, 1.7) <= worstQuality(mesh, mesh.fans[a]) || !mesh.canCollapse(a, b)) continue;
    mesh.collapse(a, b);
    return;
  }
}

/** Works on the few triangles that still have a small angle. No step lowers the smallest angle. */
export function polish(draft: Draft): void {
  const { mesh } = draft;
  const isPoor = (t: number): boolean => mesh.corners[3 * t] >= 0 && worstQuality(mesh, [t]) < GOOD;
  for (let round = 0; round < 4; round++) {
    for (const t of mesh.triangles()) {
      if (!isPoor(t) || !mesh.cornersOf(t).some((v) => mesh.active[v])) continue;
      mesh.cornersOf(t).some((a) => flipForAngle(mesh, a, mesh.after(t, a)));
      for (const v of mesh.cornersOf(t)) optimize(draft, v);
      if (round > 0 && isPoor(t)) collapseShortest(draft, t);
    }
  }
}
