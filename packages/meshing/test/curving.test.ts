import {
  BoundaryGridFunction,
  ExplicitSurfaceProjection,
  interpolate,
  LagrangeSpace,
  LevelSetProjection,
  SphereProjection,
} from "@curved/functions";
import { distance, lagrangeBasis } from "@curved/geometry";
import {
  CurvedGrid,
  certifyGrid,
  fittedOrder,
  integrate,
  measure,
  structuredGrid,
  unstructuredGrid,
} from "@curved/grid";
import { curveGrid, optimizeGrid } from "@curved/meshing";
import { describe, expect, test } from "vitest";
import { graded, LAYER_SHAPES, layeredGrid, quarterRing } from "./layered-grids.js";

const tube = new LevelSetProjection("x^2 + y^2 - 1");
const wall = [{ group: "wall", surface: tube }];
/** The area of a quarter polygon with n sides around the origin. */
const polygon = (radius, n) => (n / 2) * radius ** 2 * Math.sin(Math.PI / 2 / n);
const quality = ({ certificate }) => certificate.worst.scaledJacobian;

function nodesOf(grid, e) {
  const { nodes } = grid.elementGeometry(e);
  return Array.from({ length: nodes.length / grid.worldDimension }, (_, n) => [
    ...nodes.subarray(n * grid.worldDimension, (n + 1) * grid.worldDimension),
  ]);
}

describe.each([
  ["convex", 2],
  ["concave", 0.4],
])("thin layers on a %s wall", (_, outer) => {
  test.each(LAYER_SHAPES)("of %s cells follow it, whether curved here or tangled by another tool", (type) => {
    const flat = quarterRing(type, outer);
    const order = 3;
    const tangled = new CurvedGrid(flat, new BoundaryGridFunction(flat, wall), { order });
    expect(certifyGrid(tangled).worst.scaledJacobian).toBeLessThan(0.05);
    for (const result of [
      curveGrid(flat, wall, { order }),
      curveGrid(tangled, wall, { order }),
      optimizeGrid(tangled),
    ]) {
      expect([result.repairs.relaxed, result.repairs.added, result.warnings]).toEqual([[], 0, []]);
      expect(quality(result)).toBeGreaterThan(0.3);
      // The cubic arcs are within 2e-4 of the circle; the chords lose 0.02 of the area.
      expect(Math.abs(measure(result.grid) - Math.abs(polygon(outer, 4) - Math.PI / 4))).toBeLessThan(
        (2e-4 * Math.PI) / 2,
      );
      const thickness = result.grid.elementGeometry(0).volume() / flat.elementGeometry(0).volume();
      expect(Math.abs(thickness - 1)).toBeLessThan(0.1);
    }
  });
});

test.each([
  [1e-9, 0],
  [1, 1e6],
])("the result is the same at the scale %g and %g from the origin", (scale, shift) => {
  const flat = quarterRing("triangle", 2, { move: (x) => x.map((c) => scale * c + shift) });
  const surface = new SphereProjection(scale, { center: [shift, shift] });
  const [moved, plain] = [
    curveGrid(flat, [{ group: "wall", surface }], { order: 4 }),
    curveGrid(quarterRing("triangle", 2), wall, { order: 4 }),
  ];
  expect(quality(moved)).toBeCloseTo(quality(plain), 2);
  expect(moved.distance.largest / scale / plain.distance.largest).toBeCloseTo(1, 2);
});

test("layers follow vertices that move by many times their thickness", () => {
  const result = curveGrid(quarterRing("quadrilateral", 2).refined(2), wall, { order: 2 });
  expect([result.repairs.relaxed, result.distance.nodes < 1e-14]).toEqual([[], true]);
  expect(quality(result)).toBeGreaterThan(0.5);
});

test("the distance is that between the nodes, and falls at the order k + 1", () => {
  const sag = 1 - Math.cos(Math.PI / 16);
  expect(curveGrid(quarterRing("triangle", 2), wall, { order: 1 }).distance.largest).toBeCloseTo(sag, 6);
  const counts = [3, 6, 12];
  const distances = counts.map(
    (around) => curveGrid(quarterRing("triangle", 2, { around }), wall, { order: 3 }).distance.largest,
  );
  expect(
    fittedOrder(
      counts.map((n) => 1 / n),
      distances,
    ),
  ).toBeGreaterThan(3.9);
});

