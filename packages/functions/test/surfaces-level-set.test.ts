import {
  EllipsoidProjection,
  ImplicitSurfaceProjection,
  LevelSet,
  LevelSetProjection,
  SimpleImplicitSurfaceProjection,
  TorusProjection,
} from "@curved/functions";
import { distance, dot } from "@curved/geometry";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { errorOf, expectClose, GENUS_2, randomNumbers } from "./surfaces-helpers.js";

const SCHEMES = [SimpleImplicitSurfaceProjection, ImplicitSurfaceProjection, LevelSetProjection];
const ELLIPSOID = "x^2 + (y/1.25)^2 + (z/0.75)^2 = 1";
const ellipsoid = new EllipsoidProjection(1, 1.25, 0.75);

/** Points whose distance from a surface is spread over all magnitudes up to `most`. */
function pointsNear(surface, count, most) {
  const random = randomNumbers(11);
  return Array.from({ length: count }, (_, i) => {
    const p = surface.evaluate([2 * random(), 2 * random(), random()]);
    const d = most * random() * (i % 2 ? 1 : 10 ** (-17 * Math.abs(random())));
    return surface.normal(p).map((n, c) => p[c] + d * n);
  });
}

test("Newton's method finds the closest point of an ellipsoid from anywhere", () => {
  const random = randomNumbers(3);
  const projection = new LevelSetProjection(ELLIPSOID);
  for (let i = 0; i < 2000; i++) {
    const size = 10 ** (2 * random() + 1);
    const x = [0, 1, 2].map(() => size * random());
    expectClose(projection.evaluate(x), ellipsoid.evaluate(x), 1e-13 + 1e-14 * size);
  }
});

test("it converges in a few steps near the surface, and has the torus's derivatives", () => {
  const torus = new TorusProjection(2, 1);
  const projection = new LevelSetProjection("(x^2 + y^2 + z^2 + 3)^2 - 16*(x^2 + y^2)");
  for (const x of pointsNear(torus, 400, 0.3)) {
    const { point, iterations } = projection.project(x);
    expect(iterations).toBeLessThanOrEqual(5);
    expectClose(point, torus.evaluate(x), 2e-14);
    expectClose(projection.hessian(x), torus.hessian(x), 1e-12);
  }
});

describe.each([
  [1, 0],
  [1e-9, 0],
  [1e9, 0],
  [1, 1],
  [1, 1e6],
  [1e-9, 1e-4],
])("an ellipsoid of size %d at x = %d", (size, shift) => {
  const formula = ELLIPSOID.replace("x", `((x - ${shift})/${size})`).replace(/[yz]/g, `$&/${size}`);
  const plain = ([x, y, z]) => Math.expm1(Math.hypot(x - shift, y / 1.25, z / 0.75) / size - 1);
  const place = (x) => x.map((value, c) => value * size + (c ? 0 : shift));
  const rounding = 2e-15 * (10 + shift / size);
  const points = [...pointsNear(ellipsoid, 200, 0.1), [-1, 1e-9, 0], [-1 + 1e-15, 1e-8, 1e-20], [-1.05, 0, 0]];

  test.each([
    ["Newton", new LevelSetProjection(formula), 0],
    ["Newton with differences", new LevelSetProjection(plain), 1e-11],
    ["the closest-point scheme", new ImplicitSurfaceProjection(formula), 3e-8],
    ["the closest-point scheme with differences", new ImplicitSurfaceProjection(plain), 3e-8],
  ])("%s finds the closest point", (_, projection, tolerance) => {
    for (const x of points)
      expectClose(projection.evaluate(place(x)), place(ellipsoid.evaluate(x)), size * (tolerance + rounding));
  });

  test("the simple scheme lands on it", () => {
    const projection = new SimpleImplicitSurfaceProjection(formula);
    for (const x of points) expectClose(plain(projection.evaluate(place(x))), 0, 3e-8 + rounding);
  });

  test("differences give its curvature", () => {
    const projection = new LevelSetProjection(plain);
    for (const x of points.slice(-20))
      expectClose(size * projection.meanCurvature(place(x)), ellipsoid.meanCurvature(x), 1e-7 + rounding);
  });
});

