import type { Geometry } from "../geometry.js";
import { controlNet } from "./control-net.js";
import { lagrangeElement } from "./lagrange-element.js";

/**
 * A box that provably contains a Lagrange element: that of its Bezier control points, widened by their rounding.
 * @throws CurvedError for an exact geometry that is not affine.
 */
export function boundingBox(geometry: Geometry): { min: number[]; max: number[] } {
  const { basis, nodes, worldDimension } = lagrangeElement(geometry);
  const net = controlNet(basis);
  const box = { min: [] as number[], max: [] as number[] };
  for (let c = 0; c < worldDimension; c++) {
    const points = net.load(nodes, worldDimension, c);
    let low = 0;
    let high = 0;
    for (let n = 0; n < points.length; n++) {
      low = Math.min(low, points[n]);
      high = Math.max(high, points[n]);
    }
    const margin = net.error + 4 * Number.EPSILON * (Math.abs(nodes[c]) + high - low);
    box.min.push(nodes[c] + low - margin);
    box.max.push(nodes[c] + high + margin);
  }
  return box;
}
