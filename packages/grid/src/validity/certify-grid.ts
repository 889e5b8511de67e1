import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import {
  type CertifyOptions,
  certifyElement,
  type ElementCertificate,
  type Geometry,
  referenceElement,
  type Validity,
} from "@curved/geometry";
import type { Grid } from "../grid.js";
import { cellFolds } from "./cell-folds.js";
import type { FoldFinder } from "./folds.js";
import { lagrangeElements } from "./lagrange-elements.js";
import { sheetFolds } from "./sheet-folds.js";

export interface InvalidElement {
  element: number;
  /**
   * - tangled: its Jacobian vanishes, changes sign or folds over inside it.
   * - singular: its Jacobian vanishes somewhere, but has no wrong sign: a collapsed or quarter-point element.
   * - folded: it is regular, but lies on a neighbour.
   * - mirrored: it is a regular solid whose corners are numbered left-handedly, which `grid.oriented()` mends.
   */
  reason: "tangled" | "singular" | "folded" | "mirrored";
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

function reasonFor({ status, lower, upper }: ElementCertificate, folded: boolean): InvalidElement["reason"] {
  if (status === "invalid" && !(lower > 0 || upper < 0)) return "tangled";
  if (folded) return "folded";
  return upper < 0 ? "mirrored" : "tangled";
}

/** A Jacobian that is negative by less than this share of its largest value is zero, to a file's digits. */
const VANISHING = 1e-5;

function isSingular(
  geometry: Geometry,
  { scaledJacobian }: ElementCertificate,
  mirrored: boolean,
  tolerance = 1e-3,
): boolean {
  if (scaledJacobian < -2 * tolerance - VANISHING) return false;
  const sharp = certifyElement(geometry, { tolerance: VANISHING / 2, mirrored });
  return sharp.scaledJacobian > -VANISHING && (mirrored ? sharp.lower < 0 : sharp.upper > 0);
}

function foldFinder(grid: Grid): FoldFinder {
  if (grid.dimension === grid.worldDimension) return cellFolds(grid.topology);
  if (grid.dimension === 1 || grid.dimension === 2) return sheetFolds(grid);
  return { observe: () => {}, finish: () => ({ folded: new Uint8Array(grid.size()) }) };
}

/**
 * Certifies every element, and finds neighbours that lie on each other. Solids need det J > 0. In a plane or on a
 * line an element may be clockwise, as Gmsh makes whole surfaces, if that is only its numbering.
 * @throws CurvedError for an exact grid: certify `grid.withOrder(k)`.
 */
export function certifyGrid(grid: Grid, options: CertifyOptions = {}): GridCertificate {
  warnOfUnknownOptions("certifyGrid", options, ["tolerance", "maxSubdivisions"]);
  if (grid.order === undefined) {
    const message = "The grid is exact, and only polynomials have proven bounds: certify grid.withOrder(k)";
    throw new CurvedError("UNSUPPORTED", message);
  }
  const { tolerance, maxSubdivisions } = options;
  const [plain, reversed] = [false, true].map((mirrored) => ({ tolerance, maxSubdivisions, mirrored }));
  const [lower, upper, scaledJacobians] = [0, 1, 2].map(() => new Float64Array(grid.size()));
  const geometryOf = lagrangeElements(grid, grid.order);
  const mayMirror = grid.dimension === grid.worldDimension && grid.dimension < 3;
  const mirrored = new Uint8Array(grid.size());
  const unproven = new Map<number, ElementCertificate>();
  const certify = (element: number, geometry: Geometry): ElementCertificate => {
    const certificate = certifyElement(geometry, mirrored[element] ? reversed : plain);
    lower[element] = certificate.lower;
    upper[element] = certificate.upper;
    scaledJacobians[element] = certificate.scaledJacobian;
    if (certificate.status !== "valid") unproven.set(element, certificate);
    return certificate;
  };
  // Each element is taken to turn like the one before, until its neighbours are known.
  const finder = foldFinder(grid);
  for (let element = 0; element < lower.length; element++) {
    if (mayMirror && element > 0) mirrored[element] = Number(lower[element - 1] + upper[element - 1] < 0);
    const geometry = geometryOf(element);
    finder.observe(element, geometry, certify(element, geometry));
  }
  const { folded, signs } = finder.finish();
  const invalid: InvalidElement[] = [];
  const undecided: number[] = [];
  let worst = 0;
  for (let element = 0; element < lower.length; element++) {
    const isMirrored = Number(mayMirror && signs !== undefined && signs[element] < 0);
    if (isMirrored !== mirrored[element] || folded[element]) {
      mirrored[element] = isMirrored;
      unproven.set(element, certify(element, geometryOf(element)));
    }
    const certificate = scaledJacobians[element] > 0 && !folded[element] ? undefined : unproven.get(element);
    if (certificate && (certificate.status === "invalid" || folded[element])) {
      const geometry = geometryOf(element);
      const witness = certificate.witness ?? [...referenceElement(geometry.type).center];
      const fault = reasonFor(certificate, folded[element] === 1);
      const reason =
        fault === "tangled" && isSingular(geometry, certificate, isMirrored === 1, tolerance) ? "singular" : fault;
      invalid.push({ element, reason, witness, position: geometry.global(witness) });
      // So that a plot of the quality shows a fold, too.
      scaledJacobians[element] = -Math.abs(certificate.scaledJacobian);
    } else if (certificate?.status === "undecided") undecided.push(element);
    if (scaledJacobians[element] < scaledJacobians[worst]) worst = element;
  }
  const status = invalid.length > 0 ? "invalid" : undecided.length > 0 ? "undecided" : "valid";
  const lowest = { element: worst, scaledJacobian: scaledJacobians[worst] };
  return { status, invalid, undecided, lower, upper, scaledJacobians, worst: lowest };
}
