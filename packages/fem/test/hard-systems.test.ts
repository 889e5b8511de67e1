import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  cross,
  div,
  dot,
  grad,
  inner,
  l2Error,
  maxError,
  solve,
  sum,
  term,
} from "@curved/fem";
import { interpolate, LagrangeSpace } from "@curved/functions";
import { CurvedGrid, globalFunction, measure, structuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { box, sphere } from "./grids.js";

const laplace = (u, v) => inner(grad(u), grad(v));
const symmetric = (a) => a.plus(a.transposed()).over(2);
const strain = (u) => symmetric(grad(u));
const vector = (parts) => sum(...parts.map((part, i) => term(parts.map((_, j) => Number(i === j))).times(part)));

describe.each([undefined, "direct", "multigrid", "jacobi"])(
  "rows of very different size, with %s",
  (preconditioner) => {
    const exact = ([x]) => 1 + x * (1 - x);

    test.each([
      [0, 1e8],
      [0, 1e30],
      [1, 1e10],
      [1, 1e30],
    ])("convection %i and a penalty of %d", (speed, weight) => {
      const space = new LagrangeSpace(box(2, 4).refined(2), { order: 2 });
      const inside = (u, v) => (speed ? laplace(u, v).plus(grad(u).get(0).times(v)) : laplace(u, v));
      const matrix = assembleMatrix(space, [inside, { boundary: true, integrand: (u, v) => u.times(v).times(weight) }]);
      const load = assembleVector(space, [
        (v, at) => v.times(at.value(([x]) => 2 + speed * (1 - 2 * x))),
        { boundary: true, integrand: (v, at) => v.times(at.value(exact)).times(weight) },
      ]);
      const { solution, warnings } = solve(matrix, load, { preconditioner, maxIterations: 3000 });
      expect([maxError(solution, exact) < 1e-7, warnings]).toEqual([true, []]);
    });

    test.each([1e-14, 1e14])("a second equation in units of %d", (unit) => {
      const space = new LagrangeSpace(box(2, 4).refined(2), { order: 2, components: 2 });
      const matrix = assembleMatrix(space, ([a, b], [p, q]) => laplace(a, p).plus(laplace(b, q).times(unit)));
      const load = assembleVector(space, ([p, q]) => p.times(2).plus(q.times(-4 * unit)));
      const both = ([x, y]) => [exact([x]), x * x + y * y];
      expect(maxError(solve(matrix, load, { preconditioner, dirichlet: { value: both } }).solution, both)).toBeLessThan(
        1e-7,
      );
    });
  },
);

test.each([4, 6])(
  "the heat method finds geodesic distances from values far below any tolerance, on level %i",
  (level) => {
    const grid = sphere(level, 1);
    const space = new LagrangeSpace(grid);
    const t = (4 * measure(grid)) / grid.size();
    const [a, b, c] = interpolate(grid, (x) => x).coefficients;
    const heat = solve(
      assembleMatrix(space, (u, v) => u.times(v).plus(laplace(u, v).times(t))),
      new Float64Array(space.size).fill(1, 0, 1),
    );
    const slope = (at) => grad(at.value(heat.solution));
    const load = assembleVector(space, (v, at) => inner(slope(at).over(slope(at).norm()), grad(v)).times(-1));
    const distance = solve(assembleMatrix(space, laplace), load, { zeroMean: true }).solution;
    const angle = ([x, y, z]) => Math.acos(Math.max(-1, Math.min(1, (a * x + b * y + c * z) / Math.hypot(x, y, z))));
    expect([heat.preconditioner, heat.warnings]).toEqual(["direct", []]);
    expect(maxError(distance, (x) => distance.coefficients[0] + angle(x))).toBeLessThan(0.3);
  },
);

test("small values in a solid are not worth a dear factorization, and the result says so", () => {
  const space = new LagrangeSpace(box(3, 18), { order: 2 });
  const load = assembleVector(space, (v, at) => v.times(at.value((x) => Math.exp(-100 * Math.hypot(...x) ** 2))));
  const { preconditioner, warnings } = solve(
    assembleMatrix(space, (u, v) => u.times(v)),
    load,
  );
  expect([preconditioner, warnings]).toEqual(["multigrid", [expect.stringMatching(/not resolved/)]]);
});

test.each([false, true])("a simply supported plate has zeros on the diagonal; equations exchanged: %s", (exchanged) => {
  const space = new LagrangeSpace(box(2, 32), { order: 2, components: 2 });
  const tests = (v) => (exchanged ? [...v].reverse() : [...v]);
  const matrix = assembleMatrix(space, ([w, m], v) => {
    const [p, q] = tests(v);
    return laplace(m, p).plus(laplace(w, q)).minus(m.times(q));
  });
  const { solution } = solve(
    matrix,
    assembleVector(space, (v) => tests(v)[0]),
    { dirichlet: {} },
  );
  expect(Math.abs(globalFunction(solution).evaluate([0.5, 0.5])[0] - 0.00406235)).toBeLessThan(1e-7);
});

test.each([1, 1e-9, 1e21])("stabilised Stokes flow in a channel, with the viscosity %d", (viscosity) => {
  const space = new LagrangeSpace(box(2, 32), { components: 3 });
  const matrix = assembleMatrix(space, ([a, b, p], [c, d, q]) => {
    const [u, v] = [vector([a, b]), vector([c, d])];
    return laplace(u, v)
      .times(viscosity)
      .minus(sum(p.times(div(v)), q.times(div(u)), laplace(p, q).times(0.01 / 32 ** 2 / viscosity)));
  });
  const dirichlet = { components: [0, 1], value: ([, y]) => [y * (1 - y), 0, 0] };
  const { solution, warnings } = solve(matrix, new Float64Array(space.size), { dirichlet });
  const [left, middle] = [0.25, 0.5].map((x) => globalFunction(solution).evaluate([x, 0.5]));
  expect([middle[0], (left[2] - middle[2]) / viscosity]).toEqual([expect.closeTo(0.25, 3), expect.closeTo(0.5, 2)]);
  expect(warnings).toEqual([expect.stringMatching(/singular: a constant can be added to component 2/)]);
});

test("an implicit step of transport on the sphere", () => {
  const space = new LagrangeSpace(sphere(4, 2));
  const matrix = assembleMatrix(space, (u, v, at) => u.plus(inner(cross([0, 0, 0.5], at.position), grad(u))).times(v));
  const load = assembleVector(space, (v, at) => v.times(at.position.get(0)));
  expect(l2Error(solve(matrix, load).solution, ([x, y]) => (x + 0.5 * y) / 1.25)).toBeLessThan(1e-3);
});

test("the default leaves multigrid early for a high wave number, and keeps it for an elliptic problem", () => {
  const space = new LagrangeSpace(sphere(5, 3));
  const exact = ([x, y, z]) => x * y * z;
  const run = (square) => {
    const matrix = assembleMatrix(space, (u, v) => laplace(u, v).minus(u.times(v).times(square)));
    const result = solve(
      matrix,
      assembleVector(space, (v, at) => v.times(at.value(exact)).times(12 - square)),
    );
    expect(l2Error(result.solution, exact)).toBeLessThan(1e-5);
    expect(result.iterations).toBeLessThan(50);
    return result.preconditioner;
  };
  expect([run(4000), run(-1)]).toEqual(["direct", "multigrid"]);
});

test("a clamped solid plate, 500 times as wide as thick", () => {
  const t = 0.002;
  const space = new LagrangeSpace(structuredGrid({ cells: [8, 8, 1], size: [1, 1, t] }), { order: 3, components: 3 });
  const dirichlet = ["xmin", "xmax", "ymin", "ymax"].map((group) => ({ group }));
  const load = assembleVector(space, (v) => v.get(2).times((t * t) / 12));
  const { solution } = solve(
    assembleMatrix(space, (u, v) => inner(strain(u), strain(v))),
    load,
    { dirichlet },
  );
  expect(Math.max(...solution.coefficients) / 0.00126532).toBeCloseTo(1, 2);
});

test("the pinched hemisphere, a Reissner-Mindlin shell on a weak spring", () => {
  const [E, nu, t] = [6.825e7, 0.3, 0.04];
  const patch = structuredGrid({ cells: [8, 8], size: [Math.PI / 2, 0.4 * Math.PI] });
  const grid = new CurvedGrid(
    patch,
    ([p, q]) => [Math.cos(q) * Math.cos(p), Math.cos(q) * Math.sin(p), Math.sin(q)].map((c) => 10 * c),
    { order: 4 },
  );
  const space = new LagrangeSpace(grid, { order: 4, components: 6 });
  const law = (a, b) =>
    inner(a, b)
      .times(1 - nu)
      .plus(a.trace().times(b.trace()).times(nu))
      .times(E / (1 - nu * nu));
  const matrix = assembleMatrix(space, (U, V, { projection: P, normal: n, weingarten: H }) => {
    const [a, b] = [[...U], [...V]].map((parts) => {
      const [u, w] = [vector(parts.slice(0, 3)), vector(parts.slice(3))];
      const bending = symmetric(
        dot(H, grad(u))
          .plus(dot(P, grad(w)))
          .minus(H.times(inner(w, n))),
      );
      return {
        membrane: symmetric(dot(P, grad(u))),
        bending,
        shear: dot(n, grad(u)).plus(dot(P, w)),
        drill: inner(w, n),
        z: parts[2],
      };
    });
    return sum(
      law(a.membrane, b.membrane).times(t),
      law(a.bending, b.bending).times(t ** 3 / 12),
      inner(a.shear, b.shear).times((5 * E * t) / 12 / (1 + nu)),
      a.drill.times(b.drill).times(E * t),
      a.z.times(b.z).times(1e-5),
    );
  });
  const points = interpolate(grid, (x) => x).coefficients;
  const node = (axis) => points.findIndex((c, i) => i % 3 === axis && c > 10 - 1e-9) - axis;
  const load = new Float64Array(space.size);
  [load[2 * node(0)], load[2 * node(1) + 1]] = [1, -1];
  const dirichlet = [
    { group: "xmin", components: [1, 4] },
    { group: "xmax", components: [0, 3] },
  ];
  const { solution, warnings } = solve(matrix, load, { dirichlet });
  expect(Math.abs(solution.coefficients[2 * node(0)] / 0.094 - 1)).toBeLessThan(0.01);
  expect(warnings.join()).not.toMatch(/is singular/);
});

test.each([
  [
    [60, 4, 4],
    [105, 7, 7],
  ],
  [
    [150, 10],
    [600, 40],
  ],
])("multigrid knows rigid motions: a cantilever of %j and of %j cells takes about as many iterations", (...sizes) => {
  const [coarse, fine] = sizes.map((cells) => {
    const components = cells.length;
    const grid = structuredGrid({ cells, size: [15, 1, 1].slice(0, components), shape: "simplex" });
    const space = new LagrangeSpace(grid, { order: 2, components });
    const matrix = assembleMatrix(space, (u, v) => inner(strain(u), strain(v)));
    const options = { dirichlet: { group: "xmin" }, preconditioner: "multigrid" };
    const { solution, iterations } = solve(
      matrix,
      assembleVector(space, (v) => v.get(1)),
      options,
    );
    // Timoshenko: qL⁴/8EI + qL²/2κGA, with E = 1, G = 1/2, I = 1/12 and κ = 5/6.
    expect(
      globalFunction(solution).evaluate([15, 0.5, 0.5].slice(0, components))[1] / (1.5 * 15 ** 4 + 1.2 * 15 ** 2),
    ).toBeCloseTo(1, 3);
    return iterations;
  });
  expect(fine).toBeLessThanOrEqual(Math.min(40, 1.3 * coarse));
});

describe("on a geometry that is not the space's", () => {
  const position = interpolate(box(2, 8, "cube"), ([x, y]) => [x * x + x, y], { order: 2 });
  const grid = new CurvedGrid(position.grid, position);
  const space = new LagrangeSpace(position.grid, { order: 2 });
  const matrix = assembleMatrix(space, laplace, { grid });
  const zeros = new Float64Array(space.size);
  const linear = ([x, y]) => x - 2 * y;

  test("zeroMean takes the means where the matrix was assembled", () => {
    const load = assembleVector(space, (v, at) => v.times(at.position.get(0)), { grid });
    const { solution, warnings } = solve(matrix, load, { zeroMean: true });
    expect([assembleScalar(grid, (at) => at.value(solution)), warnings]).toEqual([expect.closeTo(0, 12), []]);
    // -u'' = x - 1 on (0, 2), with u' = 0 at both ends.
    expect(maxError(solution, ([x]) => x ** 2 / 2 - x ** 3 / 6 - 1 / 3, { grid })).toBeLessThan(2e-3);
  });

  test("a Dirichlet value is taken on the grid that is given, and else on the space's, with a warning", () => {
    const chosen = solve(matrix, zeros, { dirichlet: { value: linear }, grid });
    expect([maxError(chosen.solution, linear, { grid }) < 1e-12, chosen.warnings]).toEqual([true, []]);
    const [silent, flat] = [{}, { grid: space.grid }].map((options) =>
      solve(matrix, zeros, { dirichlet: { value: linear }, ...options }),
    );
    expect([silent.warnings, flat.warnings]).toEqual([[expect.stringMatching(/option grid/)], []]);
    expect(globalFunction(silent.solution).evaluate([1, 0])[0]).toBeCloseTo(1, 12);
  });

  test("there is no warning where the geometry plays no part", () => {
    const conditions = [{ value: 1 }, { value: interpolate(space.grid, linear) }, { group: "xmin", value: linear }];
    expect(conditions.flatMap((dirichlet) => solve(matrix, zeros, { dirichlet }).warnings)).toEqual([]);
  });
});

test("where two Dirichlet conditions overlap, the later one holds", () => {
  const space = new LagrangeSpace(box(2, 2));
  const conditions = [
    { group: "xmin", value: 1 },
    { group: "ymin", value: 2 },
  ];
  const corners = [conditions, conditions.toReversed()].map((dirichlet) => {
    return globalFunction(
      solve(assembleMatrix(space, laplace), new Float64Array(space.size), { dirichlet }).solution,
    ).evaluate([0, 0])[0];
  });
  expect(corners).toEqual([2, 1]);
});
