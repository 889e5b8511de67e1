import { requireInteger } from "@curved/core";
import { EigenvalueDecomposition } from "ml-matrix";
import type { ElementType } from "./element-type.js";
import { referenceElement } from "./reference-element.js";
import { zeroMatrix } from "./small-matrix.js";
import { symmetricRules } from "./symmetric-rules.js";

export interface QuadraturePoint {
  readonly position: readonly number[];
  readonly weight: number;
}

/** Points inside a reference element, with positive weights that add up to its volume. */
export type QuadratureRule = readonly QuadraturePoint[];

/** The n-point Gauss rule on [0, 1] for the weight (1 - t)^α, from the eigenvectors of the Jacobi matrix. */
function gaussJacobi(n: number, alpha: number): [t: number, weight: number][] {
  const jacobi = zeroMatrix(n, n);
  for (let i = 0; i < n; i++) {
    const s = 2 * i + alpha;
    jacobi[i][i] = alpha === 0 ? 0 : -(alpha * alpha) / (s * (s + 2));
    if (i > 0) jacobi[i][i - 1] = jacobi[i - 1][i] = (2 * i * (i + alpha)) / (s * Math.sqrt(s * s - 1));
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi, { assumeSymmetric: true });
  return realEigenvalues.map((x, i) => [(1 + x) / 2, eigenvectorMatrix.get(0, i) ** 2 / (alpha + 1)]);
}

/** A rule on the base times a Gauss rule in the last coordinate. In a cone the base shrinks by 1 - t. */
function productRule(type: ElementType, degree: number): QuadratureRule {
  const element = referenceElement(type);
  const { dimension, corners } = element;
  if (dimension === 0) return [{ position: [], weight: 1 }];
  const cone = corners.filter((x) => x[dimension - 1] === 1).length === 1;
  const base = element.subEntities(1).find((face) => face.corners.every((c) => corners[c][dimension - 1] === 0));
  return gaussJacobi(Math.floor(degree / 2) + 1, cone ? dimension - 1 : 0).flatMap(([t, w]) =>
    quadratureRule(base?.type as ElementType, degree).map(({ position, weight }) => ({
      position: [...position.map((c) => (cone ? c * (1 - t) : c)), t],
      weight: weight * w,
    })),
  );
}

function distinctPermutations(values: number[]): number[][] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) =>
    distinctPermutations(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

/** The symmetric rule of the least sufficient degree, if it has no more points than the product rule. */
function smallestRule(type: ElementType, degree: number): QuadratureRule {
  const product = productRule(type, degree);
  const [, orbits = []] = Object.entries(symmetricRules[type] ?? {}).find(([exact]) => Number(exact) >= degree) ?? [];
  const symmetric = orbits.flatMap(([share, ...barycentric]) =>
    distinctPermutations(barycentric).map((point) => ({
      position: point.slice(1),
      weight: share * referenceElement(type).volume,
    })),
  );
  return symmetric.length > 0 && symmetric.length <= product.length ? symmetric : product;
}

const cache = new Map<ElementType, QuadratureRule[]>();

/**
 * A rule that is exact for polynomials up to `degree`: in each coordinate on cubes, and for the functions of
 * `lagrangeBasis(type, degree)` on every shape. Rules are shared, so do not change them.
 */
export function quadratureRule(type: ElementType, degree: number): QuadratureRule {
  const rules = cache.get(type) ?? [];
  if (!rules[degree]) {
    requireInteger("The degree of a quadrature rule", degree, 0);
    rules[degree] = smallestRule(type, degree);
    cache.set(type, rules);
  }
  return rules[degree];
}
