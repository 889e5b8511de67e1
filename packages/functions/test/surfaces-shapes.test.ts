import {
  EllipsoidProjection,
  ellipsoidGridFunction,
  LevelSetProjection,
  SphereProjection,
  sphereGridFunction,
  TorusProjection,
  torusGridFunction,
} from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { CurvedGrid, integrate, measure, structuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { errorOf, expectClose, GENUS_2, randomNumbers, slopes } from "./surfaces-helpers.js";

describe.each([
  ["circle", new SphereProjection(2, { center: [1, -1] }), [2.5, 0.7]],
  ["sphere", new SphereProjection(1.5), [0.3, -0.8, 0.9]],
  ["3-sphere", new SphereProjection(), [0.3, -0.8, 0.9, 0.2]],
  ["ellipsoid, inside", new EllipsoidProjection(1, 1.25, 0.75), [0.3, -0.6, 0.4]],
  ["ellipsoid, outside", new EllipsoidProjection(1, 1.25, 0.75, { center: [1, 0, 0] }), [2.3, -0.6, 0.9]],
  ["torus", new TorusProjection(2, 1, { center: [0, 1, 0] }), [0.7, 1.9, 0.8]],
  ["genus 2", new LevelSetProjection(GENUS_2), [0.4, 0.3, 0.99]],
  ["plane level set", new LevelSetProjection("x^4 + y^2 + sin(x*y) = 1"), [0.9, 0.6]],
])("%s", (_, surface, x) => {
  test("has the derivatives that differences give", () => {
    expectClose(
      surface.jacobian(x),
      slopes((y) => surface.evaluate(y), x),
      1e-9,
    );
    expectClose(
      surface.hessian(x),
      slopes((y) => surface.jacobian(y), x),
      1e-8,
    );
  });

  test("projects along its normal, whose gradient is the Weingarten map", () => {
    const p = surface.evaluate(x);
    const n = surface.normal(x);
    const side = Math.sign(n.reduce((sum, value, c) => sum + value * (x[c] - p[c]), 0));
    expectClose(
      p.map((value, c) => value + side * distance(x, p) * n[c]),
      x,
      1e-14,
    );
    expectClose(
      surface.weingarten(x),
      slopes((y) => surface.normal(y), p),
      1e-8,
    );
    expectClose(surface.evaluate(p, [9, 9, 9, 9, 9]), p, 1e-14);
  });
});

test("curvatures are those of the textbook", () => {
  const sphere = new SphereProjection(2);
  expect([sphere.meanCurvature([1, 1, 0]), sphere.gaussianCurvature([1, 1, 0])]).toEqual([1, 0.25]);
  expect(sphere.principalCurvatures([3, 4])).toEqual([0.5]);
  expectClose(new EllipsoidProjection(3, 2, 1).principalCurvatures([4, 0, 0]), [3, 3 / 4], 1e-14);
  expectClose(new EllipsoidProjection(2, 2, 2).principalCurvatures([1, 2, 3]), [0.5, 0.5], 1e-15);
  const torus = new TorusProjection(3, 1);
  expectClose(torus.principalCurvatures([0, 1.5, 0]), [1, -1 / 2], 1e-14);
  expectClose(torus.gaussianCurvature([5, 0, 0]), 1 / 4, 1e-14);
  expectClose(torus.normal([3, 0, 0.2]), [0, 0, 1], 1e-15);
});

test("exact grids have the known areas and total curvatures", () => {
  const cube = structuredGrid({ cells: [3, 3, 3], size: [1.4, 1.4, 1.4], origin: [-0.7, -0.7, -0.7] }).boundary();
  const ball = new CurvedGrid(cube, sphereGridFunction());
  expectClose(measure(ball, { degree: 15 }), 4 * Math.PI, 1e-10);
  const stretched = new CurvedGrid(ball, ([x, y, z]) => [x, 1.25 * y, 0.75 * z], { order: 2 });
  const ellipsoid = new CurvedGrid(stretched, ellipsoidGridFunction(1, 1.25, 0.75));
  expectClose(measure(ellipsoid, { degree: 15 }), 12.465941210121, 1e-10);
  expectClose(
    integrate(ellipsoid, (_, geometry, local) => geometry.gaussianCurvature(local), { degree: 12 }),
    4 * Math.PI,
    1e-7,
  );
  const square = structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells: [10, 6], periodic: [true, true] });
  const flat = new CurvedGrid(
    square,
    ([u, v]) => [(2 + Math.cos(v)) * Math.cos(u), (2 + Math.cos(v)) * Math.sin(u), Math.sin(v)],
    { order: 1 },
  );
  expectClose(measure(new CurvedGrid(flat, torusGridFunction(2, 1)), { degree: 19 }), 8 * Math.PI ** 2, 1e-9);
});

