import { dot } from "@curved/geometry";
import {
  CurvedGrid,
  checkOrientation,
  enclosedVolume,
  GridFactory,
  measure,
  structuredGrid,
  unstructuredGrid,
} from "@curved/grid";
import { describe, expect, test } from "vitest";
import {
  boxes,
  boxLength,
  eulerCharacteristic,
  expectClose,
  expectError,
  intersections,
  octahedron,
  shuffled,
  torus,
} from "./support.js";

describe.each(Object.keys(boxes))("a box of %s", (name) => {
  test("is a ball, whatever its numbering", () => {
    for (const seed of [1, 2, 3]) {
      const grid = shuffled(boxes[name](), seed);
      expect(eulerCharacteristic(grid)).toBe(1);
      expectClose(measure(grid), boxLength(name));
      expect(eulerCharacteristic(grid.boundary())).toBe(grid.dimension === 2 ? 0 : 2);
      if (grid.dimension > 1) expectClose(enclosedVolume(grid.boundary()), boxLength(name));
    }
  });

  test("has entities that sit on their vertices", () => {
    const grid = shuffled(boxes[name](), 4);
    const position = (v) => [
      ...grid.referenceGrid.points.subarray(v * grid.worldDimension, (v + 1) * grid.worldDimension),
    ];
    for (let codim = 0; codim <= grid.dimension; codim++) {
      for (const entity of grid.entities(codim))
        expectClose(entity.geometry().corners(), entity.vertexIndices().map(position));
    }
  });

  test("is repaired to positive Jacobians", () => {
    expect(checkOrientation(boxes[name]())).toEqual({
      consistent: true,
      orientable: true,
      reversed: new Int32Array(0),
    });
    const grid = shuffled(boxes[name]().refined(), 5);
    expect(checkOrientation(grid).consistent).toBe(false);
    const repaired = grid.oriented();
    expect(checkOrientation(repaired).consistent).toBe(true);
    for (const element of repaired.elements()) {
      expect(element.geometry().jacobianDeterminant([0.2, 0.2, 0.2].slice(0, grid.dimension))).toBeGreaterThan(0);
      expectClose(element.geometry().center(), grid.element(element.index).geometry().center());
    }
  });
});

describe.each(["cube", "simplex"])("periodic grids of shape %s", (shape) => {
  test.each([[[1]], [[2]], [[1, 1]], [[2, 3]], [[8, 16]], [[1, 2, 3]], [[2, 2, 2]]])(
    "%j cells make a torus",
    (cells) => {
      const coarse = structuredGrid({ cells, shape, periodic: cells.map(() => true) });
      for (const grid of [coarse, coarse.refined()]) {
        expect(eulerCharacteristic(grid)).toBe(0);
        expect(grid.size(grid.dimension)).toBe(
          cells.reduce((a, b) => a * b) * (grid === coarse ? 1 : 2 ** cells.length),
        );
        expectClose(measure(grid), 1);
        for (const face of intersections(grid)) {
          const x = [0.2, 0.3].slice(0, grid.dimension - 1);
          const there = face.outside.geometry().global(face.geometryInOutside().global(x));
          const shift = face
            .geometry()
            .global(x)
            .map((c, i) => c - there[i]);
          expectClose(shift, shift.map(Math.round));
        }
      }
    },
  );

  test("a cylinder keeps two sides, each a closed curve", () => {
    const grid = structuredGrid({ cells: [3, 2], size: [3, 1], shape, periodic: [true, false] }).refined();
    expect(grid.groups.map((g) => [g.name, g.tag, g.entities.length])).toEqual([
      ["ymin", 3, 6],
      ["ymax", 4, 6],
    ]);
    const rim = grid.subGrid("ymax");
    expect([rim.size(), rim.size(1), measure(rim)]).toEqual([6, 6, 3]);
  });
});

test("three faces on an edge are each other's neighbours", () => {
  const points = [0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, -1, -1, 0];
  const book = unstructuredGrid({
    worldDimension: 3,
    points,
    elements: [{ type: "triangle", corners: [0, 1, 2, 1, 0, 3, 4, 0, 1] }],
  });
  for (const element of book.elements()) {
    const inner = [...element.intersections()].filter((face) => !face.boundary);
    expect(inner.map((face) => face.outside.index).sort()).toEqual([0, 1, 2].filter((e) => e !== element.index));
    const page = points.slice(6 + 3 * element.index, 9 + 3 * element.index);
    expectClose(dot(inner[0].centerUnitOuterNormal(), page), -Math.hypot(...page));
  }
  expect(
    intersections(book.refinedAt([0])).filter((face) =>
      face
        .geometry()
        .corners()
        .every(([x, y]) => x === 0 && y === 0),
    ),
  ).toHaveLength(12);
});

