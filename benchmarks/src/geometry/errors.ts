import type { Surface } from "@curved/functions";
import { distance, quadratureRule } from "@curved/geometry";
import { CurvedGrid, type Grid, gridWidth } from "@curved/grid";

export const QUANTITIES = ["position", "normal", "curvature"] as const;
export type Quantity = (typeof QUANTITIES)[number];

export const NORMS = ["l2", "max"] as const;
export type Norms = Record<(typeof NORMS)[number], number>;

export interface GeometryErrors extends Record<Quantity, Norms> {
  elements: number;
  h: number;
}

/**
 * The errors of the interpolant X^k of a projection X over a flat grid: X - X^k at the same point of that grid, and
 * the normal and mean curvature against those at the closest point. The maxima are over the quadrature points.
 */
export function geometryErrors(flat: Grid, surface: Surface, order: number): GeometryErrors {
  const grid = new CurvedGrid(flat, surface, { order });
  const [position, normal, curvature] = QUANTITIES.map(() => ({ l2: 0, max: 0 }));
  const add = (norms: Norms, error: number, dx: number): void => {
    norms.l2 += error * error * dx;
    norms.max = Math.max(norms.max, error);
  };
  for (let e = 0; e < grid.size(); e++) {
    const geometry = grid.elementGeometry(e);
    const reference = flat.elementGeometry(e);
    for (const { position: local, weight } of quadratureRule(geometry.type, 2 * order + 2)) {
      const x = geometry.global(local);
      const dx = weight * geometry.integrationElement(local);
      add(position, distance(x, surface.evaluate(reference.global(local))), dx);
      add(normal, distance(geometry.normal(local), surface.normal(x)), dx);
      add(curvature, Math.abs(geometry.meanCurvature(local) - surface.meanCurvature(x)), dx);
    }
  }
  for (const norms of [position, normal, curvature]) norms.l2 = Math.sqrt(norms.l2);
  return { elements: grid.size(), h: gridWidth(grid), position, normal, curvature };
}