test.each([
  [1, 1.25, 0.75],
  [100, 1, 0.01],
  [1, 1, 3],
  [2, 1, 2],
])("no point of the ellipsoid (%d, %d, %d) is closer than the projection", (...axes) => {
  const random = randomNumbers(7);
  const ellipsoid = new EllipsoidProjection(...axes);
  const samples = Array.from({ length: 2000 }, () =>
    new SphereProjection().evaluate(axes.map(random)).map((value, c) => value * axes[c]),
  );
  for (let i = 0; i < 200; i++) {
    const x = axes.map((axis) => axis * random() * 10 ** (4 * random() - 2));
    const p = ellipsoid.evaluate(x);
    expectClose(norm(p.map((value, c) => value / axes[c])), 1, 1e-14);
    expect(distance(x, p)).toBeLessThanOrEqual(Math.min(...samples.map((sample) => distance(x, sample))));
  }
});

test.each([1e-9, 1e9])("shapes of size %d behave like those of size 1", (s) => {
  const shapes = (s) => [
    new SphereProjection(s),
    new EllipsoidProjection(s, 2 * s, 3 * s),
    new TorusProjection(2 * s, s),
  ];
  const x = [0.9, 1.2, -0.5];
  shapes(s).forEach((surface, i) => {
    const scaled = x.map((value) => value * s);
    expectClose(
      surface.evaluate(scaled).map((value) => value / s),
      shapes(1)[i].evaluate(x),
      1e-14,
    );
    expectClose(
      surface
        .hessian(scaled)
        .flat(2)
        .map((value) => value * s),
      shapes(1)[i].hessian(x),
      1e-13,
    );
  });
});

test.each([
  [new SphereProjection(), [0, 0, 0]],
  [new SphereProjection(1, { center: [1, 2] }), [1, 2]],
  [new EllipsoidProjection(1, 1.25, 0.75), [0, 0, 0]],
  [new EllipsoidProjection(1, 1.25, 0.75), [0.1, 0.5, 0]],
  [new EllipsoidProjection(1, 1, 3), [0, 0, 1]],
  [new TorusProjection(2, 1), [0, 0, 0.5]],
  [new TorusProjection(2, 1), [0, -2, 0]],
])("a point with several closest points is named (%#)", (surface, x) => {
  for (const method of ["evaluate", "normal", "jacobian", "meanCurvature"]) {
    expect(errorOf(() => surface[method](x))).toMatchObject({
      code: "NO_PROJECTION",
      message: expect.stringContaining(`(${x.join(", ")})`),
    });
  }
});

test("a point on the long axis beyond the centres of curvature goes to the tip", () => {
  expectClose(new EllipsoidProjection(1, 1.25, 0.75).evaluate([0, 1, 0]), [0, 1.25, 0], 1e-15);
});

test("bad arguments are refused", () => {
  expect(errorOf(() => new SphereProjection(0)).code).toBe("INVALID_ARGUMENT");
  expect(errorOf(() => new EllipsoidProjection(1, 2)).code).toBe("INVALID_ARGUMENT");
  expect(errorOf(() => new TorusProjection(1, 2)).code).toBe("INVALID_ARGUMENT");
  expect(errorOf(() => new TorusProjection(2, 1).evaluate([1, 2])).code).toBe("DIMENSION_MISMATCH");
  expect(errorOf(() => new SphereProjection(1, { center: [0, 0] }).evaluate([1, 2, 3])).code).toBe(
    "DIMENSION_MISMATCH",
  );
  expect(errorOf(() => new SphereProjection().evaluate([1, Number.NaN])).code).toBe("NOT_FINITE");
});
