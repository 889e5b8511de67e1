import {
  assembleScalar,
  atan,
  average,
  det,
  div,
  dot,
  exp,
  grad,
  identity,
  inner,
  inverse,
  jump,
  l2Error,
  log,
  min,
  pointwise,
  pow,
  product,
  solveNonlinear,
  sqrt,
  sum,
} from "@curved/fem";
import { LagrangeSpace, MixedSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { bent, box, orderOf, sphere } from "./grids.js";

const laplace = (u, v) => inner(grad(u), grad(v));
const valueAt = (f, point, c = 0) =>
  assembleScalar(f.grid, { point, integrand: (at) => at.value(f).reshaped(f.components).get(c) });

/** Each correction between 1e-2 and 1e-6 is followed by about its square. */
function expectQuadratic({ steps }) {
  const sizes = steps.map(({ correction }) => correction);
  const pairs = sizes
    .slice(1)
    .map((next, i) => [sizes[i], next])
    .filter(([size]) => size < 0.1 && size > 1e-6);
  expect(pairs.length).toBeGreaterThan(0);
  for (const [size, next] of pairs) expect(next).toBeLessThan(20 * size ** 2);
}

test("Scherk's minimal surface is found with quadratic steps, and the order 3", () => {
  const exact = ([x, y]) => Math.log(Math.cos(y) / Math.cos(x));
  const errors = [8, 16].map((n) => {
    const space = new LagrangeSpace(bent(box(2, n), 2), { order: 2 });
    const result = solveNonlinear(space, (u, v) => laplace(u, v).over(sqrt(laplace(u, u).plus(1))), {
      dirichlet: { value: exact },
    });
    expectQuadratic(result);
    expect(Math.max(result.error, result.backwardError)).toBeLessThan(1e-10);
    return l2Error(result.solution, exact);
  });
  expect(orderOf(errors)).toBeGreaterThan(2.85);
});

const line = new LagrangeSpace(box(1, 16), { order: 4 });
const bratu =
  (lambda, power = exp) =>
  (u, v) =>
    laplace(u, v).minus(product(lambda, power(u), v));

test.each([
  ["a term", exp],
  ["a callback", (u) => pointwise(Math.exp, [u])],
])("Bratu's problem with %s has its known solution, and none beyond λ = 3.5138", (_, power) => {
  // u(1/2) = 2 log cosh(θ/4), for θ = √(2λ) cosh(θ/4).
  const result = solveNonlinear(line, bratu(8 / Math.cosh(1) ** 2, power), { dirichlet: {} });
  expect(valueAt(result.solution, [0.5])).toBeCloseTo(2 * Math.log(Math.cosh(1)), 9);
  expectQuadratic(result);
  expect(() => solveNonlinear(line, bratu(3.52, power), { dirichlet: {} })).toThrow(/Newton's method/);
});

test("the line search saves a start from which full steps diverge or leave the domain", () => {
  const turning = solveNonlinear(line, (u, v) => atan(u.minus(1)).times(v), { initialGuess: () => 30 });
  const leaving = solveNonlinear(line, (u, v) => log(u).times(v), { initialGuess: 30 });
  for (const { solution, steps } of [turning, leaving]) {
    expect(steps.some(({ damping }) => damping < 1)).toBe(true);
    expect(l2Error(solution, () => 1)).toBeLessThan(1e-10);
  }
});

test.each([1e-30, 1, 1e30])("the units do not matter, for a solution of size %s", (unit) => {
  const { solution } = solveNonlinear(line, (u, v) => sum(u.over(unit), pow(u.over(unit), 3), -10).times(v));
  expect(valueAt(solution, [0.3]) / unit).toBeCloseTo(2, 10);
});

test("a solution of 0 is reached, and a residual that only tends to 0 is no solution", () => {
  const { solution } = solveNonlinear(line, (u, v) => u.plus(pow(u, 3)).times(v), { initialGuess: ([x]) => x });
  expect(l2Error(solution, () => 0)).toBeLessThan(1e-15);
  expect(() => solveNonlinear(line, (u, v) => exp(u).times(v))).toThrow(/did not reach/);
  expect(() => solveNonlinear(line, (u, v) => pow(u, 3).minus(1).times(v))).toThrow(
    /Jacobian fails in step 1.*initialGuess/,
  );
});

test("a string that is pressed on an obstacle leaves it where it should", () => {
  // u'' = 8 between the contacts, so u = 4(x - 1/4)² - 1/4 up to x = 1/4.
  const pressed = (u, v) => sum(laplace(u, v), v.times(8), product(1e8, min(u.plus(0.25), 0), v));
  const space = new LagrangeSpace(box(1, 128));
  // The contact recedes by less than an element in a step, so the default is too few, and the advice must work.
  expect(() => solveNonlinear(space, pressed, { dirichlet: {} })).toThrow(/raise maxIterations/);
  const { solution } = solveNonlinear(space, pressed, { dirichlet: {}, maxIterations: 100 });
  expect(valueAt(solution, [0.125])).toBeCloseTo(-0.1875, 3);
});

const neoHooke = (u, v) => {
  const F = identity(u.shape[0]).plus(grad(u));
  return inner(
    F.plus(
      inverse(F)
        .transposed()
        .times(log(det(F)).minus(1)),
    ),
    grad(v),
  );
};

test.each([1.8, 0.5, 1 + 1e-9])("a neo-Hookean cube that is stretched by %s narrows as it should", (stretch) => {
  const space = new LagrangeSpace(box(3, 2, "cube"), { order: 2, components: 3 });
  const dirichlet = [
    ...["xmin", "ymin", "zmin"].map((group, c) => ({ group, components: [c] })),
    { group: "xmax", components: [0], value: stretch - 1 },
  ];
  const { solution } = solveNonlinear(space, neoHooke, { dirichlet });
  const narrowing = valueAt(solution, [1, 1, 1], 1);
  const stress = narrowing * (2 + narrowing) + Math.log(stretch) + 2 * Math.log1p(narrowing);
  expect(Math.abs(stress / narrowing)).toBeLessThan(1e-5);
});

test("a slender beam bends far in one load step", () => {
  const space = new LagrangeSpace(structuredGrid({ cells: [40, 1], size: [40, 1] }), { order: 2, components: 2 });
  // E = 8/3 in plane strain, so this is PL²/EI = 2, for which the elastica's tip drops by 0.4935 L.
  const load = { group: "xmax", integrand: (_, v) => v.get(1).times((2 * (8 / 3 / 12)) / 1600) };
  const { solution } = solveNonlinear(space, [neoHooke, load], { dirichlet: { group: "xmin" } });
  expect(valueAt(solution, [40, 0.5], 1) / 40).toBeCloseTo(-0.4935, 2);
});

const navierStokes =
  (viscosity) =>
  ({ u, p }, { u: v, p: q }) =>
    sum(laplace(u, v).times(viscosity), inner(dot(grad(u), u), v))
      .minus(p.times(div(v)))
      .minus(q.times(div(u)));
const flowSpace = (grid) =>
  new MixedSpace({ u: new LagrangeSpace(grid, { order: 2, components: 2 }), p: new LagrangeSpace(grid) });

test("Kovasznay's flow has the order 3", () => {
  const lambda = 20 - Math.sqrt(400 + 4 * Math.PI ** 2);
  const value = ([x, y]) => [
    1 - Math.exp(lambda * x) * Math.cos(2 * Math.PI * y),
    (lambda / (2 * Math.PI)) * Math.exp(lambda * x) * Math.sin(2 * Math.PI * y),
  ];
  const errors = [8, 16].map((n) => {
    const result = solveNonlinear(flowSpace(box(2, n)), navierStokes(1 / 40), {
      dirichlet: { field: "u", value },
      zeroMean: "p",
    });
    expectQuadratic(result);
    expect(result.warnings).toEqual([]);
    return l2Error(result.solution.u, value);
  });
  expect(orderOf(errors)).toBeGreaterThan(2.9);
});

test("a field that vanishes does not keep the method from ending", () => {
  const shear = ([, y]) => [y, 0];
  const couette = solveNonlinear(flowSpace(box(2, 6)), navierStokes(0.1), {
    dirichlet: { field: "u", value: shear },
    zeroMean: "p",
  });
  const rest = solveNonlinear(flowSpace(box(2, 6)), [navierStokes(0.1), (_, { u: v }) => v.get(1)], {
    dirichlet: { field: "u" },
    zeroMean: "p",
  });
  expect([...couette.warnings, ...rest.warnings]).toEqual([]);
  expect(l2Error(couette.solution.u, shear) + l2Error(rest.solution.p, ([, y]) => 0.5 - y)).toBeLessThan(1e-12);
});

test("inner faces and fields on the boundary have their Jacobians", () => {
  const broken = new LagrangeSpace(sphere(1, 2), { order: 0 });
  const exchange = { interior: true, integrand: (u, v) => product(exp(average(u)), jump(u), jump(v)) };
  expectQuadratic(solveNonlinear(broken, [(u, v, at) => u.minus(at.position.get(0)).times(v), exchange]));
  const grid = box(2, 3);
  const space = new MixedSpace({ u: new LagrangeSpace(grid), w: new LagrangeSpace(grid.boundary()) });
  const binding = ({ u, w }, { u: v, w: z }) =>
    sum(laplace(w, z), exp(w).minus(2).times(z), u.minus(w.times(w)).times(v));
  const result = solveNonlinear(space, [({ u }, { u: v }) => laplace(u, v), { boundary: true, integrand: binding }]);
  expectQuadratic(result);
  expect(l2Error(result.solution.u, () => Math.LN2 ** 2)).toBeLessThan(1e-10);
});

test("zeroMean for a constant that is not open warns, also where it leaves no step to take", () => {
  const space = new LagrangeSpace(box(2, 4), { order: 2 });
  for (const source of [exp, (u) => pow(u, 3).plus(u).minus(2)]) {
    const { warnings } = solveNonlinear(space, (u, v) => laplace(u, v).plus(source(u).times(v)), { zeroMean: true });
    expect(warnings.join()).toMatch(/solves another problem/);
  }
});

test("a residual that is not finite at the start names initialGuess", () => {
  const residual = (u, v) =>
    laplace(u, v)
      .times(pow(grad(u).norm(), -0.5))
      .minus(v);
  expect(() => solveNonlinear(new LagrangeSpace(box(2, 4)), residual, { dirichlet: {} })).toThrow(
    /not finite.*initialGuess/,
  );
});