test("curving that has to be given up shows in the distance", () => {
  // The arc passes through the flat far side.
  const flat = layeredGrid("quadrilateral", [1, 1], ([s, t]) => [
    (1 + 0.01 * s) * Math.cos(t),
    (1 + 0.01 * s) * Math.sin(t),
  ]);
  const { certificate, repairs, distance } = curveGrid(flat, wall, { order: 2 });
  expect([certificate.status, repairs.relaxed]).toEqual(["valid", [0]]);
  expect(distance.nodes).toBeGreaterThan(1 - 1.01 * Math.cos(0.5));
});

describe("periodic sides", () => {
  test.each(["hexahedron", "tetrahedron"])("of a channel of %s cells with a wavy wall stay translates", (type) => {
    const height = (x, y) => 0.08 * Math.sin(2 * Math.PI * x + 0.4) * Math.cos(2 * Math.PI * y + 0.3);
    const flat = layeredGrid(
      type,
      [7, 4, 4],
      ([s, x, y]) => [x, y, height(x, y) * (1 - graded(s, 7)) + 0.5 * graded(s, 7)],
      [1, 2],
    );
    const surface = new LevelSetProjection("z - 0.08 * sin(2*pi*x + 0.4) * cos(2*pi*y + 0.3)");
    const result = curveGrid(flat, [{ group: "wall", surface }], { order: 2 });
    expect([result.repairs.relaxed, result.grid.topology]).toEqual([[], flat.topology]);
    expect(quality(result)).toBeGreaterThan(0.2);
    const space = new LagrangeSpace(result.grid);
    const places = new Map();
    let gap = 0;
    for (let e = 0; e < flat.size(); e++) {
      nodesOf(result.grid, e).forEach((x, n) => {
        const first = places.get(space.elementNodes(e)[n]) ?? x;
        places.set(space.elementNodes(e)[n], first);
        gap = Math.max(gap, ...x.map((c, i) => Math.abs(c - first[i] - Math.round(c - first[i]))));
      });
    }
    expect(gap).toBeLessThan(1e-12);
  });

  test("that differ by a rotation move alike", () => {
    const flat = quarterRing("triangle", 2, { glued: [1] });
    // Pushes the middle of each radial edge on the seam past its end.
    const skewed = curveGrid(flat, wall, { order: 2 }).grid;
    const { coefficients } = skewed.parametrization;
    for (let at = 0; at < coefficients.length; at += 2) {
      const [x, y] = coefficients.subarray(at);
      if (Math.abs(x * y) < 1e-9 && Math.abs(x + y - 1.7498) < 1e-3) coefficients.set([1.12 * x, 1.12 * y], at);
    }
    const { grid, repairs, certificate } = optimizeGrid(skewed);
    expect([repairs.found > 0, certificate.status]).toEqual([true, "valid"]);
    const points = Array.from({ length: grid.size() }, (_, e) => nodesOf(grid, e)).flat();
    const [onX, onY] = [0, 1].map((c) =>
      [...new Set(points.filter((x) => Math.abs(x[1 - c]) < 1e-12).map((x) => x[c].toFixed(11)))].sort(),
    );
    expect([onX.length, onX]).toEqual([21, onY]);
  });
});

describe("sharp edges", () => {
  /** A square of cells as a disc, times [0, 1]: the side is a prism with 4n edges. */
  const can = (n, shape) => {
    const box = structuredGrid({ cells: [n, n, 2], origin: [-1, -1, 0], size: [2, 2, 1], shape });
    const round = ([x, y, z]) => {
      const factor = Math.max(Math.abs(x), Math.abs(y)) / (Math.hypot(x, y) || 1);
      return [factor * x, factor * y, z];
    };
    return new CurvedGrid(box, round, { order: 1 });
  };
  const formula = new LevelSetProjection("max(x^2 + y^2 - 1, abs(z - 0.5) - 0.5)");

  test.each([
    ["formula", () => formula, 2e-4],
    ["facets", () => new ExplicitSurfaceProjection(can(24, "simplex").boundary()), 2e-3],
  ])("the rim of a can is round, from its %s, as a solid and as a surface", (_, surface, tolerance) => {
    const solid = curveGrid(can(4, "simplex"), surface(), { order: 3 });
    expect(Math.abs(measure(solid.grid) / Math.PI - 1)).toBeLessThan(tolerance);
    expect([solid.repairs.relaxed, solid.distance.nodes < 1e-12, quality(solid) > 0.2]).toEqual([[], true, true]);
    const skin = curveGrid(can(4, "simplex").boundary(), surface(), { order: 3 });
    expect(Math.abs(measure(skin.grid) / (4 * Math.PI) - 1)).toBeLessThan(tolerance);
    expect(quality(skin)).toBeGreaterThan(0.2);
  });

  test("vertices near corners go to them, and a cube stays a cube", () => {
    const cube = (n, margin) =>
      structuredGrid({
        cells: [n, n, n],
        origin: [margin, margin, margin],
        size: [1, 1, 1].map((c) => c - 2 * margin),
        shape: "simplex",
      });
    for (const surface of [
      new ExplicitSurfaceProjection(cube(3, 0).boundary()),
      new LevelSetProjection("max(abs(x-0.5), abs(y-0.5), abs(z-0.5)) - 0.5"),
    ]) {
      expect(measure(curveGrid(cube(2, 0.01), surface, { order: 2 }).grid)).toBeCloseTo(1, 12);
    }
  });

  test("the nodes of a thin, cambered blade stay on their own side", () => {
    // Two arcs between (-1, 0) and (1, 0). The chords of the upper one are nearer to the lower.
    const blade = (n) => {
      const side = (sag, sign) =>
        Array.from({ length: n }, (_, i) => sign * (1 - (2 * i) / n)).flatMap((x) => [x, sag * (1 - x * x)]);
      const corners = Array.from({ length: 2 * n }, (_, i) => [i, (i + 1) % (2 * n)]).flat();
      return unstructuredGrid({
        worldDimension: 2,
        points: [...side(0.5, 1), ...side(0.46, -1)],
        elements: [{ type: "line", corners }],
      });
    };
    const { grid } = curveGrid(blade(3), new ExplicitSurfaceProjection(blade(600)), { order: 2 });
    for (let e = 0; e < 6; e++) {
      for (const [x, y] of nodesOf(grid, e)) expect(y).toBeCloseTo((e < 3 ? 0.5 : 0.46) * (1 - x * x), 5);
    }
  });
});