describe("orientation of surfaces", () => {
  test("a closed surface is turned outwards", () => {
    for (const seed of [1, 2, 3]) expectClose(enclosedVolume(shuffled(octahedron().refined(), seed).oriented()), 4 / 3);
    expectError(() => enclosedVolume(shuffled(octahedron().refined(), 1)), "INVALID_GRID", /oriented/);
    const square = structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells: [8, 16], periodic: [true, true] });
    expectClose(enclosedVolume(new CurvedGrid(square, torus).oriented()), 4 * Math.PI ** 2, 1e-10);
  });

  test("an open surface follows its majority", () => {
    const points = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 2, 0, 0];
    const grid = unstructuredGrid({
      worldDimension: 3,
      points,
      elements: [{ type: "triangle", corners: [0, 2, 1, 1, 3, 2, 1, 4, 3] }],
    });
    expect([...checkOrientation(grid).reversed]).toEqual([0]);
    expectError(() => enclosedVolume(grid.oriented()), "INVALID_GRID", /boundary/);
  });

  test("a Moebius strip is a grid, and has no orientation", () => {
    const strip = unstructuredGrid({
      worldDimension: 2,
      points: [0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1],
      elements: [{ type: "quadrilateral", corners: [0, 1, 3, 4, 1, 2, 4, 5] }],
      periodic: [[2, 3, 5, 0]],
    });
    const band = new CurvedGrid(
      strip,
      ([u, v]) => {
        const r = 2 + (v - 0.5) * Math.cos((Math.PI * u) / 2);
        return [r * Math.cos(Math.PI * u), r * Math.sin(Math.PI * u), (v - 0.5) * Math.sin((Math.PI * u) / 2)];
      },
      { order: 3 },
    ).refined();
    expect([checkOrientation(band).orientable, eulerCharacteristic(band)]).toEqual([false, 0]);
    expectError(() => band.oriented(), "INVALID_GRID", /Moebius/);
  });
});

describe("GridFactory", () => {
  const square = () => {
    const factory = new GridFactory();
    for (const x of [
      [0, 0],
      [1, 0],
      [9, 9],
      [0, 1],
      [1, 1],
      [2, 0],
    ])
      factory.insertVertex(x);
    factory.insertElement("quadrilateral", [0, 1, 3, 4], "steel");
    factory.insertElement("triangle", [1, 5, 4], 1);
    return factory;
  };

  test("keeps tags and names, and leaves an unused point out of the vertices", () => {
    const factory = square();
    factory.insertBoundarySegment([4, 5], 7);
    factory.insertBoundarySegment([4, 1], "seam");
    const grid = factory.createGrid();
    expect([grid.size(2), grid.element(1).tags, grid.element(0).groups[0].name]).toEqual([5, [1], "steel"]);
    expect([...grid.element(1).intersections()].map((face) => face.tags)).toEqual([[], [grid.group("seam").tag], [7]]);
    expectClose([measure(grid.subGrid("steel")), measure(grid.subGrid(7))], [1, Math.SQRT2]);
    expectError(() => grid.group("iron"), "INVALID_ARGUMENT", /no group "iron".*"steel"/);
  });

  test.each([
    [(f) => f.insertElement("triangle", [0, 1, 5]), "DEGENERATE_ELEMENT", /element 2 \(triangle\).*no area/],
    [(f) => f.insertElement("quadrilateral", [0, 5, 4, 3]), "DEGENERATE_ELEMENT", /element 2.*twisted.*0, 1, 3, 2/],
    [(f) => f.insertElement("triangle", [0, 1, 1]), "DEGENERATE_ELEMENT", /Element 2.*point 1 twice/],
    [(f) => f.insertElement("triangle", [0, 1, 6]), "INVALID_GRID", /Element 2.*point 6/],
    [(f) => f.insertElement("triangle", [0, 1]), "INVALID_GRID", /Element 2.*needs 3/],
    [(f) => f.insertElement("line", [0, 1]), "DIMENSION_MISMATCH", /Element 2 \(line\)/],
    [(f) => f.insertVertex([0, 1, 2]), "DIMENSION_MISMATCH", /Vertex 6 has 3/],
    [(f) => f.insertVertex([0, Number.NaN]), "NOT_FINITE", /Point 6/],
    [(f) => f.insertBoundarySegment([0, 4], 1), "INVALID_GRID", /0, 4 is no element's face/],
  ])("names fault %#", (spoil, code, message) => {
    const factory = square();
    expectError(() => (spoil(factory) ?? true) && factory.createGrid(), code, message);
  });
});

test("a fan of 30,000 triangles has its edges", () => {
  const n = 30_000;
  const points = [
    0,
    0,
    ...Array.from({ length: n }, (_, i) => [Math.cos((2 * Math.PI * i) / n), Math.sin((2 * Math.PI * i) / n)]).flat(),
  ];
  const corners = Array.from({ length: n }, (_, i) => [0, 1 + i, 1 + ((i + 1) % n)]).flat();
  expect(unstructuredGrid({ worldDimension: 2, points, elements: [{ type: "triangle", corners }] }).size(1)).toBe(
    2 * n,
  );
});
