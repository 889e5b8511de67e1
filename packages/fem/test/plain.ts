// A plain implementation of assembly, point by point through the geometry interface, to test the kernels against.
import { dot, quadratureRule } from "@curved/geometry";
import { localFunction } from "@curved/grid";

/** The basis functions of an element at a local point: `value[c]` and `gradient[c][i]` of each, with its index. */
function shapeFunctions(space, element, geometry, local) {
  const basis = space.basis(element.index);
  const inverse = geometry.jacobianInverseTransposed(local);
  const [values, gradients] = [basis.values(local), basis.gradients(local)];
  const components = Array.from({ length: space.components }, (_, c) => c);
  return Array.from(space.elementNodes(element.index)).flatMap((node: number, n) =>
    components.map((own) => ({
      index: node * space.components + own,
      value: components.map((c) => (c === own ? values[n] : 0)),
      gradient: components.map((c) => inverse.map((row) => (c === own ? dot(row, gradients[n]) : 0))),
    })),
  );
}

/** Calls `visit(functions, point, weight)` at each quadrature point of the elements, or of the boundary. */
function eachPoint(space, degree, boundary, visit) {
  for (const element of space.grid.elements()) {
    const geometry = element.geometry();
    const at = (local, outerNormal?) => ({
      geometry,
      local,
      outerNormal,
      x: geometry.global(local),
      of: (f) => localFunction(f, element).evaluate(local),
    });
    if (!boundary) {
      for (const { position, weight } of quadratureRule(element.type, degree)) {
        visit(
          shapeFunctions(space, element, geometry, position),
          at(position),
          weight * geometry.integrationElement(position),
        );
      }
      continue;
    }
    for (const face of element.intersections()) {
      for (const { position, weight } of face.boundary ? quadratureRule(face.type, degree) : []) {
        const local = face.geometryInInside().global(position);
        visit(
          shapeFunctions(space, element, geometry, local),
          at(local, face.unitOuterNormal(position)),
          weight * face.geometry().integrationElement(position),
        );
      }
    }
  }
}

/** The dense matrix, by rows. `form(point)` returns the integrand there as a function of u and v. */
export function plainMatrix(space, degree, form, boundary = false) {
  const matrix = Array.from({ length: space.size }, () => new Float64Array(space.size));
  eachPoint(space, degree, boundary, (functions, point, weight) => {
    const integrand = form(point);
    for (const v of functions) for (const u of functions) matrix[v.index][u.index] += weight * integrand(u, v);
  });
  return matrix;
}

export function plainVector(space, degree, form, boundary = false) {
  const vector = new Float64Array(space.size);
  eachPoint(space, degree, boundary, (functions, point, weight) => {
    for (const v of functions) vector[v.index] += weight * form(v, point);
  });
  return vector;
}

/** The largest difference, relative to the largest expected entry. */
export function gap(found, expected) {
  let [difference, scale] = [0, 0];
  for (let i = 0; i < expected.length; i++) {
    difference = Math.max(difference, Math.abs(found[i] - expected[i]));
    scale = Math.max(scale, Math.abs(expected[i]));
  }
  return difference / scale;
}

export function matrixGap(sparse, dense) {
  const x = Array.from(dense, (_, i) => Math.sin(1 + i * i));
  return Math.max(
    gap(
      sparse.multiply(x),
      dense.map((row) => dot(row, x)),
    ),
    gap(
      dense.map((_, j) => sparse.get(0, j)),
      dense[0],
    ),
  );
}
