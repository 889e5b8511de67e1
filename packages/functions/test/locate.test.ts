import { BoundaryGridFunction, CellFunction, interpolate, SphereProjection } from "@curved/functions";
import { distance, lagrangeBasis, norm, referenceElement } from "@curved/geometry";
import { CurvedGrid, globalFunction, PointLocator, structuredGrid } from "@curved/grid";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { box, diamond, SHAPES } from "./boundary-grids.js";

const points = (d, reach, count = 60) =>
  fc
    .sample(fc.noBias(fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: d, maxLength: d })), {
      seed: 7,
      numRuns: count,
    })
    .map((x) => x.map((c) => (c * reach) / 1e6));
const twist = (x) => x.map((c, i) => c + 0.3 * x[(i + 1) % x.length] ** 2);
const ball = new SphereProjection(1);
const curved = (flat, order) => new CurvedGrid(flat, new BoundaryGridFunction(flat, ball), { order });

describe("PointLocator", () => {
  it.each(SHAPES)("finds every point of a bent grid of the shape %s, and no other", (type) => {
    const grid = new CurvedGrid(box(type, 2), twist, { order: 2 });
    const locator = new PointLocator(grid);
    const nodes = lagrangeBasis(type, 2).nodes.map((local) => grid.referenceGrid.elementGeometry(1).global(local));
    for (const x of [...points(grid.dimension, 1.2), ...nodes]) {
      const found = locator.locate(twist(x));
      expect(found !== undefined).toBe(x.every((c) => Math.abs(c) <= 1));
      if (!found) continue;
      expect(referenceElement(type).contains(found.local)).toBe(true);
      expect(distance(grid.referenceGrid.elementGeometry(found.element).global(found.local), x)).toBeLessThan(1e-12);
    }
  });

  it.each([2, 3])("finds the closest point of an exact sphere and ball in %i dimensions", (d) => {
    const sphere = new PointLocator(new CurvedGrid(diamond(d).boundary(), ball));
    const solid = new PointLocator(curved(diamond(d).refined()));
    for (const x of [...points(d, 1.2, 8), ...points(d, 30, 1)]) {
      expect(distance(sphere.closest(x).point, ball.evaluate(x))).toBeLessThan(1e-10);
      expect(solid.closest(x).distance).toBeCloseTo(Math.max(0, norm(x) - 1), 10);
    }
  });

  it.each([
    ["triangle", ([u, v]) => [u, v, Math.sin(3 * u) * Math.cos(2 * v)]],
    ["quadrilateral", ([u, v]) => [u, v, u * u - 2 * v * v]],
    ["line", ([t]) => [Math.cos(5 * t), Math.sin(5 * t), t]],
  ])("is never farther than dense samples of strongly bent %s elements", (type, shape) => {
    const grid = new CurvedGrid(type === "line" ? structuredGrid({ cells: [2] }) : box(type, 2), shape, { order: 4 });
    const samples = [...grid.elements()].flatMap((e) =>
      lagrangeBasis(type, 24).nodes.map((x) => e.geometry().global(x)),
    );
    const locator = new PointLocator(grid);
    for (const x of points(3, 2)) {
      const nearest = samples.reduce((least, y) => Math.min(least, distance(x, y)), Infinity);
      expect(locator.closest(x).distance).toBeLessThan(nearest + 1e-12);
    }
  });

  it.each([
    [1e-9, 0],
    [1, 1e8],
  ])("has a tolerance relative to the element, at the scale %d and the offset %d", (scale, offset) => {
    const place = (x) => x.map((c) => offset + scale * c);
    const locator = new PointLocator(new CurvedGrid(box("triangle", 4), place, { order: 2 }));
    expect(locator.locate(place([1, 0.3]))).toBeDefined();
    expect(locator.locate(place([1.001, 0.3]))).toBeUndefined();
    expect(locator.locate(place([1.001, 0.3]), { tolerance: 0.01 }).distance / scale).toBeCloseTo(0.001, 6);
  });

  it("refuses bad points", () => {
    const locator = new PointLocator(box("triangle", 1));
    expect(() => locator.locate([0, 0, 0])).toThrow(/2 coordinates/);
    expect(() => locator.closest([Number.NaN, 0])).toThrow(/cannot be located/);
    expect(() => locator.locate([0, 0], { tolerance: -1 })).toThrow(/tolerance/);
  });
});

describe("globalFunction", () => {
  it("reproduces a polynomial and its gradient on an unrelated grid", () => {
    const f = ([x, y, z]) => [x * y - z * z, x];
    const source = globalFunction(interpolate(box("tetrahedron", 2), f, { order: 2 }));
    const target = box("hexahedron", 3);
    const expected = interpolate(target, f, { order: 2 }).coefficients;
    expect(distance(interpolate(target, source, { order: 2 }).coefficients, expected)).toBeLessThan(1e-12);
    expect(distance(source.jacobian([0.3, 0.2, 0.1]).flat(), [0.2, 0.3, -0.2, 1, 0, 0])).toBeLessThan(1e-12);
  });

  it("transfers between different approximations of a disc at the full order", () => {
    const f = ([x, y]) => Math.sin(2 * x + y);
    const target = curved(
      new CurvedGrid(diamond(2).refined(4), ([x, y]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y], { order: 1 }),
      5,
    );
    const expected = interpolate(target, f).coefficients;
    const [coarse, fine] = [2, 3].map((level) => {
      const source = globalFunction(interpolate(curved(diamond(2).refined(level), 3), f));
      return distance(interpolate(target, source).coefficients, expected);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(3.7);
  });

  it("clamps near the grid, and further out throws or gives the value asked for", () => {
    const f = interpolate(box("quadrilateral", 4), ([x, y]) => x + y);
    expect(globalFunction(f).evaluate([1.1, 0.5])[0]).toBeCloseTo(1.5, 12);
    expect(() => globalFunction(f).evaluate([3, 0.4])).toThrow(/\(3, 0.4\) is outside the grid, 2.00 from element 11/);
    expect(globalFunction(f, { outside: 7 }).evaluate([3, 0.5])).toEqual([7]);
    expect(globalFunction(f, { tolerance: Infinity }).evaluate([3, 0.5])[0]).toBeCloseTo(1.5, 12);
    const cells = new CellFunction(structuredGrid({ cells: [2] }), Float64Array.of(4, 5));
    expect(globalFunction(cells).evaluate([0.7])).toEqual([5]);
  });
});
