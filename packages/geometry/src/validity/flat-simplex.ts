import type { ParametrizedGeometry } from "../parametrized-geometry.js";
import type { ElementCertificate } from "./certify-element.js";

/**
 * The certificate of a valid triangle or tetrahedron of order 1 that fills its space, whose determinant is one
 * number; undefined for any other element. The error is below 8ε times the sum of the terms' sizes.
 */
export function certifyFlatSimplex(element: ParametrizedGeometry, mirrored: boolean): ElementCertificate | undefined {
  const { nodes: x, dimension } = element;
  let value: number;
  let terms: number;
  // No other element has so few coordinates.
  if (dimension === 2 && x.length === 6) {
    const left = (x[2] - x[0]) * (x[5] - x[1]);
    const right = (x[3] - x[1]) * (x[4] - x[0]);
    value = left - right;
    terms = Math.abs(left) + Math.abs(right);
  } else if (dimension === 3 && x.length === 12) {
    value = 0;
    terms = 0;
    for (let a = 0, b = 1, c = 2; a < 3; a++, b = c, c = a - 1) {
      const left = (x[3 + a] - x[a]) * (x[6 + b] - x[b]) * (x[9 + c] - x[c]);
      const right = (x[3 + a] - x[a]) * (x[6 + c] - x[c]) * (x[9 + b] - x[b]);
      value += left - right;
      terms += Math.abs(left) + Math.abs(right);
    }
  } else return undefined;
  const error = 8 * Number.EPSILON * terms;
  const size = mirrored ? -value : value;
  // The margin leaves all that is close to 0 to the general path.
  if (!(size > 1e6 * error)) return undefined;
  return {
    status: "valid",
    lower: value - error,
    upper: value + error,
    scaledJacobian: (size - error) / (size + error),
  };
}