test("a quadrilateral with two sides on one circle is valid only at a price, which is named", () => {
  const square = structuredGrid({ cells: [4, 4], origin: [-1, -1], size: [2, 2] });
  const disc = new CurvedGrid(square, ([x, y]) => [x * Math.sqrt(1 - (y * y) / 2), y * Math.sqrt(1 - (x * x) / 2)], {
    order: 1,
  });
  const { certificate, warnings } = curveGrid(disc, tube, { order: 3 });
  expect([certificate.status, warnings]).toEqual(["valid", [expect.stringMatching(/raised its distance/)]]);
});

test("a refined surface finds the sharp edge between two spheres", () => {
  const lens = new LevelSetProjection("max(x^2 + y^2 + (z-0.6)^2 - 1, x^2 + y^2 + (z+0.6)^2 - 1)");
  const points = octahedron.points.map((c, i) => (i % 3 === 2 ? 0.4 : 0.8) * c);
  const flat = unstructuredGrid({
    worldDimension: 3,
    points,
    elements: [{ type: "tetrahedron", corners: octahedron.topology.corners }],
  });
  // Two caps of the height 0.4.
  expect(measure(curveGrid(flat.boundary().refined(3), lens, { order: 3 }).grid)).toBeCloseTo(1.6 * Math.PI, 3);
});

const ball = new SphereProjection(1);
const octahedron = unstructuredGrid({
  worldDimension: 3,
  points: [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1],
  elements: [{ type: "tetrahedron", corners: [0, 1, 2, 4, 0, 1, 4, 3, 0, 1, 3, 5, 0, 1, 5, 2] }],
}).oriented();

test("a curved grid serves as the surface as it is, with its curvature", () => {
  const surface = new ExplicitSurfaceProjection(new CurvedGrid(octahedron.boundary().refined(2), ball, { order: 6 }));
  const { grid, pointData } = curveGrid(octahedron.boundary().refined(2), surface, { order: 2, curvatures: true });
  expect(pointData.meanCurvature.coefficients.every((h) => Math.abs(h - 2) < 0.05)).toBe(true);
  expect(measure(grid) / (4 * Math.PI)).toBeCloseTo(1, 2);
});

test("tetrahedra with two faces on a smooth wall are split, and keep their groups and fields", () => {
  const solid = octahedron.withGroups([{ name: "half", tag: 1, dimension: 3, entities: [0, 1] }]);
  const { grid, repairs, distance, certificate } = curveGrid(solid, ball, { order: 4 });
  expect([repairs.added > 0, repairs.relaxed, distance.nodes < 1e-14]).toEqual([true, [], true]);
  expect(certificate.worst.scaledJacobian).toBeGreaterThan(0.2);
  expect(measure(grid.subGrid("half")) / measure(grid)).toBeCloseTo(0.5, 6);
  expect(
    integrate(
      grid,
      interpolate(solid, () => 3),
    ) / measure(grid),
  ).toBeCloseTo(3, 8);
  expect(curveGrid(solid, ball, { order: 4, split: false }).grid.size()).toBe(4);
});

