import { CurvedError, formatPoint, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { laplaceOfPosition, normalGradient, tangentialEigenvalues } from "./curvature.js";
import type { ElementType } from "./element-type.js";
import { invert, type LocalOptions } from "./invert.js";
import type { Matrix, Point } from "./mapping.js";
import { type QuadratureRule, quadratureRule } from "./quadrature.js";
import { referenceElement } from "./reference-element.js";
import { crossProduct, determinant, dot, dualRows, norm, spannedMeasure, transpose, zeros } from "./small-matrix.js";

/** `volume` raises the degree of its rule until two results agree to this share, or the degree reaches its limit. */
const VOLUME_TOLERANCE = 1e-11;
const VOLUME_DEGREES = [2, 6, 10, 14, 20, 28, 40];

/**
 * A map from a reference element into the world. A subclass gives `global`, `jacobianTransposed` and, for
 * curvatures, `hessian`; the rest follows. `checkGeometry` tests one.
 */
export abstract class Geometry {
  readonly type: ElementType;
  readonly dimension: number;
  readonly worldDimension: number;
  /** What error messages call it, such as "element 12 (triangle)". */
  readonly name: string;

  constructor(type: ElementType, worldDimension: number, name: string = `the ${type}`) {
    this.type = type;
    this.dimension = referenceElement(type).dimension;
    this.worldDimension = worldDimension;
    this.name = name;
    if (!(worldDimension >= this.dimension)) {
      const message = `The points of ${name} have ${worldDimension} coordinates, and need at least ${this.dimension}`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
  }

  abstract global(local: Point, out?: number[]): number[];

  /** The tangents ∂X/∂ξᵢ as rows. */
  abstract jacobianTransposed(local: Point, out?: Matrix): Matrix;

  /** `hessian(local)[c][i][j]` = ∂ᵢ∂ⱼX_c. */
  hessian(_local: Point): Matrix[] {
    const message = `The mapping of ${this.name} has no second derivatives: give it a hessian, or interpolate it with an order`;
    throw new CurvedError("NOT_DIFFERENTIABLE", message);
  }

  get hasHessian(): boolean {
    return this.hessian !== Geometry.prototype.hessian;
  }

  /** True if the Jacobian is known to be constant. */
  get affine(): boolean {
    return false;
  }

  /**
   * The local coordinates of the point of this element closest to `x`, by a damped Newton method.
   * The result may lie outside the reference element.
   * @throws ConvergenceError with the last residual, if the mapping is not invertible near `x`.
   */
  local(x: Point, options: LocalOptions = {}): number[] {
    warnOfUnknownOptions("Geometry.local", options, ["tolerance", "maxIterations", "start"]);
    if (x.length !== this.worldDimension) {
      const message = `The points of ${this.name} have ${this.worldDimension} coordinates, unlike ${formatPoint(x)}`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    if (!Number.isFinite(norm(x))) throw new CurvedError("NOT_FINITE", `${formatPoint(x)} is no point of ${this.name}`);
    return invert(this, x, options);
  }

  /** `jacobian(local)[c][i]` = ∂X_c/∂ξᵢ. */
  jacobian(local: Point, out?: Matrix): Matrix {
    return transpose(this.jacobianTransposed(local), this.worldDimension, out);
  }

  /** The pseudo-inverse (JᵀJ)⁻¹Jᵀ, whose rows are the dual tangents. */
  jacobianInverse(local: Point, out?: Matrix): Matrix {
    const dual = this.#dual(local, this.jacobianTransposed(local));
    return out ? transpose(transpose(dual, this.worldDimension), this.dimension, out) : dual;
  }

  /** J(JᵀJ)⁻¹, which turns a local gradient into the (tangential) gradient in the world. */
  jacobianInverseTransposed(local: Point, out?: Matrix): Matrix {
    return transpose(this.jacobianInverse(local), this.worldDimension, out);
  }

  /** sqrt(det JᵀJ). */
  integrationElement(local: Point): number {
    return spannedMeasure(this.jacobianTransposed(local));
  }

  /** det J with its sign, for an element that fills its space. */
  jacobianDeterminant(local: Point): number {
    this.#requireCodimension(0, "A Jacobian determinant");
    return determinant(this.jacobianTransposed(local));
  }

  /**
   * Length, area or volume, by a rule of the given degree. By default the degree rises until the result settles
   * to 11 digits; on a folded element it may not, and the result is that of degree 40.
   */
  volume(degree?: number): number {
    if (degree !== undefined || this.affine) return this.measure(quadratureRule(this.type, degree ?? 0));
    let volume = -1;
    for (const next of VOLUME_DEGREES) {
      const previous = volume;
      volume = this.measure(quadratureRule(this.type, next));
      if (Math.abs(volume - previous) <= VOLUME_TOLERANCE * volume) break;
    }
    return volume;
  }

  corner(index: number): number[] {
    const { corners } = referenceElement(this.type);
    if (!corners[index]) requireInteger(`A corner of ${this.name}`, index, 0, corners.length - 1);
    return this.global(corners[index]);
  }

  corners(): number[][] {
    return referenceElement(this.type).corners.map((x) => this.global(x));
  }

  /** The image of the reference element's centre. */
  center(): number[] {
    return this.global(referenceElement(this.type).center);
  }

  /** The unit normal of a surface (∂₀X × ∂₁X) or of a plane curve (to its right): outward if counter-clockwise. */
  normal(local: Point, out?: number[]): number[] {
    this.#requireCodimension(1, "A normal");
    const tangents = this.jacobianTransposed(local);
    const n = crossProduct(tangents);
    const length = norm(n);
    let squares = 0;
    for (const tangent of tangents) squares += dot(tangent, tangent);
    // Only a normal this short can belong to a degenerate element; #dual decides.
    if (!(length * length > 1e-20 * squares ** tangents.length)) this.#dual(local, tangents);
    const result = zeros(n.length, out);
    for (let c = 0; c < n.length; c++) result[c] = n[c] / length;
    return result;
  }

  /** The Weingarten map: the surface gradient of the normal, in world coordinates. P/R on a sphere. */
  weingarten(local: Point): Matrix {
    return normalGradient(this.normal(local), this.jacobianInverse(local), this.hessian(local));
  }

  /** Largest first; positive where the surface bends away from its normal. */
  principalCurvatures(local: Point): number[] {
    return tangentialEigenvalues(this.weingarten(local), this.jacobianTransposed(local));
  }

  /** The sum of the principal curvatures: 2/R on a sphere with its outward normal. */
  meanCurvature(local: Point): number {
    return this.weingarten(local).reduce((trace, row, i) => trace + row[i], 0);
  }

  /** The product of the principal curvatures. */
  gaussianCurvature(local: Point): number {
    return this.principalCurvatures(local).reduce((product, k) => product * k, 1);
  }

  /** ΔX, which is -Hn on a surface. It needs no normal, so it serves curves in space too. */
  curvatureVector(local: Point): number[] {
    const tangents = this.jacobianTransposed(local);
    return laplaceOfPosition(tangents, this.#dual(local, tangents), this.hessian(local));
  }

  /** The integral of 1 by a rule. */
  protected measure(rule: QuadratureRule): number {
    return rule.reduce((sum, { position, weight }) => sum + weight * this.integrationElement(position), 0);
  }

  #dual(local: Point, tangents: Matrix): Matrix {
    const dual = dualRows(tangents);
    if (dual) return dual;
    const message = `The Jacobian of ${this.name} is singular at local ${formatPoint(local)}: the element is degenerate`;
    throw new CurvedError("DEGENERATE_ELEMENT", message);
  }

  #requireCodimension(codim: number, what: string): void {
    if (this.worldDimension === this.dimension + codim) return;
    const message = `${what} of ${this.name} needs a world of dimension ${this.dimension + codim}, not ${this.worldDimension}`;
    throw new CurvedError("DIMENSION_MISMATCH", message);
  }
}
