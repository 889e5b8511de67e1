import { lagrangeBasis, ParametrizedGeometry } from "@curved/geometry";
import type { Grid } from "../grid.js";

/** A function that gives an element's interpolant of an order. Each result is good until the next call. */
export function lagrangeElements(grid: Grid, order: number): (element: number) => ParametrizedGeometry {
  const { topology, worldDimension } = grid;
  const geometries: ParametrizedGeometry[] = [];
  return (element) => {
    const code = topology.types[element];
    if (!geometries[code]) {
      const { type, size } = lagrangeBasis(topology.elementType(element), order);
      geometries[code] = new ParametrizedGeometry(type, order, new Float64Array(size * worldDimension));
    }
    grid.nodePositions(element, geometries[code].basis, geometries[code].nodes);
    return geometries[code];
  };
}
