import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  cos,
  cross,
  div,
  dot,
  eigenpairs,
  exp,
  grad,
  inner,
  l2Error,
  product,
  sin,
  solve,
  sum,
  sym,
  term,
} from "@curved/fem";
import { LagrangeSpace, MixedSpace } from "@curved/functions";
import { expect, test } from "vitest";
import { ball, bent, box, flatGrids, orderOf, sphere } from "./grids.js";

function taylorHood(grid, order = 2, pressure = {}) {
  const u = new LagrangeSpace(grid, { order, components: grid.worldDimension });
  return new MixedSpace({ u, p: new LagrangeSpace(grid, { order: order - 1, ...pressure }) });
}

const stokes =
  (viscosity) =>
  ({ u, p }, { u: v, p: q }) =>
    inner(grad(u), grad(v))
      .times(viscosity)
      .minus(p.times(div(v)))
      .minus(q.times(div(u)));

/** The L² distance from a term, after taking the mean from the difference if asked. */
function errorOf(f, exact, centered = false) {
  const { grid } = f;
  const gap = (at) => at.value(f).minus(exact(at));
  const mean = centered && assembleScalar(grid, gap) / assembleScalar(grid, () => 1);
  const error = (at) => (centered ? gap(at).minus(mean) : gap(at));
  return Math.sqrt(assembleScalar(grid, (at) => inner(error(at), error(at))));
}

function surfaceStokes(level, options = {}) {
  const space = taylorHood(sphere(level, 2));
  const normal = ({ position }) => position.over(position.norm());
  const velocity = (at) => cross(normal(at), ((x, y, z) => [y.times(z), x.times(z), x.times(y)])(...normal(at)));
  const pressure = (at) => normal(at).get(0).times(normal(at).get(1));
  const matrix = assembleMatrix(space, ({ u, p }, { u: v, p: q }, at) => {
    const P = at.projection;
    const strain = (w) => sym(dot(P, grad(dot(P, w))));
    const penalty = dot(normal(at), u)
      .times(dot(normal(at), v))
      .times(4 ** level);
    return sum(inner(strain(u), strain(v)), inner(dot(P, u), v), penalty, inner(grad(p), v), inner(grad(q), u));
  });
  const load = assembleVector(space, ({ u: v }, at) =>
    inner(
      velocity(at)
        .times(6)
        .plus(grad(pressure(at))),
      dot(at.projection, v),
    ),
  );
  const { solution, ...result } = solve(matrix, load, { zeroMean: "p", ...options });
  return { ...result, u: errorOf(solution.u, velocity), p: errorOf(solution.p, pressure) };
}

test("Taylor-Hood on the sphere has the orders 3 and 2, and the block preconditioner hardly needs more steps", () => {
  const results = [3, 4].map((level) => surfaceStokes(level, { preconditioner: "multigrid" }));
  expect(orderOf(results.map(({ u }) => u))).toBeGreaterThan(2.9);
  expect(orderOf(results.map(({ p }) => p))).toBeGreaterThan(1.9);
  expect(results[1].iterations).toBeLessThan(1.25 * results[0].iterations);
  const direct = surfaceStokes(3);
  expect([direct.preconditioner, direct.warnings, results[1].warnings]).toEqual(["direct", [], []]);
  expect(direct.p / results[0].p).toBeCloseTo(1, 6);
});

test.each([
  ["tetrahedra", (n) => bent(box(3, n), 2), 3],
  ["hexahedra", (n) => bent(box(3, n, "cube"), 2), 3],
])("Taylor-Hood in a curved solid of %s has the orders 3 and 2", (_, gridOf, n) => {
  const velocity = ({ position: [x, y, z] }) => term([sin(y.plus(z)), cos(x.minus(z)), exp(x.minus(y))]);
  const pressure = ({ position: [x, y, z] }) => sin(x.times(3).plus(y.times(z)));
  const value = ([x, y, z]) => [Math.sin(y + z), Math.cos(x - z), Math.exp(x - y)];
  const errors = [n, 2 * n].map((cells) => {
    const space = taylorHood(gridOf(cells));
    const load = assembleVector(space, ({ u: v }, at) =>
      inner(grad(pressure(at).times(0.01)).minus(div(grad(velocity(at)))), v),
    );
    const { solution, warnings } = solve(assembleMatrix(space, stokes(1)), load, {
      dirichlet: { field: "u", value },
      zeroMean: "p",
    });
    expect(warnings).toEqual([]);
    return { u: errorOf(solution.u, velocity), p: errorOf(solution.p, (at) => pressure(at).times(0.01), true) };
  });
  expect(orderOf(errors.map(({ u }) => u))).toBeGreaterThan(2.85);
  expect(orderOf(errors.map(({ p }) => p))).toBeGreaterThan(1.9);
});