test("differences find their step on a wave far from the origin, on a plane, and at the origin", () => {
  expectClose(new LevelSet(([x, y]) => y - Math.sin(x)).gradient([1e6, 0]), [-Math.cos(1e6), 1], 1e-10);
  for (const x of [
    [0, 0],
    [1e-17, 0],
    [3, 4],
  ]) {
    expectClose(new LevelSet(([x, y]) => 0.3 * x + y - 0.7).gradient(x), [0.3, 1], 1e-10);
    expectClose(new LevelSet(([x, y]) => Math.sin(x + 1) + y).gradient(x), [Math.cos(x[0] + 1), 1], 1e-10);
  }
});

test.each([
  ["a formula", new LevelSetProjection("x^2/4 + y^2 = 1"), 1e-13],
  [
    "a function with a gradient",
    new LevelSetProjection(([x, y]) => (x * x) / 4 + y * y - 1, { gradient: ([x, y]) => [x / 2, 2 * y] }),
    1e-9,
  ],
  ["a function", new LevelSetProjection(([x, y]) => (x * x) / 4 + y * y - 1), 1e-6],
])("an ellipse from %s is an exact geometry", (_, projection, tolerance) => {
  const polygon = new CurvedGrid(
    structuredGrid({ cells: [16], size: [2 * Math.PI] }),
    ([t]) => [2 * Math.cos(t), Math.sin(t)],
    { order: 1 },
  );
  const grid = new CurvedGrid(polygon, projection);
  expectClose(measure(grid), 9.688448220547675, 1e-9);
  const geometry = grid.elementGeometry(1);
  const [x, y] = geometry.global([0.4]);
  expectClose(geometry.meanCurvature([0.4]), 2 / (4 * y * y + (x * x) / 4) ** 1.5, tolerance);
});

test("on the genus-2 surface every result is on the surface, along the normal", () => {
  const random = randomNumbers(5);
  const projection = new LevelSetProjection(GENUS_2);
  for (let i = 0; i < 1000; i++) {
    const x = [2 * random(), 2 * random(), 1.2 * random()];
    const p = projection.evaluate(x);
    const offset = x.map((value, c) => value - p[c]);
    const n = projection.normal(p);
    expectClose(projection.levelSet.value(p), 0, 1e-13);
    expectClose(
      n.map((value) => value * dot(n, offset)),
      offset,
      1e-12,
    );
  }
});

test.each([1e-200, 1e200])("a factor of %d in the level set changes nothing", (factor) => {
  const projection = new LevelSetProjection(`${factor} * (${ELLIPSOID.replace("=", "-")})`);
  expectClose(projection.hessian([0.5, 0.6, 0.7]), ellipsoid.hessian([0.5, 0.6, 0.7]), 1e-13);
});

test("steps are damped where plain Newton steps diverge or leave the domain", () => {
  expectClose(new LevelSetProjection("atan(5*(hypot(x, y) - 1))").evaluate([3, 4]), [0.6, 0.8], 1e-15);
  expectClose(new LevelSetProjection("log(x)").evaluate([10, 2]), [1, 2], 1e-15);
});

test("a maximum of the distance is left for the nearer side", () => {
  const p = new LevelSetProjection("y - x^2 - x^3/4").evaluate([0, 2]);
  const samples = Array.from({ length: 4001 }, (_, i) => i / 1000 - 2).map((x) =>
    Math.hypot(x, x * x + x ** 3 / 4 - 2),
  );
  expectClose(distance(p, [0, 2]), Math.min(...samples), 1e-5);
});

