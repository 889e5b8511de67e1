import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  cross,
  div,
  dot,
  grad,
  inner,
  outer,
  pointwise,
  SparseMatrix,
  sum,
} from "@curved/fem";
import { derivative, interpolate, LagrangeSpace } from "@curved/functions";
import { dot as product } from "@curved/geometry";
import { CurvedGrid, structuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { bent, box, facesWhere, flatGrids, sphere } from "./grids.js";
import { gap, matrixGap, plainMatrix, plainVector } from "./plain.js";

const frobenius = (a, b) => product(a.flat(), b.flat());
const apply = (m, x) => m.map((row) => product(row, x));
const laplace = (u, v) => inner(grad(u), grad(v)).plus(inner(u, v));
const plainLaplace = () => (u, v) => frobenius(u.gradient, v.gradient) + product(u.value, v.value);

const cases = Object.entries(flatGrids).flatMap(([name, grid]) => [
  [`flat ${name}`, grid],
  [`curved ${name}`, bent(grid, 2)],
  ...(grid.dimension < 3 ? [[`${name} in space`, bent(grid, 3, 3 - grid.dimension)]] : []),
]);

describe.each(cases)("the kernels agree with the plain implementation: %s", (_, grid) => {
  const space = new LagrangeSpace(grid, { order: 2 });
  const kappa = (x) => 1 + x[0] ** 2;

  test("diffusion, convection and reaction", () => {
    const matrix = assembleMatrix(
      space,
      (u, v, at) =>
        laplace(u, v)
          .times(at.value(kappa))
          .plus(dot(at.position, grad(u)).times(v)),
      { degree: 4 },
    );
    const plain = plainMatrix(
      space,
      4,
      ({ x }) =>
        (u, v) =>
          kappa(x) * plainLaplace()(u, v) + product(x, u.gradient[0]) * v.value[0],
    );
    expect(matrix.symmetric).toBe(false);
    expect(matrixGap(matrix, plain)).toBeLessThan(1e-12);
  });

  test("elasticity", () => {
    const vectors = new LagrangeSpace(grid, { order: 1, components: grid.worldDimension });
    const matrix = assembleMatrix(vectors, (u, v) => sum(div(u).times(div(v)).times(3), laplace(u, v)), { degree: 3 });
    const trace = ({ gradient }) => gradient.reduce((total, row, i) => total + row[i], 0);
    expect(matrix.symmetric).toBe(true);
    expect(
      matrixGap(
        matrix,
        plainMatrix(vectors, 3, () => (u, v) => 3 * trace(u) * trace(v) + plainLaplace()(u, v)),
      ),
    ).toBeLessThan(1e-12);
  });

  test("a load with a discrete function", () => {
    const w = interpolate(grid, (x) => Math.cos(x[0] + x[x.length - 1] ** 2), { order: 2 });
    const vector = assembleVector(space, (v, at) => laplace(at.value(w), v), { degree: 4 });
    const plain = plainVector(
      space,
      4,
      (v, { of }) => product(of(derivative(w)), v.gradient[0]) + of(w)[0] * v.value[0],
    );
    expect(gap(vector, plain)).toBeLessThan(1e-12);
  });

  test("boundary integrals", () => {
    const integrand = (u, v, at) => dot(at.outerNormal, grad(u)).plus(u).times(v);
    const matrix = assembleMatrix(space, { boundary: true, integrand, degree: 10 });
    const plain = plainMatrix(
      space,
      10,
      ({ outerNormal }) =>
        (u, v) =>
          (product(outerNormal, u.gradient[0]) + u.value[0]) * v.value[0],
      true,
    );
    // A face's rule may be turned against the plain one's, so they agree only as far as they are exact.
    expect(matrixGap(matrix, plain)).toBeLessThan(1e-8);
  });
});

test.each([3, undefined])(
  "the covariant form agrees with the plain implementation on a sphere of order %s",
  (order) => {
    const grid = sphere(0, order);
    const space = new LagrangeSpace(grid, { order: 2, components: 3 });
    const matrix = assembleMatrix(space, (u, v, { normal, projection, weingarten }) => {
      const covariant = (w) => dot(projection, grad(w)).minus(weingarten.times(dot(normal, w)));
      return inner(covariant(u), covariant(v));
    });
    const plain = plainMatrix(space, 6, ({ geometry, local }) => {
      const [n, W] = [geometry.normal(local), geometry.weingarten(local)];
      const covariant = ({ value, gradient }) =>
        gradient.map((row, r) =>
          row.map(
            (g, c) =>
              g -
              n[r] *
                product(
                  n,
                  gradient.map((other) => other[c]),
                ) -
              W[r][c] * product(n, value),
          ),
        );
      return (u, v) => frobenius(covariant(u), covariant(v));
    });
    expect(matrix.symmetric).toBe(true);
    expect(matrixGap(matrix, plain)).toBeLessThan(1e-12);
  },
);

test.each([2, 3, 5])("a nonsymmetric coupling of %i components agrees with the plain implementation", (components) => {
  const space = new LagrangeSpace(bent(box(2, 2), 2), { components });
  const m = Array.from({ length: components }, (_, a) => Array.from({ length: components }, (_, b) => 1 + a + 3 * b));
  const plain = plainMatrix(
    space,
    6,
    () => (u, v) => product(apply(m, u.value), v.value) + u.gradient[0][1] * v.value[1],
  );
  const matrix = assembleMatrix(space, (u, v) => dot(dot(m, u), v).plus(grad(u).get(0, 1).times(v.get(1))));
  expect(matrixGap(matrix, plain)).toBeLessThan(1e-12);
});

test("an element may meet itself across a period", () => {
  const grid = structuredGrid({ size: [1, 1], cells: [1, 2], periodic: [true, true], shape: "cube" });
  const space = new LagrangeSpace(grid, { order: 2 });
  expect(matrixGap(assembleMatrix(space, laplace), plainMatrix(space, 6, plainLaplace))).toBeLessThan(1e-12);
});

test("affine and curved elements share a grid", () => {
  const grid = new CurvedGrid(box(2, 4), ([x, y]) => [x, y + Math.max(x - 0.5, 0) ** 2 * y], { order: 2 });
  const space = new LagrangeSpace(grid);
  expect(matrixGap(assembleMatrix(space, laplace), plainMatrix(space, 6, plainLaplace))).toBeLessThan(1e-12);
});

test("reassembly follows a moving grid, and may change the symmetry", () => {
  const X = interpolate(box(2, 2), (x) => x, { order: 2 });
  const space = new LagrangeSpace(new CurvedGrid(X.grid, X));
  const matrix = new SparseMatrix(space).assemble(laplace);
  X.interpolate(([x, y]) => [2 * x, y + 0.2 * x * x]);
  expect(matrix.assemble((u, v) => grad(u).get(0).times(v)).symmetric).toBe(false);
  expect(matrixGap(matrix.assemble(laplace), plainMatrix(space, 6, plainLaplace))).toBeLessThan(1e-12);
});

test("integrals over groups of each dimension", () => {
  const plain = box(2, 4, "cube");
  const grid = plain.withGroups([
    facesWhere(plain, "right", 1, ([x]) => x > 0.99),
    { dimension: 2, tag: 2, entities: [0, 1, 2] },
    { dimension: 0, tag: 3, entities: [plain.size(2) - 1] },
  ]);
  expect(assembleScalar(grid, { group: "right", integrand: (at) => dot(at.position, at.outerNormal) })).toBeCloseTo(
    1,
    13,
  );
  expect(assembleScalar(grid, [{ group: 2, integrand: () => 16 }, () => 1])).toBeCloseTo(4, 13);
  expect(assembleScalar(grid, { group: 3, integrand: (at) => at.position.norm() })).toBeCloseTo(Math.SQRT2, 13);
});

test("the terms of the geometry obey Gauss-Bonnet and the divergence theorem", () => {
  const grid = sphere(2, 4);
  const gaussian = ({ weingarten: W }) => W.trace().times(W.trace()).minus(inner(W, W)).over(2);
  expect(assembleScalar(grid, gaussian)).toBeCloseTo(4 * Math.PI, 2);
  expect(assembleScalar(grid, (at) => div(at.position).minus(div(at.normal)))).toBeCloseTo(0, 2);
  const exact = grid.withOrder(undefined);
  expect(assembleScalar(grid, (at) => cross(at.on(exact).normal, at.on(exact).position).norm())).toBeCloseTo(0, 12);
});

test("pointwise functions take and give any shape, nest, and may integrate themselves", () => {
  const grid = box(2, 3);
  const integral = assembleScalar(
    grid,
    ({ position }) => {
      const cubed = pointwise((x: number) => x ** 3 * assembleScalar(box(1, 1), () => 1), [position.get(0)]);
      const matrix = pointwise((s: number, m: number[]) => [s, 0, 0, m[1]], [cubed, outer(position, position)], [2, 2]);
      return matrix.transposed().trace();
    },
    { degree: 3 },
  );
  expect(integral).toBeCloseTo(1 / 4 + 1 / 4, 13);
});

test("Matrix Market holds each entry exactly", () => {
  const space = new LagrangeSpace(box(2, 2), { components: 2 });
  for (const form of [laplace, (u, v) => div(u).times(v.get(0))]) {
    const matrix = assembleMatrix(space, form);
    const [header, sizes, ...lines] = new TextDecoder().decode(matrix.toMatrixMarket()).trim().split("\n");
    expect(header).toBe(`%%MatrixMarket matrix coordinate real ${form === laplace ? "symmetric" : "general"}`);
    expect(sizes).toBe(`18 18 ${lines.length}`);
    const expected = [];
    for (let i = 0; i < 18; i++) {
      for (let j = 0; j < (matrix.symmetric ? i + 1 : 18); j++)
        if (matrix.get(i, j)) expected.push(`${i + 1} ${j + 1} ${matrix.get(i, j)}`);
    }
    expect(lines.sort()).toEqual(expected.sort());
  }
});
