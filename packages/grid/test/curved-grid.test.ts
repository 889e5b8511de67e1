import { checkGeometry, dot, norm, quadratureRule } from "@curved/geometry";
import {
  CurvedGrid,
  convergenceOrders,
  enclosedVolume,
  fittedOrder,
  gridWidth,
  integrate,
  measure,
  structuredGrid,
} from "@curved/grid";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bend,
  boxes,
  expectClose,
  expectError,
  intersections,
  octahedron,
  onSphere,
  shuffled,
  torus,
} from "./support.js";

const square = (shape = "cube") =>
  structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells: [8, 16], periodic: [true, true], shape });
const order = fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined });

function integrateFaces(faces, degree, f) {
  let sum = 0;
  for (const face of faces) {
    const geometry = face.geometry();
    for (const { position, weight } of quadratureRule(face.type, degree)) {
      sum += weight * f(geometry.global(position), face.integrationOuterNormal(position), geometry, position);
    }
  }
  return sum;
}

describe.each(Object.keys(boxes))("a bent box of %s", (name) => {
  const bent = (seed, k, extra = 0) => {
    const flat = shuffled(boxes[name](), seed);
    return new CurvedGrid(flat, bend(Math.min(3, flat.dimension + extra), seed), { order: k });
  };

  test("has conforming geometries, and neighbours that agree on their face", () => {
    fc.assert(
      fc.property(fc.nat(1000), order, fc.nat(2), (seed, k, extra) => {
        const grid = bent(seed, k, extra);
        const element = grid.element(0);
        const subEntity = (codim, i) => ({
          geometry: element.subEntity(codim, i).geometry(),
          localGeometry: element.localGeometry(codim, i),
        });
        checkGeometry(element.geometry(), { subEntity });
        for (const face of intersections(grid).filter((face) => !face.boundary)) {
          const x = [0.17, 0.58].slice(0, grid.dimension - 1);
          const here = face.geometry().global(x);
          expectClose(face.inside.geometry().global(face.geometryInInside().global(x)), here);
          expectClose(face.outside.geometry().global(face.geometryInOutside().global(x)), here);
          expectClose(face.face.geometry().global(x), here);
          for (const tangent of face.geometry().jacobianTransposed(x))
            expectClose(dot(tangent, face.unitOuterNormal(x)), 0);
        }
      }),
      { seed: 4, numRuns: 4 },
    );
  });

  test.each([2, undefined])("obeys the divergence theorem at order %s", (k) => {
    const grid = bent(9, k);
    const field = (x) => x.map((c, i) => c * c + (x[i + 1] ?? 0));
    const flux = integrateFaces(
      intersections(grid).filter((face) => face.boundary),
      15,
      (x, n) => dot(field(x), n),
    );
    expectClose(
      integrate(grid, (x) => 2 * x.reduce((a, b) => a + b), { degree: 13 }),
      flux,
      1e-9,
    );
  });
});

describe.each(["cube", "simplex"])("the periodic torus of shape %s", (shape) => {
  test.each([1, 2, 3, 4])("has no boundary, and at order %i an area that converges to 8 pi²", (k) => {
    const grids = [0, 1, 2].map((level) => new CurvedGrid(square(shape), torus.evaluate, { order: k }).refined(level));
    expect(intersections(grids[0]).some((face) => face.boundary)).toBe(false);
    const errors = grids.map((grid) => Math.abs(measure(grid) - 8 * Math.PI ** 2));
    expect(fittedOrder(grids.map(gridWidth), errors)).toBeGreaterThan(k + 0.9);
  });

  test("is exact without an order", () => {
    const grid = new CurvedGrid(square(shape), torus);
    expectClose(measure(grid), 8 * Math.PI ** 2, 1e-10);
    if (shape === "cube") expectClose(gridWidth(grid), (3 * 2 * Math.PI) / 16);
  });
});

