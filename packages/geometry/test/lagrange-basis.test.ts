import { lagrangeBasis, quadratureRule, referenceElement, subEntityGeometry } from "@curved/geometry";
import { describe, expect, test } from "vitest";
import { expectClose, expectError, shapes } from "./support.js";

const sizes = {
  line: (k) => k + 1,
  triangle: (k) => ((k + 1) * (k + 2)) / 2,
  quadrilateral: (k) => (k + 1) ** 2,
  tetrahedron: (k) => ((k + 1) * (k + 2) * (k + 3)) / 6,
  hexahedron: (k) => (k + 1) ** 3,
  prism: (k) => ((k + 1) ** 2 * (k + 2)) / 2,
  pyramid: (k) => ((k + 1) * (k + 2) * (2 * k + 3)) / 6,
};

describe.each(shapes)("%s", (type) => {
  test.each([1, 2, 3, 6, 10])("order %i is nodal, and reproduces a polynomial with its derivatives", (k) => {
    const basis = lagrangeBasis(type, k);
    expect(basis.size).toBe(sizes[type](k));
    basis.nodes.forEach((node, n) => {
      if (n % Math.ceil(basis.size / 150) !== 0 && n !== basis.size - 1) return;
      expectClose(
        basis.values(node),
        basis.nodes.map((_, m) => Number(m === n)),
        1e-11,
      );
    });
    const a = [0.7, -0.4, 0.5].slice(0, basis.dimension);
    const s = (x) => x.reduce((sum, c, i) => sum + a[i] * c, 0.45);
    const f = basis.interpolant(basis.nodes.map((x) => s(x) ** k));
    for (const { position: x } of quadratureRule(type, 4)) {
      expectClose(f.evaluate(x), [s(x) ** k], 1e-12);
      expectClose(
        f.jacobian(x),
        a.map((ai) => k * ai * s(x) ** (k - 1)),
        1e-10,
      );
      expectClose(
        f.hessian(x),
        a.map((ai) => a.map((aj) => k * (k - 1) * ai * aj * s(x) ** (k - 2))),
        1e-8,
      );
    }
  });

  test.each([1, 2, 5])("order %i has the faces' own bases as its traces", (k) => {
    const basis = lagrangeBasis(type, k);
    referenceElement(type)
      .subEntities(1)
      .forEach((face, f) => {
        const local = subEntityGeometry(type, 1, f);
        const faceBasis = lagrangeBasis(face.type, k);
        const x = [0.23, 0.41].slice(0, faceBasis.dimension);
        const wanted = basis.nodes.map(() => 0);
        faceBasis.values(x).forEach((value, n) => {
          wanted[basis.indexOf(local.global(faceBasis.nodes[n]).map((c) => Math.round(c * k) + 0))] = value;
        });
        expectClose(basis.values(local.global(x)), wanted);
      });
  });

  test("tables hold the point-wise values", () => {
    const basis = lagrangeBasis(type, 3);
    const rule = quadratureRule(type, 2);
    const { values, gradients, hessians } = basis.tabulate(rule, 2);
    const axes = [0, 1, 2].slice(0, basis.dimension);
    expectClose(
      values,
      rule.map((q) => basis.values(q.position)),
      0,
    );
    expectClose(
      gradients,
      rule.map((q) => axes.map((i) => basis.gradients(q.position).map((g) => g[i]))),
      0,
    );
    expectClose(
      hessians,
      rule.map((q) => axes.map((i) => axes.map((j) => basis.hessians(q.position).map((h) => h[i][j])))),
      0,
    );
  });
});

test("a pyramid's gradient at the apex is finite, and exact for linear functions", () => {
  for (const k of [1, 2, 4]) {
    const basis = lagrangeBasis("pyramid", k);
    const f = basis.interpolant(basis.nodes.map(([x, y, z]) => 1 + 2 * x - 3 * y + 5 * z));
    expectClose(f.jacobian([0, 0, 1]), [2, -3, 5], 1e-10);
  }
});

test("an order of 0 and a point of another dimension are refused", () => {
  expectError(() => lagrangeBasis("triangle", 0), "INVALID_ARGUMENT", /order of a triangle.*not 0/);
  expectError(() => lagrangeBasis("triangle", 1.5), "INVALID_ARGUMENT", /not 1.5/);
  expectError(() => lagrangeBasis("triangle", 2).values([0, 0, 0]), "DIMENSION_MISMATCH", /2 local coordinates, not 3/);
});
