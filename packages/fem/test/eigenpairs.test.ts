import { assembleMatrix, assembleScalar, eigenpairs, grad, inner } from "@curved/fem";
import { BoundaryGridFunction, LagrangeSpace, SphereProjection } from "@curved/functions";
import { CurvedGrid, structuredGrid, unstructuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { box, sphere } from "./grids.js";

const laplace = (u, v) => inner(grad(u), grad(v));
const product = (u, v) => inner(u, v);

function spectrum(grid, order, options, mass = product) {
  const space = new LagrangeSpace(grid, { order });
  return eigenpairs(assembleMatrix(space, laplace), assembleMatrix(space, mass), options);
}

function disc(level, order) {
  const corners = [0, 1, 2, 3, 4, 5];
  const flat = unstructuredGrid({
    worldDimension: 2,
    points: [...corners.flatMap((i) => [Math.cos((i * Math.PI) / 3), Math.sin((i * Math.PI) / 3)]), 0, 0],
    elements: [{ type: "triangle", corners: corners.flatMap((i) => [6, i, (i + 1) % 6]) }],
  });
  return new CurvedGrid(flat, new BoundaryGridFunction(flat, new SphereProjection(1)), { order }).refined(level);
}

/** The order of the largest error from a grid to its refinement. */
function orderOf(valuesAt, level, exact) {
  const [coarse, fine] = [level, level + 1].map((l) =>
    Math.max(...valuesAt(l).map((value, i) => Math.abs(value - exact[i]))),
  );
  return Math.log2(coarse / fine);
}

test.each([1, 2, 3])("the sphere has l(l + 1), each 2l + 1 times, at the order 2k for k = %i", (k) => {
  const exact = [0, 1, 2, 3, 4].flatMap((l) => new Array(2 * l + 1).fill(l * (l + 1)));
  // The exact sphere's, since geometry of order k alone would leave an error of order k + 1.
  expect(orderOf((level) => spectrum(sphere(level, 2 * k), k, { count: 25 }).values, 3, exact)).toBeGreaterThan(
    2 * k - 0.2,
  );
});

test.each([1, 2, 3])("the disc has the squares of Bessel's zeros, at the order 2k for k = %i", (k) => {
  const exact = [2.404825557695773, 3.831705970207512, 3.831705970207512].map((zero) => zero ** 2);
  expect(
    orderOf((level) => spectrum(disc(level, 2 * k), k, { count: 3, dirichlet: {} }).values, 2, exact),
  ).toBeGreaterThan(2 * k - 0.2);
});

test("the L of three squares has 9.6397238, at the order 4/3 of its corner, and closely once that is refined", () => {
  const { points, topology } = structuredGrid({ origin: [-1, -1], size: [2, 2], cells: [2, 2], shape: "simplex" });
  const shape = unstructuredGrid({
    worldDimension: 2,
    points,
    elements: [{ type: "triangle", corners: topology.corners.slice(0, 18) }],
  });
  const lowest = (grid, order) => spectrum(grid, order, { count: 1, dirichlet: {} }).values;
  expect(orderOf((level) => lowest(shape.refined(level), 2), 3, [9.6397238440219])).toBeCloseTo(4 / 3, 1);
  let graded = shape.refined(2);
  const isNearCorner = (geometry) => Math.hypot(...geometry.center()) < 3 * Math.sqrt(geometry.volume());
  for (let step = 0; step < 20; step++) graded = graded.refinedAt((element) => isNearCorner(element.geometry()));
  expect(lowest(graded, 4)[0]).toBeCloseTo(9.6397238440219, 6);
});

test("functions are orthonormal in the mass, and those near a value are found", () => {
  const grid = sphere(3, 3);
  const { values, functions, backwardError } = spectrum(grid, 3, { count: 7, near: 12 });
  for (const value of values) expect(value).toBeCloseTo(12, 2);
  for (const [i, f] of functions.entries()) {
    expect(assembleScalar(grid, (at) => inner(at.value(f), at.value(functions[0])), { degree: 8 })).toBeCloseTo(
      Number(i === 0),
      11,
    );
    expect(assembleScalar(grid, (at) => laplace(at.value(f), at.value(f)), { degree: 8 })).toBeCloseTo(values[i], 9);
  }
  expect(backwardError).toBeLessThan(1e-8);
});

test("a mass on the boundary gives Steklov's 0, 1, 1, 2, 2 on the disc", () => {
  const { values } = spectrum(disc(3, 3), 3, { count: 5 }, { boundary: true, integrand: product });
  expect(values).toEqual([0, 1, 1, 2, 2].map((value) => expect.closeTo(value, 5)));
});

test("a free slender bar has six rigid motions, and then bends as Euler and Bernoulli say", () => {
  const t = 0.01;
  const space = new LagrangeSpace(structuredGrid({ cells: [30, 1, 1], size: [1, t, t] }), { order: 2, components: 3 });
  const strain = (u) => grad(u).plus(grad(u).transposed()).over(2);
  const { values } = eigenpairs(
    assembleMatrix(space, (u, v) => inner(strain(u), strain(v))),
    assembleMatrix(space, product),
    { count: 8 },
  );
  const bending = (4.730040745 ** 4 * t * t) / 12;
  expect(values.map((value) => value / bending)).toEqual(
    [0, 0, 0, 0, 0, 0, 1, 1].map((value) => expect.closeTo(value, value ? 2 : 6)),
  );
});

test("a penalty of 1e30 serves as a Dirichlet condition", () => {
  const space = new LagrangeSpace(box(2, 8), { order: 3 });
  const stiffness = assembleMatrix(space, [laplace, { boundary: true, integrand: (u, v) => u.times(v).times(1e30) }]);
  const { values } = eigenpairs(stiffness, assembleMatrix(space, product), { count: 3 });
  expect(values.map((value) => value / Math.PI ** 2)).toEqual([2, 5, 5].map((value) => expect.closeTo(value, 3)));
});

test("bad input is named", () => {
  expect(() => spectrum(box(2, 2), 1, { dirichlet: { value: 1 } })).toThrow(/must have the value 0/);
  expect(() => spectrum(box(2, 2), 1, { dirichlet: {}, count: 2 })).toThrow(/of 1 free unknowns/);
  const [a, b] = [1, 2].map(() => assembleMatrix(new LagrangeSpace(box(2, 2)), product));
  expect(() => eigenpairs(a, b)).toThrow(/one space/);
});
