import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import type { Geometry } from "./geometry.js";
import type { Point } from "./mapping.js";
import { subEntityGeometry } from "./parametrized-geometry.js";
import { quadratureRule } from "./quadrature.js";
import { referenceElement } from "./reference-element.js";
import { distance, dot, norm, spannedMeasure } from "./small-matrix.js";

export interface CheckGeometryOptions {
  /** The allowed error, relative to the element's size. Default 1e-6, which difference quotients reach. */
  tolerance?: number;
  /** The geometry of each sub-entity, and its local geometry if that is not `subEntityGeometry`. */
  subEntity?: (codim: number, index: number) => { geometry: Geometry; localGeometry?: Geometry };
}

const STEP = 1e-3;

/** ∂f/∂ξᵢ by central differences of fourth order. */
function difference(f: (x: number[]) => number[], at: readonly number[], i: number): number[] {
  const [a, b, c, d] = [-2, -1, 1, 2].map((s) => f(at.with(i, at[i] + s * STEP)));
  return a.map((_, n) => (8 * (c[n] - b[n]) - (d[n] - a[n])) / (12 * STEP));
}

/**
 * Tests that the methods of a geometry agree with each other: `local(global(x)) = x`, derivatives against
 * differences, the pseudo-inverse, the normal, the volume, and sub-entities against the element.
 * @throws CurvedError with the code NOT_CONFORMING, naming the first property that fails and where.
 */
export function checkGeometry(geometry: Geometry, options: CheckGeometryOptions = {}): void {
  warnOfUnknownOptions("checkGeometry", options, ["tolerance", "subEntity"]);
  const { type, dimension, worldDimension } = geometry;
  const element = referenceElement(type);
  const center = geometry.center();
  const size = Math.max(...geometry.jacobianTransposed(element.center).map(norm), 0) || norm(center) || 1;
  // Far from the origin, differences of coordinates have fewer digits.
  const tolerance = (options.tolerance ?? 1e-6) + (16 * Number.EPSILON * norm(center)) / (size * STEP);
  const expect = (property: string, at: Point, found: Point, wanted: Point, scale: number): void => {
    if (found.length === wanted.length && distance(found, wanted) <= tolerance * scale) return;
    const values = `${formatPoint(found)} is not ${formatPoint(wanted)}`;
    throw new CurvedError("NOT_CONFORMING", `In ${geometry.name}, ${property} at local ${formatPoint(at)}: ${values}`);
  };

  expect("center departs from global", element.center, center, geometry.global(element.center), size);
  element.corners.forEach((at, i) => {
    expect("corner departs from global", at, geometry.corner(i), geometry.global(at), size);
  });
  for (const { position: at } of quadratureRule(type, 3)) {
    const tangents = geometry.jacobianTransposed(at);
    const dual = geometry.jacobianInverse(at);
    const hessian = geometry.hasHessian ? geometry.hessian(at) : undefined;
    tangents.forEach((tangent, i) => {
      const slope = difference((x) => geometry.global(x), at, i);
      expect("jacobianTransposed departs from the differences of global", at, tangent, slope, size);
      const products = dual.map((d) => dot(d, tangent));
      const unit = at.map((_, j) => Number(i === j));
      expect("jacobianInverse is no inverse", at, products, unit, 1);
      const column = geometry.jacobianInverseTransposed(at).map((row) => row[i]);
      expect("jacobianInverseTransposed departs from jacobianInverse", at, column, dual[i], norm(dual[i]));
      if (geometry.affine) {
        expect("an affine Jacobian varies", at, tangent, geometry.jacobianTransposed(element.center)[i], size);
      }
      if (hessian) {
        const second = hessian.flatMap((h) => h[i]);
        const bend = difference((x) => geometry.jacobian(x).flat(), at, i);
        expect("hessian departs from the differences of the Jacobian", at, second, bend, size + norm(second));
      }
    });
    const measure = spannedMeasure(tangents);
    expect("integrationElement departs from the Jacobian", at, [geometry.integrationElement(at)], [measure], measure);
    expect("local does not invert global", at, geometry.local(geometry.global(at)), at, 1);
    if (worldDimension === dimension + 1) {
      const n = geometry.normal(at);
      const products = [norm(n) - 1, ...tangents.map((t) => dot(n, t) / norm(t))];
      expect("normal is not the unit normal", at, products, [0, ...at.map(() => 0)], 1);
    }
  }
  const volume = quadratureRule(type, 20).reduce((s, q) => s + q.weight * geometry.integrationElement(q.position), 0);
  expect("volume is not the integral of integrationElement", element.center, [geometry.volume()], [volume], volume);

  for (let codim = 1; codim <= dimension && options.subEntity; codim++) {
    for (let index = 0; index < element.subEntities(codim).length; index++) {
      const { geometry: part, localGeometry = subEntityGeometry(type, codim, index) } = options.subEntity(codim, index);
      checkGeometry(part, { tolerance });
      for (const { position } of quadratureRule(part.type, 3)) {
        const at = localGeometry.global(position);
        expect(
          `sub-entity ${index} of codimension ${codim} is apart`,
          at,
          part.global(position),
          geometry.global(at),
          size,
        );
      }
    }
  }
}