test("the faces of a square work, and a corner is named as the cause", () => {
  expectClose(new LevelSetProjection("max(abs(x), abs(y)) - 1").evaluate([1.2, 0.5]), [1, 0.5], 1e-15);
  expectClose(new LevelSetProjection(([x, y]) => Math.max(x, y) - 1).evaluate([0.99, 0.98]), [1, 0.98], 1e-13);
  expect(errorOf(() => new LevelSetProjection("max(abs(x), abs(y)) - 1").evaluate([1.2, 1.1])).message).toContain(
    "edge",
  );
});

test.each([
  [ELLIPSOID, [0, 0.3, 0]],
  [ELLIPSOID, [0.1, 0.3, 0]],
  ["x^2 + y^2 + z^2/9 - 1", [0, 0, 1]],
  ["y - x^2", [0, 2]],
])("%s has several closest points to %j", (formula, x) => {
  expect(errorOf(() => new LevelSetProjection(formula).evaluate(x)).code).toBe("NO_PROJECTION");
});

describe.each(SCHEMES.map((Scheme) => [Scheme.name, Scheme]))("%s", (_, Scheme) => {
  test("leaves a point of the surface alone, and handles a plane", () => {
    expect(new Scheme(ELLIPSOID).project([0, 1.25, 0])).toEqual({ point: [0, 1.25, 0], iterations: 0 });
    expectClose(new Scheme("x + y = 0.3").evaluate([1, 1, 5]), [0.15, 0.15, 5], 1e-15);
    expectClose(new Scheme("z").evaluate([0, 0, 5]), [0, 0, 0], 0);
  });

  test.each([
    ["x^2 + y^2 - 1", [0, 0], {}, "NO_PROJECTION"],
    ["x^2 + y^2 + 1", [0.3, 0.4], {}, "NOT_CONVERGED"],
    ["exp(x) + y^2", [0.3, 0.4], {}, "NOT_CONVERGED"],
    ["sqrt(x) - y", [-1, 2], {}, "NOT_FINITE"],
    [ELLIPSOID, [0.7, 0.7, 0.7], { maxIterations: 1 }, "NOT_CONVERGED"],
    [ELLIPSOID, [1, 2], {}, "DIMENSION_MISMATCH"],
    [() => undefined, [1, 2], {}, "DIMENSION_MISMATCH"],
    [([x]) => x, [1, 2], { gradient: () => [1, 0, 0] }, "DIMENSION_MISMATCH"],
  ])("names the point where %s fails at %j", (psi, x, options, code) => {
    expect(errorOf(() => new Scheme(psi, options).evaluate(x))).toMatchObject({
      code,
      message: expect.stringContaining(`(${x.join(", ")})`),
    });
  });
});

test("the simple scheme does not pass off the closest point's derivatives as its own", () => {
  expect(errorOf(() => new SimpleImplicitSurfaceProjection(ELLIPSOID).jacobian([1, 1, 1])).code).toBe(
    "NOT_DIFFERENTIABLE",
  );
});

test("near the heart's singular equator, a projection is right or an error", () => {
  const heart = new LevelSetProjection("(x^2 + 9/4*y^2 + z^2 - 1)^3 - x^2*z^3 - 9/80*y^2*z^3");
  const regular = new LevelSetProjection("x^2 + 9/4*y^2 + z^2 - 1 - z*cbrt(x^2 + 9/80*y^2)");
  let right = 0;
  for (let i = 0; i < 200; i++) {
    const r = 1 + 0.05 * Math.sin(7 * i);
    const x = [r * Math.cos(i), (r * Math.sin(i)) / 1.5, [0, 1e-4, -1e-3, 0.01][i % 4]];
    let found: number[];
    try {
      found = heart.evaluate(x);
    } catch (error) {
      expect(error.code).toMatch(/NO_PROJECTION|NOT_CONVERGED/);
      continue;
    }
    expect(distance(found, regular.evaluate(x))).toBeLessThan(1e-9);
    right++;
  }
  expect(right).toBeGreaterThan(80);
});
