import { assembleMatrix, assembleScalar, assembleVector, div, grad, inner, solve, term } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { box } from "./grids.js";

const square = box(2, 3);

test("a vector can be taken apart, and products have gradients", () => {
  const integral = (integrand) => assembleScalar(square, ({ position }) => integrand(...position, position));
  expect(integral((x, y) => x.times(y).times(y))).toBeCloseTo(1 / 6, 14);
  // ∂(3xy²)/∂y = 6xy, div(x (x, y)) = 3x, and component 1 of (2, 5)x has the slope 5 along x.
  expect(integral((x, y) => grad(x.times(y).times(y).times(3)).get(1))).toBeCloseTo(1.5, 13);
  expect(integral((x, _, p) => div(x.times(p)))).toBeCloseTo(1.5, 13);
  expect(integral((x) => grad(term([2, 5]).times(x)).get(1, 0))).toBeCloseTo(5, 13);
  expect(integral((x) => grad(x.over(4)).get(0))).toBeCloseTo(0.25, 13);
});

test.each([
  ["an absolute value", (x) => x.norm()],
  ["a root", (x) => x.times(x).sqrt()],
])("convection that %s switches on in a part of the domain makes a matrix nonsymmetric", (_, abs) => {
  const space = new LagrangeSpace(structuredGrid({ cells: [2], size: [2], origin: [-1] }));
  const matrix = assembleMatrix(space, (u, v, { position: [x] }) => abs(x).minus(x).times(grad(u).get(0)).times(v));
  // ∫ -2x φ₁' φ₀ and ∫ -2x φ₀' φ₁ over (-1, 0).
  expect(matrix.get(0, 1)).toBeCloseTo(2 / 3, 14);
  expect(matrix.get(1, 0)).toBeCloseTo(-1 / 3, 14);
});

test.each([1e-290, 1e-160, 1e200])("a solution of size %s is found", (size) => {
  const space = new LagrangeSpace(box(2, 12), { order: 2 });
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)).plus(u.times(v)));
  const load = assembleVector(space, (v) => v.times(size));
  for (const options of [{}, { dirichlet: { value: size }, initialGuess: load }]) {
    const { coefficients } = solve(matrix, load, options).solution;
    expect(Math.max(...coefficients.map((value) => Math.abs(value / size - 1)))).toBeLessThan(1e-8);
  }
});
