import { distance, lagrangeBasis } from "@curved/geometry";

export const eulerCharacteristic = (grid) => grid.size(2) - grid.size(1) + grid.size(0);

export const edgeLengths = (grid) => [...grid.entities(1)].map((edge) => distance(...edge.geometry().corners()));

/** In degrees, by the law of cosines. */
export function smallestAngle(grid) {
  let smallest = 180;
  for (const element of grid.referenceGrid.elements()) {
    const [p, q, r] = element.geometry().corners();
    const [a, b, c] = [distance(p, q), distance(q, r), distance(r, p)].sort((x, y) => x - y);
    smallest = Math.min(smallest, (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI);
  }
  return smallest;
}

export function boundaryNodes(grid) {
  const { nodes } = lagrangeBasis("line", grid.order);
  return [...grid.boundary().elements()].flatMap((edge) => nodes.map((node) => edge.geometry().global(node)));
}
