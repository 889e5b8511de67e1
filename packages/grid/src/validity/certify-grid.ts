import {
  type CertifyOptions,
  CurvedError,
  certifyElement,
  type ElementCertificate,
  referenceElement,
  type Validity,
} from "@curved/geometry";
import type { Grid } from "../grid.js";
import { findFolds } from "./folds.js";
import { lagrangeElements } from "./lagrange-elements.js";

export interface InvalidElement {
  element: number;
  /**
   * - tangled: its Jacobian vanishes, changes sign or folds over inside it.
   * - folded: it is regular, but lies on a neighbour.
   * - mirrored: it is a regular solid whose corners are numbered left-handedly, which `grid.oriented()` mends.
   */
  reason: "tangled" | "folded" | "mirrored";
  /** A point that shows it, in local and in world coordinates. */
  witness: number[];
  position: number[];
}

export interface GridCertificate {
  /** Invalid if any element is, else undecided if any is. */
  status: Validity;
  /** Ascending, as is `undecided`. */
  invalid: InvalidElement[];
  undecided: number[];
  /** For each element: the bounds and the scaled Jacobian of `certifyElement`. */
  lower: Float64Array;
  upper: Float64Array;
  scaledJacobians: Float64Array;
  /** The element with the lowest scaled Jacobian. */
  worst: { element: number; scaledJacobian: number };
}

function reasonFor(grid: Grid, certificate: ElementCertificate, folded: boolean): InvalidElement["reason"] {
  const regular = certificate.lower > 0 || certificate.upper < 0;
  if (certificate.status === "invalid" && !regular) return "tangled";
  if (folded) return "folded";
  return grid.dimension === 3 && certificate.upper < 0 ? "mirrored" : "tangled";
}

/**
 * Certifies every element, and finds neighbours that lie on each other. Solids need det J > 0. In a plane or on a
 * line an element may be clockwise, as Gmsh makes whole surfaces, if that is only its numbering.
 * @throws CurvedError for an exact grid: certify `grid.withOrder(k)`.
 */
export function certifyGrid(grid: Grid, options: CertifyOptions = {}): GridCertificate {
  if (grid.order === undefined) {
    const message = "The grid is exact, and only polynomials have proven bounds: certify grid.withOrder(k)";
    throw new CurvedError("UNSUPPORTED", message);
  }
  const { tolerance, maxSubdivisions } = options;
  const [plain, reversed] = [false, true].map((mirrored) => ({ tolerance, maxSubdivisions, mirrored }));
  const [lower, upper, scaledJacobians] = [0, 1, 2].map(() => new Float64Array(grid.size()));
  const { folded, signs } = findFolds(grid);
  const geometryOf = lagrangeElements(grid, grid.order);
  const mayMirror = signs !== undefined && grid.dimension < 3;
  const invalid: InvalidElement[] = [];
  const undecided: number[] = [];
  let worst = 0;
  for (let element = 0; element < lower.length; element++) {
    const geometry = geometryOf(element);
    const certificate = certifyElement(geometry, mayMirror && signs[element] < 0 ? reversed : plain);
    lower[element] = certificate.lower;
    upper[element] = certificate.upper;
    scaledJacobians[element] = certificate.scaledJacobian;
    if (certificate.status === "invalid" || folded[element]) {
      const reason = reasonFor(grid, certificate, folded[element] === 1);
      const witness = certificate.witness ?? [...referenceElement(geometry.type).center];
      invalid.push({ element, reason, witness, position: geometry.global(witness) });
      // So that a plot of the quality shows a fold, too.
      scaledJacobians[element] = -Math.abs(certificate.scaledJacobian);
    } else if (certificate.status === "undecided") undecided.push(element);
    if (scaledJacobians[element] < scaledJacobians[worst]) worst = element;
  }
  const status = invalid.length > 0 ? "invalid" : undecided.length > 0 ? "undecided" : "valid";
  const lowest = { element: worst, scaledJacobian: scaledJacobians[worst] };
  return { status, invalid, undecided, lower, upper, scaledJacobians, worst: lowest };
}
