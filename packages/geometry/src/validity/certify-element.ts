import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import type { Geometry } from "../geometry.js";
import type { ParametrizedGeometry } from "../parametrized-geometry.js";
import { referenceElement } from "../reference-element.js";
import { collapse } from "./control-net.js";
import { certifyFlatSimplex } from "./flat-simplex.js";
import { type JacobianPolynomial, jacobianPolynomial } from "./jacobian-polynomial.js";
import { lagrangeElement } from "./lagrange-element.js";
import { type Goal, type Minimum, minimise } from "./minimise.js";
import {
  along,
  greatestLength,
  LENGTH,
  length,
  meanDirection,
  NEGATIVE,
  NEGATIVE_LENGTH,
  unfolded,
  VALUE,
} from "./objectives.js";
import { certifyQuadraticTriangle } from "./quadratic-triangle.js";

export type Validity = "valid" | "invalid" | "undecided";

export interface CertifyOptions {
  /** How close the bounds come to the true extremes, as a share of the largest value. Default 1e-3. */
  tolerance?: number;
  /** The most halvings that are spent on one bound. Default 2000. */
  maxSubdivisions?: number;
}

export interface ElementCertificate {
  status: Validity;
  /** Proven bounds of det J; on a curve or surface of the integration element, and `lower` is negative at a fold. */
  lower: number;
  upper: number;
  /** min J / max |J| by these bounds: 1 if affine, positive if valid, and never below -1. */
  scaledJacobian: number;
  /** If invalid: local coordinates at which the Jacobian vanishes, has the wrong sign, or is folded over. */
  witness?: number[];
}

/** A backward normal or tangent is a fold where it is shorter than this share of its mean length, and else a bend. */
const FOLD = 1 / 3;

/** A value within its rounding error of 0 is 0 if that error is below this share of its terms, and else unknown. */
const SHARP = 1e-8;

/** The minimum whose sign is the verdict, and the bounds, still without their rounding error. */
interface Bounds {
  decisive: Minimum;
  lower: number;
  upper: number;
}

function determinantBounds({ space, values }: JacobianPolynomial, goal: Goal, mirrored: boolean): Bounds {
  const decisive = minimise(space, values, mirrored ? NEGATIVE : VALUE, goal);
  const gapOnly = { gap: goal.gap, threshold: Infinity, maxSubdivisions: goal.maxSubdivisions };
  const opposite = minimise(space, values, mirrored ? VALUE : NEGATIVE, gapOnly).lower;
  return { decisive, lower: mirrored ? opposite : decisive.lower, upper: mirrored ? -decisive.lower : -opposite };
}

function lengthBounds({ space, values }: JacobianPolynomial, goal: Goal, element: ParametrizedGeometry): Bounds {
  const direction = meanDirection(values, space.size);
  const forward = along(direction);
  const { gap, threshold, maxSubdivisions } = goal;
  const signOnly = { gap: Infinity, threshold, maxSubdivisions };
  const gapOnly = { gap, threshold: Infinity, maxSubdivisions };
  let decisive = minimise(space, values, forward, signOnly);
  if (!(decisive.lower > goal.threshold)) {
    const mean = element.volume(2 * element.order + 4) / referenceElement(element.type).volume;
    decisive = minimise(space, values, unfolded(direction, FOLD * mean), signOnly);
  }
  const upper = -minimise(space, values, NEGATIVE_LENGTH, gapOnly).lower;
  if (!(decisive.lower > goal.threshold))
    return { decisive, lower: minimise(space, values, forward, gapOnly).lower, upper };
  return { decisive, lower: Math.max(decisive.lower, minimise(space, values, LENGTH, gapOnly).lower), upper };
}

/** The scale for the tolerance: the largest size at a corner or, if all are 0, of a coefficient. */
function attainedSize({ space, values }: JacobianPolynomial): number {
  let size = 0;
  for (let c = 0; c < space.corners.length; c++)
    size = Math.max(size, length(values, space.size, space.corners[c].index));
  return size || greatestLength(values, space.size);
}

/**
 * Proves that a Lagrange element is valid, or finds a point where it is not, from the Bernstein coefficients of its
 * Jacobian. An element that fills its space needs det J > 0 everywhere, or with `mirrored` det J < 0. On a curve or
 * surface the tangent or normal must neither vanish nor fold over.
 * @throws CurvedError for an exact geometry that is not affine.
 */
export function certifyElement(
  geometry: Geometry,
  options: CertifyOptions & { mirrored?: boolean } = {},
): ElementCertificate {
  warnOfUnknownOptions("certifyElement", options, ["tolerance", "maxSubdivisions", "mirrored"]);
  const { tolerance = 1e-3, maxSubdivisions = 2000 } = options;
  if (!(tolerance > 0)) throw new CurvedError("INVALID_ARGUMENT", `The tolerance must be positive, not ${tolerance}`);
  requireInteger("The option maxSubdivisions", maxSubdivisions, 0);
  if (geometry.dimension === 0) return { status: "valid", lower: 1, upper: 1, scaledJacobian: 1 };
  const element = lagrangeElement(geometry);
  const mirrored = options.mirrored === true;
  return (
    certifyFlatSimplex(element, mirrored) ??
    certifyQuadraticTriangle(element, mirrored) ??
    certifyPolynomial(element, mirrored, tolerance, maxSubdivisions)
  );
}

function certifyPolynomial(
  element: ParametrizedGeometry,
  mayMirror: boolean,
  tolerance: number,
  maxSubdivisions: number,
): ElementCertificate {
  const polynomial = jacobianPolynomial(element.basis, element.nodes);
  const { error, magnitude, components } = polynomial;
  const size = attainedSize(polynomial);
  if (!Number.isFinite(error + size)) throw new CurvedError("NOT_FINITE", `The Jacobian of ${element.name} overflows`);
  const goal = { gap: Math.max(size === 0 ? 0 : tolerance * size, error), threshold: error, maxSubdivisions };
  const mirrored = components === 1 && mayMirror;
  const bounds =
    components === 1 ? determinantBounds(polynomial, goal, mirrored) : lengthBounds(polynomial, goal, element);
  const lower = bounds.lower - error;
  const upper = bounds.upper + error;
  const scaledJacobian = (mirrored ? -upper : lower) / Math.max(-lower, upper) || 0;
  const { decisive } = bounds;
  if (decisive.lower > error) return { status: "valid", lower, upper, scaledJacobian };
  if (decisive.attained > (error <= SHARP * magnitude ? error : -error)) {
    return { status: "undecided", lower, upper, scaledJacobian };
  }
  const point = decisive.point.slice(0, element.dimension);
  // At a pyramid's apex the Jacobian depends on the direction, which a point just below it keeps.
  const witness = element.type === "pyramid" ? collapse(point.with(2, Math.min(point[2], 1 - 2 ** -30))) : point;
  return { status: "invalid", lower, upper, scaledJacobian, witness };
}
