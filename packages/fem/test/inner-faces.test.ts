import {
  assembleCells,
  assembleMatrix,
  assembleScalar,
  assembleVector,
  average,
  conditional,
  dot,
  grad,
  inner,
  jump,
  l2Error,
  outside,
  product,
  solve,
  sum,
} from "@curved/fem";
import { CellFunction, LagrangeSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { bent, box, flatGrids, orderOf, sphere } from "./grids.js";

/** The symmetric interior penalty method for -Δu + u = f, with Nitsche's method on the boundary. */
function penaltySolve(grid, order, exact, factor, options = {}) {
  const space = new LagrangeSpace(grid, { order, continuous: false });
  const penalty = 10 * (order + 1) ** 2;
  const slope = (u, at) => dot(grad(u), at.outerNormal);
  const faces = (leap, flux) => (u, v, at) =>
    product(penalty, leap(u), leap(v))
      .over(at.size)
      .minus(flux(u, at).times(leap(v)))
      .minus(flux(v, at).times(leap(u)));
  const matrix = assembleMatrix(space, [
    (u, v) => inner(grad(u), grad(v)).plus(u.times(v)),
    { interior: true, integrand: faces(jump, (u, at) => jump(slope(u, at)).times(0.5)) },
    { boundary: true, integrand: faces((u) => u, slope) },
  ]);
  const load = assembleVector(space, [
    (v, at) => product(factor, at.value(exact), v),
    { boundary: true, integrand: (v, at) => v.times(penalty).over(at.size).minus(slope(v, at)).times(at.value(exact)) },
  ]);
  expect(matrix.symmetric).toBe(true);
  const { solution, iterations } = solve(matrix, load, options);
  return { error: l2Error(solution, exact), iterations };
}

const wave = (x) => Math.sin(x.reduce((total, c) => total + c, 0.3));

test.each([1, 2, 3])("interior penalty of order %i on the sphere has one order more", (k) => {
  const errors = [3, 4].map((level) => penaltySolve(sphere(level, k), k, ([x, y, z]) => x * y * z, 13).error);
  expect(orderOf(errors)).toBeGreaterThan(k + 0.85);
});

test.each([
  ["line", 2, 2],
  ["mixedPlane", 1, 3],
  ["mixedPlane", 3, 2],
  ["mixedSolid", 2, 1],
])("interior penalty on a curved %s of order %i has one order more", (name, k, level) => {
  const grid = flatGrids[name];
  const errors = [level, level + 1].map(
    (n) => penaltySolve(bent(grid.refined(n), k), k, wave, 1 + grid.dimension).error,
  );
  expect(orderOf(errors)).toBeGreaterThan(k + 0.8);
});

test("multigrid's steps for interior penalty do not grow with the level", () => {
  const [coarse, fine] = [3, 5].map((level) =>
    penaltySolve(box(2, 2).refined(level), 2, wave, 3, { preconditioner: "multigrid" }),
  );
  expect(fine.iterations).toBeLessThan(1.3 * coarse.iterations);
  expect(Math.log2(coarse.error / fine.error) / 2).toBeGreaterThan(2.9);
});

test.each(["simplex", "cube"])("upwind transport crosses periodic faces of a %s grid", (shape) => {
  const exact = ([x, y]) => Math.sin(2 * Math.PI * (x + y));
  const errors = [8, 16].map((n) => {
    const space = new LagrangeSpace(structuredGrid({ cells: [n, n], shape, periodic: [true, true] }), {
      order: 2,
      continuous: false,
    });
    const wind = [1, -0.4];
    const upwind = (u, v, at) => {
      const speed = dot(wind, at.outerNormal);
      return product(speed, conditional(speed.greaterThan(0), u, outside(u)), jump(v));
    };
    const matrix = assembleMatrix(space, [
      (u, v) => u.times(v.minus(dot(wind, grad(v)))),
      { interior: true, integrand: upwind },
    ]);
    const f = ([x, y]) => exact([x, y]) + 1.2 * Math.PI * Math.cos(2 * Math.PI * (x + y));
    return l2Error(
      solve(
        matrix,
        assembleVector(space, (v, at) => at.value(f).times(v)),
      ).solution,
      exact,
    );
  });
  expect(orderOf(errors)).toBeGreaterThan(2.85);
});

test.each(Object.keys(flatGrids))("both sides of the inner faces of a curved %s agree on their points", (name) => {
  const grid = bent(flatGrids[name].refined(), 2);
  const gaps = (at) =>
    sum(jump(at.position).norm(), average(at.outerNormal).norm(), jump(at.value(wave)).norm(), jump(at.size).norm());
  expect(assembleScalar(grid, { interior: true, integrand: gaps })).toBeLessThan(1e-12);
});

test("an exact sphere has no kinks", () => {
  const gaps = (at) => sum(jump(at.position).norm(), average(at.outerNormal).norm(), jump(at.weingarten).norm());
  expect(assembleScalar(sphere(1), { interior: true, integrand: gaps })).toBeLessThan(1e-12);
  expect(assembleScalar(sphere(0), { interior: true, integrand: (at) => at.size }, { degree: 40 })).toBeCloseTo(
    6 * Math.PI * Math.SQRT2,
    9,
  );
});

test("each side of a kink has its own conormal", () => {
  // The faces of an octahedron meet at the angle arccos(-1/3), along 12 edges of length √2.
  const integrand = (at) => dot(at.outerNormal, outside(at.outerNormal));
  expect(assembleScalar(sphere(0, 1), { interior: true, integrand })).toBeCloseTo(-4 * Math.SQRT2, 13);
});

test("assembleCells gives half of an inner face to each side", () => {
  const grid = structuredGrid({ cells: [3, 1], size: [3, 2] });
  const steps = new CellFunction(grid, Float64Array.of(0, 1, 4));
  const { coefficients } = assembleCells(grid, [
    (at) => at.value(steps),
    { interior: true, integrand: (at) => dot(jump(at.value(steps)).times(at.outerNormal), [-1, 0]) },
    { group: "xmin", integrand: (at) => at.size },
  ]);
  for (const [e, expected] of [0 + 1 + 4, 2 + 1 + 3, 8 + 3].entries())
    expect(coefficients[e]).toBeCloseTo(expected, 13);
});
