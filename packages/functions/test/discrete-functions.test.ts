import {
  AnalyticDiscreteFunction,
  AnalyticGridFunction,
  CellFunction,
  DiscreteGridViewFunction,
  derivative,
  interpolate,
  LagrangeSpace,
  MixedSpace,
} from "@curved/functions";
import { distance } from "@curved/geometry";
import { CurvedGrid, fittedOrder, gridWidth, integrate, localFunction, measure, structuredGrid } from "@curved/grid";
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
} from "../../grid/test/support.js";

const grids = {
  ...boxes,
  periodicPlane: () => structuredGrid({ cells: [1, 2], periodic: [true, true], shape: "simplex" }),
  periodicSolid: () => structuredGrid({ cells: [1, 2, 1], periodic: [true, true, true] }),
};

function noise(grid, order) {
  const f = new DiscreteGridViewFunction(new LagrangeSpace(grid, { order, components: 2 }));
  f.coefficients.set(f.coefficients.map((_, i) => Math.sin(i * i + 1)));
  return f;
}

describe.each(Object.keys(grids))("Lagrange functions on %s", (name) => {
  test("are continuous across faces of any orientation", () => {
    fc.assert(
      fc.property(fc.nat(1000), fc.integer({ min: 1, max: 5 }), (seed, order) => {
        const grid = shuffled(grids[name](), seed);
        const f = noise(grid, order);
        const x = [0.17, 0.58].slice(0, grid.dimension - 1);
        for (const face of intersections(grid).filter((face) => !face.boundary)) {
          const here = f.localFunction(face.inside).evaluate(face.geometryInInside().global(x));
          expectClose(f.localFunction(face.outside).evaluate(face.geometryInOutside().global(x)), here);
        }
      }),
      { seed: 5, numRuns: 8 },
    );
  });

  test("have one node for each place, and those on the boundary are known", () => {
    const grid = shuffled(grids[name](), 1);
    const { space, coefficients } = interpolate(grid, (x) => x, { order: 4 });
    const places = Array.from({ length: space.nodeCount }, (_, n) => [
      ...coefficients.subarray(n * grid.dimension, (n + 1) * grid.dimension),
    ]);
    const periodic = name.startsWith("periodic");
    expect(new Set(places.map((x) => x.map((c) => Math.round(c * 1e6) % (periodic ? 1e6 : 1e9)).join())).size).toBe(
      space.nodeCount,
    );
    const length = Math.max(...places.map(([x]) => x));
    const onBox = (x) => !periodic && x.some((c, i) => Math.abs(c) < 1e-9 || Math.abs(c - (i ? 1 : length)) < 1e-9);
    expect([...space.boundaryNodes()]).toEqual([...places.keys()].filter((n) => onBox(places[n])));
  });

  test("pass to a refined grid unchanged", () => {
    const coarse = shuffled(grids[name](), 2);
    // A pyramid's rational functions are not those of its children; polynomials are.
    const f = coarse.topology.shapes.includes("pyramid")
      ? interpolate(coarse, ([x, y, z]) => x * y * z + z * z, { order: 3 })
      : noise(coarse, 3);
    const fine = coarse.refined();
    const g = f.transferredTo(fine);
    const x = [0.1, 0.2, 0.3].slice(0, coarse.dimension);
    for (const element of fine.elements()) {
      expectClose(
        g.localFunction(element).evaluate(x),
        f.localFunction(element.parent).evaluate(element.geometryInParent().global(x)),
      );
      expectClose(g.localFunction(element).jacobian(x), f.localFunction(element).jacobian(x), 1e-10);
    }
  });
});

describe.each(Object.keys(boxes))("interpolation on %s", (name) => {
  test.each([1, 2, 3])("of order %i converges with one order more, and its gradient with that order", (order) => {
    const exact = bend(1, 1, 1);
    const levels = [0, 1].map((more) => boxes[name]().refined(boxes[name]().dimension === 3 ? 1 + more : 2 + more));
    const errors = levels.map((grid) => {
      const f = interpolate(grid, exact, { order });
      const error = (g, wanted) => {
        const squared = (x, _, local, element) => distance(g.localFunction(element).evaluate(local), wanted(x)) ** 2;
        return Math.sqrt(integrate(grid, squared, { degree: 2 * order }));
      };
      return [error(f, exact.evaluate), error(derivative(f), (x) => exact.jacobian(x).flat())];
    });
    expect(
      fittedOrder(
        [2, 1],
        errors.map((e) => e[0]),
      ),
    ).toBeGreaterThan(order + 0.75);
    expect(
      fittedOrder(
        [2, 1],
        errors.map((e) => e[1]),
      ),
    ).toBeGreaterThan(order - 0.25);
  });
});

