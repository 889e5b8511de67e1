import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  div,
  dot,
  grad,
  h1Error,
  inner,
  l2Error,
  maxError,
  runtimeInfo,
  setThreads,
  solve as solveByDefault,
} from "@curved/fem";
import { interpolate, LagrangeSpace } from "@curved/functions";
import { CurvedGrid, structuredGrid } from "@curved/grid";
import { afterEach, expect, test } from "vitest";
import { bent, box, facesWhere, flatGrids, sphere, withoutHierarchy } from "./grids.js";
import { gap } from "./plain.js";

afterEach(() => setThreads(undefined));

/** Most of these problems are so small that the default would factorize them. */
const solve = (matrix, load, options = {}) => solveByDefault(matrix, load, { preconditioner: "multigrid", ...options });
const stiffness = (u, v) => inner(grad(u), grad(v));
const loadOf = (space, f) => assembleVector(space, (v, at) => inner(at.value(f), v));
const total = (x) => x.reduce((a, b) => a + b);

/** -Δu = f with u = sin(Σx + 1) on the boundary. */
function poisson(grid, order, options = {}) {
  const exact = (x) => Math.sin(total(x) + 1);
  const space = new LagrangeSpace(grid, { order });
  const result = solve(
    assembleMatrix(space, stiffness),
    loadOf(space, (x) => x.length * exact(x)),
    { dirichlet: { value: exact }, ...options },
  );
  return { ...result, error: l2Error(result.solution, exact) };
}

test.each([
  [1, 1],
  [2, 2],
  [3, 3],
  [4, 4],
  [2, undefined],
  [3, 1],
])("Laplace-Beltrami converges with order %i on geometry of order %s", (order, geometry) => {
  const exact = ([x, y, z]) => (x * y * z) / Math.hypot(x, y, z) ** 3;
  const gradient = (p) =>
    [p[1] * p[2], p[0] * p[2], p[0] * p[1]].map(
      (g, c) => g / Math.hypot(...p) ** 3 - (3 * exact(p) * p[c]) / Math.hypot(...p) ** 2,
    );
  const [coarse, fine] = [3, 4].map((level) => {
    const space = new LagrangeSpace(sphere(level, geometry), { order });
    const { solution } = solve(
      assembleMatrix(space, stiffness),
      loadOf(space, (x) => 12 * exact(x)),
      { zeroMean: true },
    );
    return [l2Error(solution, exact), h1Error(solution, exact, { gradient }), maxError(solution, exact)];
  });
  const [l2, h1, max] = coarse.map((error, i) => Math.log2(error / fine[i]));
  const expected = Math.min(order, geometry ?? order) + 1;
  expect(Math.abs(l2 - expected)).toBeLessThan(0.2);
  expect(h1).toBeGreaterThan(expected - 1.2);
  expect(max).toBeGreaterThan(expected - 0.5);
});

test.each(Object.keys(flatGrids))("Poisson converges with order 3 on curved quadratic elements: %s", (name) => {
  const level = flatGrids[name].dimension === 3 ? 2 : 3;
  const [coarse, fine] = [level, level + 1].map((l) => poisson(bent(flatGrids[name].refined(l), 2), 2));
  expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(2.8);
  expect(fine.iterations).toBeLessThan(25);
});

test("iterations stay flat under refinement, and nearly so on a single grid", () => {
  const counts = (prepare) => [4, 6].map((level) => poisson(prepare(box(2, 2).refined(level)), 1).iterations);
  const [geometric, algebraic] = [counts((grid) => grid), counts(withoutHierarchy)];
  expect(geometric[1]).toBeLessThanOrEqual(geometric[0] + 2);
  expect(algebraic[1]).toBeLessThanOrEqual(algebraic[0] + 6);
  expect(Math.max(...geometric, ...algebraic)).toBeLessThan(22);
});

test("multigrid serves local refinement and long lines, and Jacobi finds the same solution", () => {
  let grid = box(2, 24);
  for (let step = 0; step < 4; step++)
    grid = grid.refinedAt((element) => total(element.geometry().center()) < 0.5 ** step);
  const [multigrid, jacobi] = ["multigrid", "jacobi"].map((preconditioner) => poisson(grid, 1, { preconditioner }));
  expect(gap(multigrid.solution.coefficients, jacobi.solution.coefficients)).toBeLessThan(1e-8);
  expect(4 * multigrid.iterations).toBeLessThan(jacobi.iterations);
  expect(poisson(box(1, 50_000), 1).error).toBeLessThan(1e-7);
});

