import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  dot,
  grad,
  h1Error,
  inner,
  l2Error,
  pointwise,
  SparseMatrix,
  setThreads,
  solve,
} from "@curved/fem";
import { interpolate, LagrangeSpace } from "@curved/functions";
import { CurvedGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { box, sphere } from "./grids.js";

const grid = box(2, 2);
const space = new LagrangeSpace(grid);
const ones = new Float64Array(space.size).fill(1);
const u0 = interpolate(grid, () => 0);
const stiffness = (u, v) => inner(grad(u), grad(v));
const matrix = assembleMatrix(space, stiffness);
const disposed = assembleMatrix(space, stiffness);
disposed.dispose();
const large = new LagrangeSpace(box(2, 30));

test.each([
  ["INVALID_ARGUMENT", /linear/, () => assembleMatrix(space, (u, v) => u.times(u).times(v))],
  ["INVALID_ARGUMENT", /both the trial and the test/, () => assembleMatrix(space, (u, v) => u.times(v).plus(v))],
  ["INVALID_ARGUMENT", /no number/, () => assembleMatrix(space, (u, v) => u * v)],
  ["INVALID_ARGUMENT", /return missing/, () => assembleVector(space, () => undefined)],
  [
    "INVALID_ARGUMENT",
    /no option "groups": the nearest is "group"/,
    () => assembleVector(space, { groups: 1, integrand: (v) => v }),
  ],
  ["INVALID_ARGUMENT", /no group "inlet"/, () => assembleVector(space, { group: "inlet", integrand: (v) => v })],
  ["INVALID_ARGUMENT", /over faces/, () => assembleScalar(grid, (at) => at.outerNormal.get(0))],
  ["INVALID_ARGUMENT", /same elements/, () => assembleScalar(grid, (at) => at.on(box(2, 3)).position.get(0))],
  ["DIMENSION_MISMATCH", /must be a scalar, and is a vector of 2/, () => assembleVector(space, (v) => grad(v))],
  ["DIMENSION_MISMATCH", /vector of 2 and a vector of 3/, () => assembleVector(space, (v) => dot(grad(v), [1, 2, 3]))],
  ["DIMENSION_MISMATCH", /world of dimension 3/, () => assembleScalar(grid, (at) => at.normal.get(0))],
  [
    "DIMENSION_MISMATCH",
    /returns undefined for/,
    () => assembleScalar(grid, (at) => at.value(([x]) => (x < 0.9 ? 1 : undefined))),
  ],
  ["DIMENSION_MISMATCH", /scalar and a vector of 2/, () => l2Error(u0, (x) => x)],
  ["NOT_DIFFERENTIABLE", /gradient/, () => h1Error(u0, () => 1)],
  [
    "NOT_DIFFERENTIABLE",
    /cannot see into pointwise/,
    () => assembleScalar(grid, (at) => grad(pointwise(Math.cbrt, [at.position.get(0)])).get(0)),
  ],
  ["INVALID_ARGUMENT", /no number/, () => assembleScalar(grid, (at) => (at.position.get(0) > 0.5 ? 1 : 0))],
  ["INVALID_ARGUMENT", /no member "0"/, () => assembleScalar(grid, (at) => (at.position[0] > 0.5 ? 1 : 0))],
  ["INVALID_ARGUMENT", /no member "y"/, () => assembleScalar(grid, (at) => (at.position.y > 0.5 ? 1 : 0))],
  ["INVALID_ARGUMENT", /no member "length"/, () => assembleScalar(grid, (at) => at.position.length ?? 0)],
  ["INVALID_ARGUMENT", /take one term/, () => assembleVector(space, (v) => v.plus(v, v))],
  ["INVALID_ARGUMENT", /take one term/, () => assembleVector(space, (v) => v.times(2, 3))],
  [
    "INVALID_ARGUMENT",
    /another grid/,
    () => assembleScalar(grid, (at) => assembleScalar(box(2, 3), () => at.position.get(0))),
  ],
  ["INVALID_ARGUMENT", /true or false/, () => assembleScalar(grid, { boundary: "left", integrand: () => 1 })],
  ["INVALID_ARGUMENT", /"boundary" is unknown; a place/, () => assembleScalar(grid, () => 1, { boundary: true })],
  ["INVALID_ARGUMENT", /"group" is unknown; a place/, () => assembleVector(space, (v) => v, { group: 1 })],
  [
    "INVALID_ARGUMENT",
    /no option "order": the nearest is "degree"/,
    () => assembleMatrix(space, stiffness, { order: 4 }),
  ],
  ["INVALID_ARGUMENT", /no option "tol": the nearest is "tolerance"/, () => solve(matrix, ones, { tol: 1e-3 })],
  ["INVALID_ARGUMENT", /got 4/, () => l2Error(u0, () => 1, 4)],
  [
    "NOT_FINITE",
    /element \d+ \(triangle\)/,
    () => assembleMatrix(space, (u, v, at) => u.times(v).times(at.value(([x]) => Math.sqrt(0.8 - x)))),
  ],
  ["NOT_FINITE", /element \d+ \(triangle\)/, () => l2Error(u0, () => Number.NaN)],
  [
    "DEGENERATE_ELEMENT",
    /element \d+/,
    () =>
      assembleMatrix(
        new LagrangeSpace(new CurvedGrid(grid, ([x, y]) => [x, Math.min(y, 0.5)], { order: 1 })),
        stiffness,
      ),
  ],
  ["DIMENSION_MISMATCH", /has 2 entries, and needs 9/, () => solve(matrix, [1, 2])],
  ["NOT_FINITE", /NaN at 3/, () => solve(matrix, ones.with(3, Number.NaN))],
  ["NOT_FINITE", /Dirichlet value at/, () => solve(matrix, ones, { dirichlet: { value: ([x]) => 1 / x } })],
  [
    "INVALID_ARGUMENT",
    /no boundary/,
    () => solve(assembleMatrix(new LagrangeSpace(sphere(0, 1)), stiffness), ones.subarray(3), { dirichlet: {} }),
  ],
  ["NOT_CONVERGED", /singular/, () => solve(matrix, ones)],
  [
    "NOT_CONVERGED",
    /singular/,
    () => solve(assembleMatrix(large, stiffness), new Float64Array(large.size).fill(1), { maxIterations: 100 }),
  ],
  [
    "NOT_CONVERGED",
    /after 1 iterations/,
    () =>
      solve(assembleMatrix(large, stiffness), new Float64Array(large.size).fill(1), {
        dirichlet: {},
        maxIterations: 1,
        preconditioner: "multigrid",
      }),
  ],
  ["INVALID_ARGUMENT", /no values/, () => new SparseMatrix(space).multiply(ones)],
  ["INVALID_ARGUMENT", /disposed/, () => solve(disposed, ones)],
  ["INVALID_ARGUMENT", /threads/, () => setThreads(0)],
  [
    "LIMIT_EXCEEDED",
    /ends at 4 GiB/,
    () => assembleMatrix(new LagrangeSpace(box(2, 250), { components: 50 }), (u, v) => inner(u, v)),
  ],
])("%s: %s", (code, message, job) => {
  expect(job).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

test("a matrix can be assembled again after a callback has thrown", () => {
  const mass = new SparseMatrix(large);
  const failing = ([x, y]) => (x + y > 1.9 ? JSON.parse("") : 1);
  expect(() => mass.assemble((u, v, at) => u.times(v).times(at.value(failing)))).toThrow(SyntaxError);
  const rowSums = mass.assemble((u, v) => u.times(v)).multiply(new Float64Array(large.size).fill(1));
  expect(rowSums.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
});