test("the three forms of a mapping give one sphere", () => {
  const flat = octahedron().refined();
  const callable = new CurvedGrid(flat, onSphere(1), { order: 3 });
  const local = new CurvedGrid(flat, new AnalyticDiscreteFunction(onSphere(1), { order: 3 }));
  const stored = new CurvedGrid(flat, interpolate(flat, onSphere(1), { order: 3 }));
  expectClose(
    [measure(local), measure(stored), local.order, stored.order],
    [measure(callable), measure(callable), 3, 3],
  );
  const finer = [1, 2, 3].map((level) => local.refined(level));
  expect(
    fittedOrder(
      finer.map(gridWidth),
      finer.map((grid) => Math.abs(measure(grid) - 4 * Math.PI)),
    ),
  ).toBeGreaterThan(3.8);
  // Stored coefficients are all that is known of the surface, so refining keeps it.
  expectClose(measure(stored.refined(2)), measure(stored), 1e-10);
});

test("coefficients move the grid and its refinement, and old geometries stay", () => {
  const flat = octahedron().refined();
  const position = interpolate(flat, onSphere(1), { order: 2 });
  const grid = new CurvedGrid(flat, position);
  const [fine, area, before] = [grid.refined(), measure(grid), grid.element(0).geometry()];
  const center = before.center();
  for (let i = 0; i < position.coefficients.length; i++) position.coefficients[i] *= 3;
  expectClose([measure(grid), measure(fine)], [9 * area, 9 * area], 1e-9);
  expectClose(before.center(), center, 0);
  expect([fine.coarser.size(), grid.coarser]).toEqual([32, undefined]);
});

test("the derivative on a surface is tangential", () => {
  const sphere = new CurvedGrid(octahedron().refined(3), onSphere(1), { order: 5 });
  const element = sphere.element(100);
  const [x, y, z] = element.geometry().global([0.3, 0.3]);
  const height = new AnalyticGridFunction({ evaluate: (p) => [p[2]], jacobian: () => [[0, 0, 1]] });
  expectClose(localFunction(derivative(height), element).evaluate([0.3, 0.3]), [-z * x, -z * y, 1 - z * z], 1e-5);
});

test("functions serve a boundary, and cell values their children", () => {
  const grid = boxes.hexahedron();
  const f = interpolate(grid, ([x, y]) => x * y * y, { order: 2 });
  expectClose(integrate(grid.subGrid("xmax").refined(), f), 2 / 3);
  expectClose(integrate(grid.refined(), new CellFunction(grid, Float64Array.of(1, 10, 2, 20))), [3, 30]);
  expect(f.space.boundaryNodes("xmax")).toHaveLength(9);
});

test.each(["triangle", "tetrahedron", "prism", "mixedSolid"])(
  "a polynomial on %s passes down a chain of derived grids",
  (name) => {
    const coarse = shuffled(boxes[name](), 3);
    const cubic = ([x, y, z = 1]) => [x * y * z, x - y * y * y];
    const last = coarse.oriented().refined().boundary().refined();
    const passed = interpolate(last, interpolate(coarse, cubic, { order: 3 }), { order: 4 });
    expectClose(passed.coefficients, interpolate(last, cubic, { order: 4 }).coefficients);
  },
);

test("a coarse function serves a finer grid that has a stored parametrization of its own", () => {
  const coarse = boxes.triangle();
  const fine = coarse.refined();
  const doubled = new CurvedGrid(
    fine,
    interpolate(fine, ([x, y]) => [x, 2 * y]),
  );
  expectClose(
    integrate(
      doubled,
      interpolate(coarse, ([x]) => x),
    ),
    4,
  );
});

test("faults are named, and leave the coefficients", () => {
  const f = interpolate(boxes.triangle(), () => 1, { order: 2 });
  expectError(() => f.interpolate(([x]) => Math.sqrt(1.5 - x)), "NOT_FINITE", /NaN at \(2, 0\) on element 2/);
  expectError(() => f.interpolate((x) => x), "DIMENSION_MISMATCH", /2 components on element 0.*needs 1/);
  expect(f.coefficients.every((c) => c === 1)).toBe(true);
  expectError(() => f.transferredTo(boxes.triangle()), "INVALID_ARGUMENT", /another grid/);
  expectError(() => new LagrangeSpace(boxes.triangle(), { order: -1 }), "INVALID_ARGUMENT", /not -1/);
});

test("a mixed space splits its coefficients without a copy, and order 0 has the values at the centres", () => {
  const grid = structuredGrid({ cells: [2, 1], size: [2, 1] });
  const space = new MixedSpace({
    u: new LagrangeSpace(grid, { components: 2 }),
    p: new LagrangeSpace(grid, { order: 0 }),
  });
  const coefficients = new Float64Array(space.size);
  space.split(coefficients).p.interpolate(([x]) => x);
  expect([space.offsets, Array.from(coefficients.subarray(12))]).toEqual([{ u: 0, p: 12 }, [0.5, 1.5]]);
  expectError(
    () => new LagrangeSpace(grid, { order: 0, continuous: true }),
    "INVALID_ARGUMENT",
    /cannot be continuous/,
  );
});
