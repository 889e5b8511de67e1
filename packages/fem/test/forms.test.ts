import * as fem from "@curved/fem";
import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  conditional,
  det,
  div,
  dot,
  grad,
  identity,
  inner,
  inverse,
  l2Error,
  pow,
  product,
  solve,
  sym,
  term,
} from "@curved/fem";
import { interpolate, LagrangeSpace } from "@curved/functions";
import { expect, test } from "vitest";
import { bent, box, flatGrids, sphere } from "./grids.js";

const square = box(2, 3);
const valueAt = (point, integrand) => assembleScalar(square, { point, integrand: (at) => integrand(...at.position) });

test.each(["sqrt", "abs", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan"])(
  "%s has the value of Math, and two derivatives",
  (name) => {
    const [f, h] = [(x) => Math[name](0.7 * x * x), 1e-4];
    const own = (x, y) => Reflect.get(fem, name)(product(x, x, y));
    expect(valueAt([0.6, 0.7], own)).toBeCloseTo(f(0.6), 14);
    expect(valueAt([0.6, 0.7], (x, y) => grad(own(x, y)).get(0))).toBeCloseTo((f(0.6 + h) - f(0.6 - h)) / (2 * h), 6);
    const second = (f(0.6 + h) - 2 * f(0.6) + f(0.6 - h)) / h ** 2;
    expect(valueAt([0.6, 0.7], (x, y) => grad(grad(own(x, y))).get(0, 0))).toBeCloseTo(second, 5);
  },
);

test.each([
  ["a power", (x, y) => pow(x, y), [0.7 * 0.6 ** -0.3, 0.6 ** 0.7 * Math.log(0.6)]],
  ["a whole power", (x, y) => pow(x.minus(y), -3), [-3e4, 3e4]],
  ["an angle", (x, y) => fem.atan2(y, x.times(-1)), [0.7 / 0.85, -0.6 / 0.85]],
  ["a slope that is constant", (x) => grad(x).get(0), [0, 0]],
  ["a quotient", (x, y) => x.over(y), [1 / 0.7, -0.6 / 0.49]],
  ["a list", (x, y) => term([x, y]).norm(), [0.6 / Math.sqrt(0.85), 0.7 / Math.sqrt(0.85)]],
  ["min and max", (x, y) => fem.min(x, y).plus(fem.max(x, y).times(2)), [1, 2]],
  ["a branch beside one without a value", (x, y) => conditional(x.lessThan(y), y, fem.log(x.minus(y))), [0, 1]],
  [
    "a determinant",
    (x, y) =>
      det([
        [x, 1],
        [y, y],
      ]),
    [0.7, -0.4],
  ],
  [
    "an inverse",
    (x, y) =>
      inverse([
        [x, y],
        [0, 1],
      ]).get(0, 1),
    [0.7 / 0.36, -1 / 0.6],
  ],
  [
    "a symmetric part",
    (x, y) =>
      sym([
        [0, x],
        [y, 0],
      ])
        .plus(identity(2))
        .get(0, 1),
    [0.5, 0.5],
  ],
])("the gradient of %s", (_, f, expected) => {
  for (const c of [0, 1]) {
    const slope = valueAt([0.6, 0.7], (x, y) => grad(f(x, y)).get(c));
    expect(Math.abs(slope - expected[c])).toBeLessThan(1e-12 * (1 + Math.abs(expected[c])));
  }
});

test("P∇(Pu) is P∇u - (n·u)∇n on a surface", () => {
  const space = new LagrangeSpace(sphere(1, 3), { order: 2, components: 3 });
  const [byRule, byHand] = [
    (u, at) => dot(at.projection, grad(dot(at.projection, u))),
    (u, at) => dot(at.projection, grad(u)).minus(at.weingarten.times(dot(at.normal, u))),
  ].map((covariant) => assembleMatrix(space, (u, v, at) => inner(covariant(u, at), covariant(v, at))));
  const x = new Float64Array(space.size).map((_, k) => Math.sin(k));
  const expected = byHand.multiply(x);
  expect(byRule.symmetric).toBe(true);
  expect(Math.max(...byRule.multiply(x).map((value, k) => Math.abs(value - expected[k])))).toBeLessThan(1e-12);
});

test.each(Object.keys(flatGrids).filter((name) => !/pyramid|mixedSolid/.test(name)))(
  "Green's formula holds with second derivatives on a curved %s",
  (name) => {
    const space = new LagrangeSpace(bent(flatGrids[name], 2), { order: 2, continuous: false });
    const flux = (u, v, at) => dot(grad(u), at.outerNormal).times(v);
    const zero = assembleMatrix(
      space,
      [
        (u, v) =>
          div(grad(u))
            .times(v)
            .plus(inner(grad(u), grad(v))),
        { boundary: true, integrand: (u, v, at) => flux(u, v, at).times(-1) },
        { interior: true, integrand: (u, v, at) => fem.average(flux(u, v, at)).times(-2) },
      ],
      { degree: 16 },
    );
    expect(Math.max(0, ...zero.toCsr().values.map(Math.abs))).toBeLessThan(1e-9);
  },
);

test("the divergence of the outer normal is the mean curvature of the boundary", () => {
  const solid = bent(box(3, 1), 2);
  expect(assembleScalar(box(3, 1), { boundary: true, integrand: (at) => div(at.outerNormal) })).toBeCloseTo(0, 12);
  const curvature = assembleScalar(solid.boundary(), (at) => at.weingarten.trace(), { degree: 12 });
  expect(assembleScalar(solid, { boundary: true, integrand: (at) => div(at.outerNormal) }, { degree: 12 })).toBeCloseTo(
    curvature,
    10,
  );
});

test("integrals by position and on lists of groups", () => {
  expect(assembleScalar(square, { where: ([x]) => x < 1 / 3, integrand: () => 1 })).toBeCloseTo(1 / 3, 14);
  expect(assembleScalar(square, { boundary: true, where: ([x]) => x > 1 / 3, integrand: () => 1 })).toBeCloseTo(
    7 / 3,
    14,
  );
  expect(assembleScalar(square, { group: ["xmin", "ymax", "xmin"], integrand: () => 1 })).toBeCloseTo(2, 14);
  const onMiddle = ([x]) => Math.abs(x - 1 / 3) < 1e-9;
  expect(assembleScalar(square, { interior: true, where: onMiddle, integrand: (at) => at.size })).toBeCloseTo(
    1 / 3,
    14,
  );
});

test("data that exist only on the boundary are asked for only there", () => {
  const onlyRight = ([x, y]) => (Math.abs(x - 1) < 1e-12 ? y : JSON.parse(""));
  expect(assembleScalar(square, { group: "xmax", integrand: (at) => at.value(onlyRight) })).toBeCloseTo(0.5, 14);
});

test("a point load gives Green's function, between ends that are fixed by position and by groups", () => {
  const space = new LagrangeSpace(box(1, 5));
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const load = assembleVector(space, { point: [0.33], integrand: (v) => v });
  const green = interpolate(space.grid, ([x]) => Math.min(x * 0.67, 0.33 * (1 - x)));
  for (const dirichlet of [{ group: ["xmin", "xmax"] }, [{ where: ([x]) => x < 0.5 }, { where: ([x]) => x > 0.5 }]])
    expect(l2Error(solve(matrix, load, { dirichlet }).solution, green)).toBeLessThan(1e-14);
  const { coefficients } = solve(matrix, load, { dirichlet: { boundary: false, where: ([x]) => x > 0.5 } }).solution;
  expect(coefficients[0]).toBeCloseTo(0.6 - 0.33, 14);
});

const space = new LagrangeSpace(square);
const mass = assembleMatrix(space, (u, v) => u.times(v));
test.each([
  [/add boundary: true/, () => assembleScalar(square, { where: ([x]) => x < 1e-9, integrand: () => 1 })],
  [/true or false, not undefined/, () => assembleScalar(square, { where: () => {}, integrand: () => 1 })],
  [/is not on the grid/, () => assembleScalar(square, { point: [2, 0], integrand: () => 1 })],
  [/holds at no node/, () => solve(mass, new Float64Array(space.size), { dirichlet: { where: ([x]) => x > 2 } })],
  [/need an integral over inner faces/, () => assembleVector(space, (v) => fem.jump(v))],
  [/goes into exp\(\). solveNonlinear/, () => assembleMatrix(space, (u, v) => fem.exp(u).times(v))],
  [/goes into pointwise/, () => assembleVector(space, (v) => fem.pointwise(Math.exp, [v]))],
  [/third derivative/, () => assembleVector(space, (v) => grad(div(grad(v))).get(0))],
  [
    /not finite/,
    () => assembleScalar(square, ({ position: [x] }) => conditional(fem.log(x.minus(2)).lessThan(0), 1, 2)),
  ],
])("bad input: %s", (message, job) => {
  expect(job).toThrow(message);
});
