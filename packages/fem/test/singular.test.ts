import { assembleMatrix, assembleVector, div, dot, grad, inner, maxError, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { CurvedGrid, globalFunction, structuredGrid, unstructuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { box, facesWhere, sphere } from "./grids.js";

// On equal elements the rounding of all rows has one sign, and looks like a true pivot on the coarsest level.
test.each([
  ["triangles without a hierarchy", () => box(2, 150), 2],
  ["refined triangles", () => box(2, 5).refined(5), 2],
  ["quadrilaterals", () => box(2, 60, "cube"), 4],
])("a large pure Neumann problem converges on %s", (_, grid, order) => {
  const space = new LagrangeSpace(grid(), { order });
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const load = assembleVector(space, (v, { position: [x] }) => x.times(v));
  for (const preconditioner of ["multigrid", "direct"]) {
    const { solution, warnings } = solve(matrix, load, { zeroMean: true, maxIterations: 20, preconditioner });
    // -u'' = x - 1/2 with u' = 0 at both ends.
    expect(maxError(solution, ([x]) => x ** 2 / 4 - x ** 3 / 6 - 1 / 24, { degree: 0 })).toBeLessThan(1e-8);
    expect(warnings).toEqual([]);
    expect(() => solve(matrix, load, { preconditioner })).toThrow(/singular: a constant.*or zeroMean/);
  }
});

const laplace = (u, v) => inner(grad(u), grad(v));
const strain = (u) => grad(u).plus(grad(u).transposed());
const elastic = (u, v) => inner(strain(u), strain(v)).plus(div(u).times(div(v)));
const twoSquares = unstructuredGrid({
  worldDimension: 2,
  points: [0, 0, 1, 0, 0, 1, 1, 1, 3, 0, 4, 0, 3, 1, 4, 1],
  elements: [{ type: "quadrilateral", corners: [0, 1, 2, 3, 4, 5, 6, 7] }],
}).refined(4);
const held = twoSquares.withGroups([facesWhere(twoSquares, "left", 1, ([x]) => x < 1e-9)]);
const cube = structuredGrid({ cells: [5, 5, 5], origin: [100, 0, 0] });
const hinged = cube.withGroups([
  {
    dimension: 1,
    tag: 9,
    name: "hinge",
    entities: [...cube.entities(2)]
      .filter((edge) => edge.geometry().center()[1] + edge.geometry().center()[2] < 1e-9)
      .map(({ index }) => index),
  },
]);

describe.each([undefined, "multigrid", "jacobi"])("%s names the cause of a singular matrix", (preconditioner) => {
  test.each([
    [/a constant can be added to the solution.*Dirichlet condition, or zeroMean/, sphere(4, 1), {}, laplace, {}],
    [
      /component 1 of the solution.*only at one point/,
      box(2, 20),
      { components: 2 },
      laplace,
      { dirichlet: { components: [0] } },
    ],
    [/2 separate parts, and on the one at \((3|4)/, held, {}, laplace, { dirichlet: { group: "left" } }],
    [/2 separate parts/, twoSquares, {}, laplace, { zeroMean: true }],
    [/discontinuous/, box(2, 12), { continuous: false }, laplace, { dirichlet: {} }],
    [/no equation for component 1/, box(2, 20), { components: 2 }, ([u], [v]) => u.times(v), {}],
    [
      /no equation for the solution at 361 of 441 nodes/,
      box(2, 20),
      {},
      { boundary: true, integrand: (u, v) => u.times(v) },
      {},
    ],
    [/can move and turn/, cube, { components: 3 }, elastic, {}],
    [/can turn/, cube, { components: 3 }, elastic, { zeroMean: true }],
    [/can turn/, hinged, { components: 3 }, elastic, { dirichlet: { group: "hinge" } }],
  ])("%s", (message, grid, spaceOptions, form, options) => {
    const space = new LagrangeSpace(grid, spaceOptions);
    const load = new Float64Array(space.size).map((_, k) => 1 + Math.sin(k * k));
    const job = () => solve(assembleMatrix(space, form), load, { ...options, preconditioner });
    expect(job).toThrow(expect.objectContaining({ code: "NOT_CONVERGED", message: expect.stringMatching(message) }));
  });
});

test("a rule with too few points is named", () => {
  const space = new LagrangeSpace(box(2, 6, "cube"), { order: 2 });
  const load = new Float64Array(space.size).map((_, k) => Math.sin(k * k));
  expect(() => solve(assembleMatrix(space, laplace, { degree: 1 }), load, { dirichlet: {} })).toThrow(
    /singular.*degree 1/,
  );
});

test.each(["direct", "multigrid"])(
  "with %s, a singular system that has solutions gives one, and a warning",
  (preconditioner) => {
    const space = new LagrangeSpace(box(2, 24), { order: 3 });
    const load = assembleVector(space, (v, { position: [x] }) => x.minus(0.5).times(v));
    const { solution, warnings } = solve(assembleMatrix(space, laplace), load, { preconditioner });
    expect(maxError(solution, ([x]) => solution.coefficients[0] + x ** 2 / 4 - x ** 3 / 6)).toBeLessThan(1e-8);
    expect(warnings).toEqual([expect.stringMatching(/singular.*one of many solutions\. .*zeroMean/)]);
  },
);

test("zeroMean warns if the matrix is regular", () => {
  const space = new LagrangeSpace(box(2, 4), { components: 2 });
  const warningsOf = (form) =>
    solve(
      assembleMatrix(space, form),
      assembleVector(space, (v, at) => inner(v, at.position)),
      { zeroMean: true },
    ).warnings;
  expect(warningsOf((u, v) => laplace(u, v).plus(inner(u, v)))).toEqual([
    expect.stringMatching(/no constant open, so zeroMean is not needed/),
  ]);
  expect(warningsOf((u, v) => laplace(u, v).plus(u.get(1).times(v.get(1))))).toEqual([
    expect.stringMatching(/in component 1/),
  ]);
});

test.each(["direct", "multigrid"])(
  "with %s, zeroMean serves convection, whose left null vector is no constant",
  (preconditioner) => {
    const space = new LagrangeSpace(box(2, 16), { order: 3 });
    const matrix = assembleMatrix(space, (u, v) => laplace(u, v).plus(dot([1, 0], grad(u)).times(v)));
    // u = cos πx has the load π² cos πx - π sin πx, whose mean is -2.
    const load = assembleVector(space, (v, at) =>
      v.times(at.value(([x]) => Math.PI ** 2 * Math.cos(Math.PI * x) - Math.PI * Math.sin(Math.PI * x))),
    );
    const { solution, warnings } = solve(matrix, load, { zeroMean: true, preconditioner });
    expect([maxError(solution, ([x]) => Math.cos(Math.PI * x)), warnings]).toEqual([expect.closeTo(0, 4), []]);
  },
);

describe("a result that rounding may have spoilt is not given in silence", () => {
  /** The error at a point, or NaN if the solver says that it is in doubt. */
  function errorAt(point, exact, job) {
    try {
      const { solution, warnings } = job();
      return /singular/.test(warnings.join())
        ? Number.NaN
        : Math.abs(globalFunction(solution).evaluate(point)[0] - exact);
    } catch ({ message }) {
      expect(message).toMatch(/singular/);
      return Number.NaN;
    }
  }
  const expectRightOrDoubted = (error, isEasy) =>
    isEasy ? expect(error).toBeLessThan(1e-3) : expect(error).not.toBeGreaterThan(1e-3);

  test.each([5, 30, 40, 100])("a condition only on the outflow, at the Péclet number %i", (speed) => {
    const space = new LagrangeSpace(box(2, 15, "cube").refined(2));
    const matrix = assembleMatrix(space, (u, v) => laplace(u, v).plus(dot([speed, 0], grad(u)).times(v)));
    for (const preconditioner of ["direct", "multigrid"]) {
      const options = { dirichlet: { group: "xmax", value: 1 }, preconditioner, maxIterations: 100 };
      expectRightOrDoubted(
        errorAt([0, 0], 1, () => solve(matrix, new Float64Array(space.size), options)),
        speed === 5,
      );
    }
  });

  test.each([3, 8, 10])("a grid that is graded with the power %i", (power) => {
    const space = new LagrangeSpace(new CurvedGrid(box(2, 60, "cube"), (x) => x.map((c) => c ** power), { order: 1 }));
    const job = () =>
      solve(
        assembleMatrix(space, laplace),
        assembleVector(space, (v) => v),
        { dirichlet: { group: "xmax" } },
      );
    expectRightOrDoubted(errorAt([0, 1], 0.5, job), power === 3);
  });

  test.each([1e-6, 1e-11, 1e-13, 1e-16])("a region between two barriers of the conductivity %d", (k) => {
    const space = new LagrangeSpace(box(2, 80, "cube"));
    const conductivity = ([x]) => (Math.abs(Math.abs(x - 0.5) - 0.25) < 0.05 ? k : 1);
    const matrix = assembleMatrix(space, (u, v, at) => laplace(u, v).times(at.value(conductivity)));
    const dirichlet = [{ group: "xmin" }, { group: "xmax", value: 1 }];
    for (const preconditioner of ["multigrid", undefined]) {
      expectRightOrDoubted(
        errorAt([0.5, 0.5], 0.5, () => solve(matrix, new Float64Array(space.size), { dirichlet, preconditioner })),
        k === 1e-6,
      );
    }
  });
});
