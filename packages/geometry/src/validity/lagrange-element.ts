import { CurvedError } from "@curved/core";
import type { Geometry } from "../geometry.js";
import { ParametrizedGeometry } from "../parametrized-geometry.js";

/** The geometry as a Lagrange element. No finite number of values bounds any other mapping. */
export function lagrangeElement(geometry: Geometry): ParametrizedGeometry {
  if (geometry instanceof ParametrizedGeometry) return geometry;
  const { type, name } = geometry;
  if (geometry.affine) return new ParametrizedGeometry(type, 1, geometry.corners(), { name });
  const message = `The mapping of ${name} is exact, and only polynomials have proven bounds: interpolate it with an order`;
  throw new CurvedError("UNSUPPORTED", message);
}