test.each(Object.keys(flatGrids))("fields of the orders 2, 1 and 0 are projected exactly on a %s", (name) => {
  const grid = flatGrids[name].refined();
  const space = new MixedSpace({
    a: new LagrangeSpace(grid, { order: 2, components: 2 }),
    b: new LagrangeSpace(grid, { order: 1, continuous: false }),
    c: new LagrangeSpace(grid, { order: 0 }),
  });
  const form = ({ a, b, c }, test) =>
    sum(inner(a, test.a), b.minus(grad(a).get(0, 0)).times(test.b), c.minus(grad(b).get(0)).times(test.c));
  const load = assembleVector(space, ({ a }, { position: [x] }) => inner([x.times(x), x], a));
  const { b, c } = solve(assembleMatrix(space, form), load).solution;
  expect(l2Error(b, ([x]) => 2 * x) + l2Error(c, () => 2)).toBeLessThan(1e-10);
});

test.each([
  [1e-12, "direct"],
  [1e21, "direct"],
  [1e-12, "multigrid"],
  [1e21, "multigrid"],
])("Poiseuille flow is exact in both fields for the viscosity %s, by %s", (viscosity, preconditioner) => {
  const space = taylorHood(box(2, 4).refined(2));
  const value = ([, y]) => [y * (1 - y), 0];
  const dirichlet = { field: "u", where: ([x, y]) => x < 1e-9 || y * (1 - y) < 1e-9, value };
  const matrix = assembleMatrix(space, stokes(viscosity));
  const { solution, warnings } = solve(matrix, new Float64Array(space.size), { dirichlet, preconditioner });
  expect(warnings).toEqual([]);
  expect(l2Error(solution.u, value)).toBeLessThan(1e-8);
  expect(l2Error(solution.p, ([x]) => 2 * viscosity * (1 - x)) / viscosity).toBeLessThan(1e-7);
});

test.each(["direct", "multigrid"])("a fluid at rest has the hydrostatic pressure, by %s", (preconditioner) => {
  const space = taylorHood(box(2, 4).refined(2));
  const load = assembleVector(space, ({ u: v }) => v.get(1).times(-1));
  const options = { dirichlet: { field: "u" }, zeroMean: "p", preconditioner };
  const { solution } = solve(assembleMatrix(space, stokes(1)), load, options);
  expect(l2Error(solution.p, ([, y]) => 0.5 - y) + l2Error(solution.u, () => [0, 0])).toBeLessThan(1e-8);
});

test("a bulk-surface problem in the ball has the order 3", () => {
  // -Δu + u = f, ∂u/∂ν = w - u, and -Δw + w + ∂u/∂ν = g on the sphere. With u = xyz, w is 4xyz, f = u and g = 55xyz.
  const xyz = (at) => product(...at.position);
  const errors = [3, 4].map((level) => {
    const grid = ball(level, 2);
    const space = new MixedSpace({ w: new LagrangeSpace(grid.boundary()), u: new LagrangeSpace(grid) });
    const energy = (u, v) => inner(grad(u), grad(v)).plus(u.times(v));
    const matrix = assembleMatrix(space, [
      ({ u }, { u: v }) => energy(u, v),
      { boundary: true, integrand: ({ u, w }, { u: v, w: z }) => energy(w, z).plus(u.minus(w).times(v.minus(z))) },
    ]);
    const load = assembleVector(space, [
      ({ u: v }, at) => xyz(at).times(v),
      { boundary: true, integrand: ({ w: z }, at) => product(55, xyz(at), z) },
    ]);
    const { u, w } = solve(matrix, load, { preconditioner: level === 3 ? "direct" : "multigrid" }).solution;
    const steepness = (at) => inner(grad(at.value(w)), grad(at.value(w)));
    expect(assembleScalar(grid, { boundary: true, integrand: steepness }, { degree: 8 })).toBeCloseTo(
      assembleScalar(w.grid, steepness),
      6,
    );
    return [errorOf(u, xyz), errorOf(w, (at) => xyz(at).times(4))];
  });
  for (const field of [0, 1]) expect(orderOf(errors.map((own) => own[field]))).toBeGreaterThan(2.8);
});