test.each([1, 2, 3, 4])(
  "GMRES solves convection-diffusion with Neumann and Robin sides, for %i components",
  (components) => {
    const plain = box(2, 2).refined(3);
    const grid = plain.withGroups([facesWhere(plain, "left", 1, ([x]) => x < 1e-9)]);
    const space = new LagrangeSpace(grid, { order: 2, components });
    const each = (f) => (x) => Array.from({ length: components }, (_, c) => (1 + c) * f(x));
    const exact = interpolate(
      grid,
      each(([x, y]) => x * x + x * y + 1),
      { order: 2 },
    );
    const matrix = assembleMatrix(space, [
      (u, v) => stiffness(u, v).plus(inner(dot(grad(u), [10, 5]), v)),
      { boundary: true, integrand: (u, v) => inner(u, v) },
    ]);
    const load = assembleVector(space, [
      (v, at) => inner(at.value(each(([x, y]) => 25 * x + 10 * y - 2)), v),
      {
        boundary: true,
        integrand: (v, at) => inner(dot(grad(at.value(exact)), at.outerNormal).plus(at.value(exact)), v),
      },
    ]);
    const { solution, method, iterations } = solve(matrix, load, { dirichlet: { group: "left", value: exact } });
    expect(method).toBe("gmres");
    expect(iterations).toBeLessThan(20);
    expect(h1Error(solution, exact)).toBeLessThan(1e-7);
  },
);

test("multigrid serves convection that only the finest grid resolves", () => {
  const space = new LagrangeSpace(box(2, 4).refined(5));
  const exact = ([x, y]) => x + y;
  const matrix = assembleMatrix(space, (u, v) =>
    stiffness(u, v)
      .times(0.004)
      .plus(dot([1, 0.5], grad(u)).times(v)),
  );
  const { solution } = solve(
    matrix,
    loadOf(space, () => 1.5),
    { dirichlet: { value: exact }, maxIterations: 40 },
  );
  expect(maxError(solution, exact)).toBeLessThan(1e-7);
});

test("an indefinite matrix falls back to GMRES", () => {
  const space = new LagrangeSpace(box(2, 4).refined(2), { order: 2 });
  const exact = ([x, y]) => x * y;
  const matrix = assembleMatrix(space, (u, v) => stiffness(u, v).minus(u.times(v).times(60)));
  const { solution, method } = solve(
    matrix,
    loadOf(space, (x) => -60 * exact(x)),
    { dirichlet: { value: exact } },
  );
  expect(method).toBe("gmres");
  expect(maxError(solution, exact)).toBeLessThan(1e-8);
});

test("single components can be fixed: a block under tension contracts by Poisson's ratio", () => {
  const plain = box(3, 2, "cube").refined(1);
  const grid = plain.withGroups([
    ...[0, 1, 2].map((c) => facesWhere(plain, `${c}`, c, (x) => x[c] < 1e-9)),
    facesWhere(plain, "end", 3, ([x]) => x > 0.99),
  ]);
  const space = new LagrangeSpace(grid, { order: 2, components: 3 });
  const strain = (w) => grad(w).plus(grad(w).transposed()).over(2);
  // λ = μ = 1 gives E = 2.5 and ν = 0.25.
  const matrix = assembleMatrix(space, (u, v) =>
    inner(strain(u), strain(v))
      .times(2)
      .plus(div(u).times(div(v))),
  );
  const load = assembleVector(space, { group: "end", integrand: (v) => v.get(0).times(2.5) });
  const { solution } = solve(matrix, load, { dirichlet: [0, 1, 2].map((c) => ({ group: c, components: [c] })) });
  expect(maxError(solution, ([x, y, z]) => [x, -y / 4, -z / 4])).toBeLessThan(1e-8);
});