describe("Gauss-Bonnet", () => {
  const gauss = (_, geometry, local) => geometry.gaussianCurvature(local);

  /** ∫K + ∫k_g over both sides of all edges + the angle defects: 2πχ on any piecewise smooth closed surface. */
  function totalCurvature(grid) {
    const edges = integrateFaces(
      intersections(grid),
      20,
      (_, n, geometry, local) => -dot(geometry.curvatureVector(local), n),
    );
    let angles = 0;
    for (const element of grid.elements()) {
      for (const corner of element.type === "triangle"
        ? [
            [0, 0],
            [1, 0],
            [0, 1],
          ]
        : []) {
        const tangents = element.geometry().jacobianTransposed(corner);
        const [a, b] = [
          [0, 0],
          [1, 0],
          [0, 1],
        ]
          .filter((other) => other.join() !== corner.join())
          .map((other) =>
            tangents[0].map((t, c) => t * (other[0] - corner[0]) + tangents[1][c] * (other[1] - corner[1])),
          );
        angles += Math.acos(dot(a, b) / norm(a) / norm(b));
      }
    }
    return integrate(grid, gauss, { degree: 20 }) + edges + 2 * Math.PI * grid.size(2) - angles;
  }

  test("holds on coarse discrete surfaces, with their kinks", () => {
    expectClose(totalCurvature(new CurvedGrid(octahedron().refined(), onSphere(3), { order: 2 })), 4 * Math.PI, 1e-8);
    expectClose(totalCurvature(new CurvedGrid(square("simplex"), torus, { order: 2 })), 0, 1e-8);
  });

  test("holds in the limit for the Gaussian curvature alone", () => {
    const grids = [2, 3, 4].map((level) => new CurvedGrid(octahedron(), onSphere(3), { order: 3 }).refined(level));
    const errors = grids.map((grid) => Math.abs(integrate(grid, gauss) - 4 * Math.PI));
    expect(fittedOrder(grids.map(gridWidth), errors)).toBeGreaterThan(1.9);
  });
});

test("a grid a billion times smaller gives the same results, scaled", () => {
  const [large, small] = [1, 1e-9].map((r) => {
    const grid = new CurvedGrid(shuffled(octahedron(r), 1).oriented(), onSphere(r), { order: 3 })
      .refined()
      .refinedAt([3]);
    const geometry = grid.element(5).geometry();
    const x = [0.2, 0.3];
    const above = geometry.global(x).map((c) => 1.1 * c);
    const conormal = [...grid.element(5).intersections()][1].centerUnitOuterNormal();
    return [
      grid.size(),
      measure(grid) / r ** 2,
      enclosedVolume(grid) / r ** 3,
      gridWidth(grid) / r,
      geometry.meanCurvature(x) * r,
      geometry.gaussianCurvature(x) * r * r,
      geometry.local(above),
      geometry.normal(x),
      conormal,
    ];
  });
  expectClose(small, large, 1e-11);
});

test("the boundary and a region of a curved grid are curved", () => {
  const shell = new CurvedGrid(
    structuredGrid({ cells: [1, 8], origin: [1, 0], size: [1, 2 * Math.PI], periodic: [false, true] }),
    ([r, t]) => [r * Math.cos(t), r * Math.sin(t)],
    { order: 8 },
  );
  expectClose(
    [measure(shell), enclosedVolume(shell.boundary()), measure(shell.subGrid("xmax").refined())],
    [3, 3, 4].map((c) => c * Math.PI),
    1e-9,
  );
});

test("a mapping applies to the curved positions of a curved grid", () => {
  const sphere = new CurvedGrid(octahedron(), onSphere(1), { order: 6 });
  const ellipsoid = new CurvedGrid(sphere, ([x, y, z]) => [x, 2 * y, 3 * z], { order: 6 }).refined(2);
  expectClose(enclosedVolume(ellipsoid), 8 * Math.PI, 1e-4);
});

test("faults of a mapping name the element and the cause", () => {
  const flat = boxes.triangle();
  expectError(() => new CurvedGrid(flat, (x) => x, { order: 0 }), "INVALID_ARGUMENT", /order of a triangle.*not 0/);
  expectError(() => new CurvedGrid(flat, (x) => x, 2), "INVALID_ARGUMENT", /\{ order: 2 \}/);
  expectError(() => new CurvedGrid(flat, (x) => x), "NOT_DIFFERENTIABLE", /element 0.*order/);
  expectError(() => new CurvedGrid(flat, ([x]) => x, { order: 1 }), "DIMENSION_MISMATCH", /element 0.*at least 2/);
  expectError(() => new CurvedGrid(flat, () => {}, { order: 1 }), "DIMENSION_MISMATCH", /no value on element 0/);
  const measured = (f) => () => measure(new CurvedGrid(flat, f, { order: 2 }));
  expectError(
    measured(([x, y]) => [x, y, Math.sqrt(1.5 - x)]),
    "NOT_FINITE",
    /NaN at \(2, 0\) on element 2 \(triangle\)/,
  );
  expectError(
    measured(([x, y]) => (x > 1.6 ? [x, y, 0] : [x, y])),
    "DIMENSION_MISMATCH",
    /element 2/,
  );
  const crushed = new CurvedGrid(flat, ([x, y]) => [Math.min(x, 1), y, 0], { order: 1 });
  expectError(() => crushed.element(2).geometry().normal([0.3, 0.3]), "DEGENERATE_ELEMENT", /element 2/);
});

test("orders of convergence are the exponents", () => {
  const widths = [1, 0.5, 0.1];
  const errors = widths.map((h) => 7 * h ** 3);
  expectClose([convergenceOrders(widths, errors), fittedOrder(widths, errors)], [3, 3, 3]);
  expectError(() => fittedOrder(widths, [1, 0, 1]), "INVALID_ARGUMENT", /positive/);
});
