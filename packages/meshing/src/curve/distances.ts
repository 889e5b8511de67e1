import { distance, dot, lagrangeBasis } from "@curved/geometry";
import { edgeLength, normalOf } from "../mesh/shape.js";
import type { Draft } from "../remesh/surface.js";
import { type CurvedDraft, onCurve } from "./curve-draft.js";

/** Where an interpolant is furthest off: between the nodes of the edges, and inside the triangles of nodes. */
function samplePoints(order: number): number[][] {
  const points: number[][] = [];
  for (let i = 0; i < order; i++) {
    // In the outer intervals the error peaks nearer to the corner.
    const t = (i + 0.5 + (order === 1 ? 0 : i === 0 ? -0.12 : i === order - 1 ? 0.12 : 0)) / order;
    points.push([t, 0], [1 - t, t], [0, 1 - t]);
  }
  for (const [i, j] of lagrangeBasis("triangle", order).lattice) {
    for (const third of [1, 2])
      if (i + j + third <= order) points.push([(i + third / 3) / order, (j + third / 3) / order]);
  }
  return points;
}

/** For each element: the largest distance of its samples from the surface, or from the curve that they follow. */
export function estimateDistances(draft: Draft, { grid, triangles }: Omit<CurvedDraft, "curveNodes">): Float64Array {
  const { mesh, surface } = draft;
  const basis = lagrangeBasis("triangle", grid.order as number);
  const samples = samplePoints(basis.order);
  const nodes = new Float64Array(3 * basis.size);
  const positions = new Float64Array(3 * samples.length);
  return Float64Array.from(triangles, (t, e) => {
    grid.nodePositions(e, basis, nodes);
    basis.resample(nodes, 3, samples, positions);
    const corners = mesh.cornersOf(t);
    const width = edgeLength(mesh, corners[0], corners[1]);
    const up = normalOf(mesh, t);
    let largest = 0;
    samples.forEach((_, q) => {
      const x = [positions[3 * q], positions[3 * q + 1], positions[3 * q + 2]];
      const y = surface.project(x, mesh.patches[t], up) ?? surface.closest(x, mesh.patches[t], up);
      largest = Math.max(largest, y ? Math.min(distance(x, y), width) : width);
      if (q >= 3 * basis.order) return;
      const [a, b] = [corners[q % 3], corners[(q + 1) % 3]];
      const target = onCurve(draft, a, b, samples[q - (q % 3)][0]);
      if (!target) return;
      // An offset along the curve is no distance from it.
      const gap = target.map((c, i) => c - x[i]);
      const chord = mesh.point(b).map((c, i) => c - mesh.points[3 * a + i]);
      largest = Math.max(
        largest,
        Math.sqrt(Math.max(0, dot(gap, gap) - dot(gap, chord) ** 2 / dot(chord, chord))) || 0,
      );
    });
    return largest;
  });
}
