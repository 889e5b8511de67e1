import { Geometry } from "./geometry.js";
import type { Mapping, Matrix, Point } from "./mapping.js";
import { dot } from "./small-matrix.js";

/** A geometry as the mapping of its local coordinates. */
export function mappingOf(f: Mapping | Geometry): Mapping {
  if (!(f instanceof Geometry)) return f;
  return {
    evaluate: (x, out) => f.global(x, out),
    jacobian: (x) => f.jacobian(x),
    hessian: f.hasHessian ? (x) => f.hessian(x) : undefined,
  };
}

/** `outer ∘ inner`, with the derivatives that the chain rule can give. */
export function compose(outer: Mapping | Geometry, inner: Geometry): Mapping {
  const f = mappingOf(outer);
  const jacobian = f.jacobian?.bind(f);
  const hessian = f.hessian?.bind(f);
  const composed: Mapping = { evaluate: (x, out) => f.evaluate(inner.global(x), out) };
  if (!jacobian) return composed;
  composed.jacobian = (x: Point): Matrix => {
    const tangents = inner.jacobianTransposed(x);
    return jacobian(inner.global(x)).map((row) => tangents.map((t) => dot(t, row)));
  };
  if (!hessian || !(inner.affine || inner.hasHessian)) return composed;
  // ∂ᵢ∂ⱼ(f∘g) = ∂ᵢg · D²f ∂ⱼg + Df ∂ᵢ∂ⱼg
  composed.hessian = (x: Point): Matrix[] => {
    const y = inner.global(x);
    const tangents = inner.jacobianTransposed(x);
    const [first, bend] = inner.affine ? [[], []] : [jacobian(y), inner.hessian(x)];
    return hessian(y).map((second, c) => {
      const images = tangents.map((t) => second.map((row) => dot(t, row)));
      return tangents.map((t, i) =>
        images.map((image, j) => bend.reduce((sum, b, a) => sum + first[c][a] * b[i][j], dot(t, image))),
      );
    });
  };
  return composed;
}
