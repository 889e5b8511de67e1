import { DiscreteGridViewFunction, LagrangeSpace } from "@curved/functions";
import { distance, lagrangeBasis } from "@curved/geometry";
import { CurvedGrid } from "@curved/grid";
import { between, edgeLength, normalOf } from "../mesh/shape.js";
import { toGrid } from "../mesh/to-grid.js";
import { alongSegment, type Draft } from "../remesh/surface.js";

/** A draft with Lagrange nodes on its surface. */
export interface CurvedDraft {
  grid: CurvedGrid;
  /** The triangle of the mesh for each element. */
  triangles: number[];
  /** The nodes on boundaries and sharp edges. */
  curveNodes: Set<number>;
}

/** The curve's point for the point a share `t` along the segment from `a` to `b`. */
export function onCurve({ mesh, surface }: Draft, a: number, b: number, t: number): number[] | undefined {
  const segment = mesh.segment(a, b);
  if (!segment) return undefined;
  const near = alongSegment(surface, segment, a, t);
  // The polyline's kinks would cost a smooth curve its order.
  return surface.smooth ? surface.snap(between(mesh, a, b, t), near) : near;
}

/**
 * The flat point with barycentric coordinates λ, moved along with the edges that follow curves: an edge that is
 * displaced by d(t) adds d(t) λₐλ_b / (t(1 - t)) at t = (1 + λ_b - λₐ)/2, which is zero on the other edges.
 */
function blended(draft: Draft, corners: number[], lambda: number[]): number[] {
  const { mesh } = draft;
  const [p, q, r] = corners.map((v) => mesh.point(v));
  const x = p.map((c, i) => c + lambda[1] * (q[i] - c) + lambda[2] * (r[i] - c));
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const t = (1 + lambda[j] - lambda[i]) / 2;
    const target = lambda[i] * lambda[j] > 0 && onCurve(draft, corners[i], corners[j], t);
    if (!target) continue;
    const chord = between(mesh, corners[i], corners[j], t);
    for (let c = 0; c < 3; c++) x[c] += ((target[c] - chord[c]) * lambda[i] * lambda[j]) / (t * (1 - t));
  }
  return x;
}

/** Puts the nodes of curves on those curves, and the others at the closest points of their patches. */
export function curveDraft(draft: Draft, order: number): CurvedDraft {
  const { mesh, surface } = draft;
  const triangles = mesh.triangles();
  const referenceGrid = toGrid(mesh, triangles);
  const space = new LagrangeSpace(referenceGrid, { order, components: 3 });
  const nodes = new DiscreteGridViewFunction(space);
  const lambdas = lagrangeBasis("triangle", order).lattice.map(([i, j]) => [order - i - j, i, j].map((c) => c / order));
  const done = new Uint8Array(space.nodeCount);
  const curveNodes = new Set<number>();
  triangles.forEach((t, e) => {
    const corners = mesh.cornersOf(t);
    const up = normalOf(mesh, t);
    const reach = Math.max(...corners.map((v) => edgeLength(mesh, v, mesh.after(t, v))));
    const position = (lambda: number[], node: number): number[] => {
      if (lambda.includes(1)) return mesh.point(corners[lambda.indexOf(1)]);
      const [i, j] = [1, 2].map((step) => (lambda.indexOf(0) + step) % 3);
      const onEdge = lambda.includes(0) && onCurve(draft, corners[i], corners[j], lambda[j]);
      if (onEdge) {
        curveNodes.add(node);
        return onEdge;
      }
      const x = blended(draft, corners, lambda);
      const y = surface.closest(x, mesh.patches[t], up);
      // At a singular point there may be none; the estimated distance then shows it.
      return y && distance(x, y) < reach ? y : x;
    };
    space.elementNodes(e).forEach((node, n) => {
      if (!done[node]) nodes.coefficients.set(position(lambdas[n], node), 3 * node);
      done[node] = 1;
    });
  });
  return { grid: new CurvedGrid(referenceGrid, nodes), triangles, curveNodes };
}