test("a kept preconditioner follows new values and new conditions, and a good guess saves iterations", () => {
  const space = new LagrangeSpace(box(2, 4).refined(3));
  const load = loadOf(space, () => 1);
  const matrix = assembleMatrix(space, stiffness);
  const first = solve(matrix, load, { dirichlet: {} });
  expect(
    solve(matrix, load, { dirichlet: {}, initialGuess: first.solution.coefficients, tolerance: 1e-8 }).iterations,
  ).toBe(0);
  const second = solve(
    matrix.assemble((u, v) => stiffness(u, v).times(1e-30)),
    load,
    { dirichlet: {} },
  );
  expect(second.iterations).toBe(first.iterations);
  expect(
    gap(
      second.solution.coefficients.map((c) => c * 1e-30),
      first.solution.coefficients,
    ),
  ).toBeLessThan(1e-9);
  expect(
    maxError(
      solve(
        matrix.assemble((u, v) => u.times(v)),
        load,
      ).solution,
      () => 1,
    ),
  ).toBeLessThan(1e-8);
  expect(solve(matrix, new Float64Array(space.size)).iterations).toBe(0);
});

test("levels that were found for a mass matrix are not kept for a stiffness matrix", () => {
  const space = new LagrangeSpace(box(2, 64));
  const load = loadOf(space, () => 1);
  const matrix = assembleMatrix(space, (u, v) => u.times(v));
  solve(matrix, load, { dirichlet: {} });
  const [reused, fresh] = [matrix.assemble(stiffness), assembleMatrix(space, stiffness)];
  expect(solve(reused, load, { dirichlet: {} }).iterations).toBe(solve(fresh, load, { dirichlet: {} }).iterations);
  const doubled = solve(
    matrix.assemble((u, v) => stiffness(u, v).times(2)),
    load.map((value) => 2 * value),
    { dirichlet: {} },
  );
  expect(gap(doubled.solution.coefficients, solve(fresh, load, { dirichlet: {} }).solution.coefficients)).toBeLessThan(
    1e-9,
  );
});

test("a grid a billion times smaller, or far away, gives the same solution", () => {
  const run = (scale, shift) => {
    const space = new LagrangeSpace(
      new CurvedGrid(box(3, 3).refined(1), (x) => x.map((c) => shift + scale * c), { order: 1 }),
      { order: 2 },
    );
    return solve(
      assembleMatrix(space, stiffness),
      loadOf(space, () => scale ** -2),
      { dirichlet: {} },
    ).solution.coefficients;
  };
  expect(gap(run(1e-9, 0), run(1, 0))).toBeLessThan(1e-9);
  expect(gap(run(1, 1e6), run(1, 0))).toBeLessThan(1e-8);
});

test("zeroMean picks the solution with mean 0 on a periodic grid", () => {
  const grid = structuredGrid({
    size: [2 * Math.PI, 2 * Math.PI],
    cells: [4, 4],
    periodic: [true, true],
    shape: "cube",
  }).refined(2);
  const space = new LagrangeSpace(grid, { order: 3 });
  const { solution } = solve(
    assembleMatrix(space, stiffness),
    loadOf(space, ([x]) => 7 + Math.cos(x)),
    { zeroMean: true },
  );
  expect(assembleScalar(grid, (at) => at.value(solution))).toBeCloseTo(0, 10);
  expect(maxError(solution, ([x]) => Math.cos(x))).toBeLessThan(1e-4);
});

test("error norms have their exact values", () => {
  const zero = interpolate(box(2, 2), () => [0, 0], { order: 1 });
  const exact = ([x, y]) => [3 * x, 4 * y];
  expect(l2Error(zero, exact)).toBeCloseTo(Math.sqrt(25 / 3), 13);
  expect(h1Error(zero, exact, { gradient: () => [3, 0, 0, 4] })).toBeCloseTo(Math.sqrt(25 / 3 + 25), 13);
  expect(maxError(zero, exact)).toBeCloseTo(5, 13);
});

test.each([0, 1])("results do not depend on the number of threads, with convection %i", (speed) => {
  const space = new LagrangeSpace(sphere(5, 2), { components: 3 });
  const [alone, together] = [1, 3].map((threads) => {
    setThreads(threads);
    const matrix = assembleMatrix(space, (u, v) => stiffness(u, v).plus(inner(u.plus(dot(grad(u), [speed, 0, 0])), v)));
    expect([matrix.threads, runtimeInfo().threads]).toEqual([threads, threads]);
    const result = solve(
      matrix,
      loadOf(space, (x) => x),
      { tolerance: 1e-6 },
    );
    matrix.dispose();
    return result;
  });
  expect(together.iterations).toBe(alone.iterations);
  expect(gap(together.solution.coefficients, alone.solution.coefficients)).toBeLessThan(1e-10);
});