describe("optimizeGrid", () => {
  /** A box whose inner nodes are thrown about, by a seeded share of their spacing. */
  function shaken(flat, order, share) {
    const nodes = interpolate(flat, (x) => x, { order });
    const { coefficients, components, space } = nodes;
    const held = new Set(space.boundaryNodes());
    for (let i = 0, seed = 7; i < coefficients.length; i++) {
      seed = (seed * 48271) % 2147483647;
      if (!held.has(Math.floor(i / components))) coefficients[i] += (share * (seed / 2147483647 - 0.5)) / order;
    }
    return new CurvedGrid(flat, nodes);
  }

  test.each([
    ["simplex", [6, 6], 1],
    ["cube", [6, 6], 1],
    ["simplex", [4, 4], 5],
    ["cube", [3, 3], 4],
    ["simplex", [3, 3, 3], 1],
    ["simplex", [2, 2, 2], 3],
    ["cube", [2, 2, 2], 2],
    ["cube", [5], 3],
  ])("untangles %s cells %j of order %i, and keeps their box", (shape, cells, order) => {
    const flat = structuredGrid({ cells, size: cells, shape });
    const result = optimizeGrid(shaken(flat, order, 2.5), { split: false });
    expect([result.repairs.found > 0, result.grid.topology]).toEqual([true, flat.topology]);
    expect(quality(result)).toBeGreaterThan(0.1);
    expect(measure(result.grid)).toBeCloseTo(measure(flat), 9);
    expect(result.distance.largest).toBeLessThan(1e-12);
  });

  test("gives a good grid back as it is", () => {
    const { grid } = curveGrid(quarterRing("triangle", 2), wall, { order: 3 });
    expect(optimizeGrid(grid).grid).toBe(grid);
  });

  test.each(["groups", "regions"])("keeps an interface between %s", (kind) => {
    const flat = quarterRing("triangle", 2);
    const regions = Array.from({ length: flat.size() }, (_, e) => Number(e % 20 < 16));
    const inner = [...regions.keys()].filter((e) => regions[e]);
    const grouped = flat.withGroups([...flat.groups, { name: "inner", tag: 9, dimension: 2, entities: inner }]);
    const tangled = new CurvedGrid(kind === "groups" ? grouped : flat, new BoundaryGridFunction(flat, wall), {
      order: 2,
    });
    const result = optimizeGrid(tangled, kind === "groups" ? {} : { regions });
    const areaOf = (grid) => inner.reduce((sum, e) => sum + grid.elementGeometry(e).volume(), 0);
    expect([result.certificate.status, result.warnings]).toEqual(["valid", []]);
    expect(areaOf(result.grid)).toBeCloseTo(polygon(1 + graded(0.8, 10), 4) - Math.PI / 4, 4);
  });

  test("lets the nodes of a surface slide on it", () => {
    const { grid } = curveGrid(octahedron.boundary().refined(2), ball, { order: 3 });
    const { coefficients, space } = grid.parametrization;
    const [from, to] = [
      [1, 0],
      [2, 0],
    ].map((x) => 3 * space.elementNodes(5)[lagrangeBasis("triangle", 3).indexOf(x)]);
    coefficients.set(
      ball.evaluate([0, 1, 2].map((c) => 1.2 * coefficients[to + c] - 0.2 * coefficients[from + c])),
      from,
    );
    const result = optimizeGrid(grid);
    expect([result.repairs.found > 0, quality(result) > 0.3]).toEqual([true, true]);
    for (const x of nodesOf(result.grid, 5)) expect(distance(x, [0, 0, 0])).toBeCloseTo(1, 1.7);
  });

  test("leaves a quarter-point element singular", () => {
    const flat = structuredGrid({ cells: [2, 2], size: [2, 2], shape: "simplex" });
    const nodes = interpolate(flat, (x) => (Math.max(...x) < 0.75 ? x.map((c) => c / 2) : x), { order: 2 });
    const tip = new CurvedGrid(flat, nodes);
    const { grid, certificate } = optimizeGrid(tip);
    expect([grid === tip, new Set(certificate.invalid.map(({ reason }) => reason))]).toEqual([
      true,
      new Set(["singular"]),
    ]);
  });

  test("names what is wrong with its arguments", () => {
    expect(() => optimizeGrid(new CurvedGrid(octahedron.boundary(), ball))).toThrow(/withOrder/);
    expect(() => optimizeGrid(octahedron, { regions: [1] })).toThrow(/1 numbers for 4 elements/);
    expect(() => optimizeGrid(octahedron, { splits: false })).toThrow(/"split"/);
  });
});