test.each(Object.keys(flatGrids).slice(1))("a field on the boundary of a %s has the matrix of that surface", (name) => {
  const grid = bent(flatGrids[name], 3);
  const w = new LagrangeSpace(grid.boundary(), { order: 3 });
  const space = new MixedSpace({ w, u: new LagrangeSpace(grid, { order: 1 }) });
  const form = (a, b) => sum(inner(grad(a), grad(b)), a.times(b), div(grad(a)).times(b));
  const coupled = assembleMatrix(space, { boundary: true, integrand: (a, b) => form(a.w, b.w) }, { degree: 20 });
  const x = new Float64Array(space.size).map((_, k) => Math.sin(k));
  const [actual, expected] = [
    coupled.multiply(x),
    assembleMatrix(w, form, { degree: 20 }).multiply(x.subarray(0, w.size)),
  ];
  expect(Math.max(...expected.map((value, k) => Math.abs(value - actual[k])))).toBeLessThan(1e-9);
});

test("the first Stokes eigenvalue of the unit square is 52.344691", () => {
  const space = taylorHood(box(2, 6, "cube"), 4);
  const mass = assembleMatrix(space, ({ u }, { u: v }) => inner(u, v));
  const options = { count: 1, dirichlet: { field: "u" }, zeroMean: "p" };
  const { values, functions } = eigenpairs(assembleMatrix(space, stokes(1)), mass, options);
  expect(values[0]).toBeCloseTo(52.344691, 3);
  expect(assembleScalar(space.grid, (at) => at.value(functions[0].p))).toBeCloseTo(0, 10);
});

const space = taylorHood(box(2, 4));
const matrix = assembleMatrix(space, stokes(1));
const force = assembleVector(space, ({ u: v }, { position: [, y] }) => v.get(0).times(y));

test("warnings name the field", () => {
  const warning = (options, own = matrix, load = force) => solve(own, load, options).warnings.join();
  expect(warning({ dirichlet: { field: "u" } })).toMatch(/constant can be added to the field "p".*zeroMean: "p"/);
  expect(warning({ dirichlet: { field: "u", group: "xmin" }, zeroMean: "p" })).toMatch(
    /no constant open in the field "p"/,
  );
  expect(warning({ dirichlet: { field: "u", value: ([x]) => [x, 0] }, zeroMean: "p" })).toMatch(
    /more flows in than out/,
  );
  const unstable = taylorHood(box(2, 4, "cube"), 1);
  const rest = new Float64Array(unstable.size);
  expect(warning({ dirichlet: { field: "u" }, zeroMean: "p" }, assembleMatrix(unstable, stokes(1)), rest)).toMatch(
    /field "p".*no stable pair/,
  );
});

const square = box(2, 2);
const withWall = new MixedSpace({ u: new LagrangeSpace(square), w: new LagrangeSpace(square.subGrid("xmin")) });
test.each([
  [/needs one of the fields "u", "p"$/, () => solve(matrix, force, { dirichlet: {} })],
  [/zeroMean needs one of the fields/, () => solve(matrix, force, { zeroMean: true })],
  [/fields "u", "p", not "v"/, () => assembleVector(space, ({ v }) => v)],
  [
    /no equation for the field "p"/,
    () =>
      solve(
        assembleMatrix(space, ({ u }, { u: v }) => inner(u, v)),
        new Float64Array(space.size).fill(1),
      ),
  ],
  [/field "p" is on another grid/, () => new MixedSpace({ u: space.fields.u, p: new LagrangeSpace(square) })],
  [/field "w" exists only on faces/, () => assembleVector(withWall, ({ w }) => w)],
  [/field "w" exists only on some faces/, () => assembleVector(withWall, { boundary: true, integrand: ({ w }) => w })],
])("bad input: %s", (message, job) => {
  expect(job).toThrow(message);
});

test.each([2, 3])(
  "a field may have no part in an eigenfunction: two Laplacians, of which one is %i times as stiff",
  (factor) => {
    const field = new LagrangeSpace(box(2, 8), { order: 3 });
    const space = new MixedSpace({ a: field, b: field });
    const stiffness = assembleMatrix(space, (u, v) =>
      inner(grad(u.a), grad(v.a)).plus(inner(grad(u.b), grad(v.b)).times(factor)),
    );
    const mass = assembleMatrix(space, (u, v) => u.a.times(v.a).plus(u.b.times(v.b)));
    const { values } = eigenpairs(stiffness, mass, { count: 4, dirichlet: [{ field: "a" }, { field: "b" }] });
    expect(values.map((value) => value / Math.PI ** 2)).toEqual(
      [2, 5, 5, 2 * factor].sort().map((value) => expect.closeTo(value, 3)),
    );
  },
);
