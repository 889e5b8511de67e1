import {
  ContinuousGridCreator,
  completeCells,
  DiscontinuousGridCreator,
  gridFromMesh,
  LagrangeDataCollector,
  LagrangeGridCreator,
  triangulatePolygon,
} from "@curved/functions";
import { CurvedGrid, checkOrientation, integrate, measure, structuredGrid } from "@curved/grid";
import fc from "fast-check";
import { expect, test } from "vitest";

function meshOf(points, blocks, more = {}) {
  return {
    points: Float64Array.from(points.flatMap(([x, y, z = 0]) => [x, y, z])),
    blocks: blocks.map(([type, nodes, order = 1, space]) => ({ type, order, nodes: Int32Array.from(nodes), space })),
    groups: [],
    fields: [],
    ...more,
  };
}

const field = (name, location, values) => ({ name, location, components: 1, values: Float64Array.from(values) });
const square = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
const soup = [0, 1, 2, 1, 3, 2].map((p) => square[p]);
const soupCells = [["triangle", [0, 1, 2, 3, 4, 5]]];
// A flat triangle, and a quadratic one with a parabolic edge that adds 2/3 * 0.3 to the area.
const mixed = meshOf(
  [...square, [1.3, 0.5], [0.5, 0.5], [0.5, 1]],
  [
    ["triangle", [0, 1, 2]],
    ["triangle", [1, 4, 3, 5, 6, 2], 2],
  ],
);

test("orders are raised, and the Lagrange creator is the grid function", () => {
  const creator = new LagrangeGridCreator();
  expect(() => creator.order).toThrow(/no grid yet/);
  const { grid, order, parametrization } = gridFromMesh(mixed, { creator });
  expect([order, grid.worldDimension, parametrization.space.nodeCount]).toEqual([2, 2, 9]);
  expect(measure(new CurvedGrid(creator.referenceGrid, creator).refined())).toBeCloseTo(1.2, 12);
  for (const flat of [new ContinuousGridCreator(), new DiscontinuousGridCreator()]) {
    expect(measure(gridFromMesh(mixed, { creator: flat }).grid)).toBeCloseTo(1, 12);
  }
  expect(gridFromMesh(mixed, { worldDimension: 3 }).grid.worldDimension).toBe(3);
  expect(() => gridFromMesh(mixed, { worldDimension: 1 })).toThrow(/does not fit/);
});

test.each([
  [1, 0],
  [1e-9, 0],
  [1, 1e9],
])("repeated points are welded at scale %d and offset %d, and jumps stay", (scale, offset) => {
  const fields = [
    field("__proto__", "point", [0, 1, 0, 1, 1, 0]),
    field("jump", "point", [0, 0, 0, 1e-30, 1e-30, 1e-30]),
  ];
  const mesh = meshOf(
    soup.map((x) => x.map((c) => offset + scale * c)),
    soupCells,
    { fields },
  );
  const { grid, pointData } = gridFromMesh(mesh);
  expect(grid.size(2)).toBe(4);
  expect(Object.entries(pointData).map(([name, f]) => [name, f.space.continuous])).toEqual([
    ["__proto__", true],
    ["jump", false],
  ]);
  expect(gridFromMesh(mesh, { weld: false }).grid.size(2)).toBe(6);
  expect(gridFromMesh({ ...mesh, connected: true }).grid.size(2)).toBe(6);
});

test("a crack stays open, also inside a piece", () => {
  const points = [
    [0, 0],
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
  ];
  const cracked = [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5];
  expect(gridFromMesh(meshOf(points, [["triangle", cracked]])).grid.size(2)).toBe(6);
  expect(gridFromMesh(meshOf(points, [["triangle", cracked]]), { weld: true }).grid.size(2)).toBe(5);
  const more = meshOf([...points, [0, 1], [-1, 1], [-1, 0]], [["triangle", [...cracked, 6, 7, 8]]], {
    pieces: Int32Array.of(0, 6),
  });
  expect(gridFromMesh(more).grid.size(2)).toBe(7);
});

test("subdivided patches are welded", () => {
  const points = [0, 1, 2].flatMap((x) => [x, x + 0.5, x + 1].map((c) => [c, 0]));
  expect(gridFromMesh(meshOf(points, [["line", [0, 1, 1, 2, 3, 4, 4, 5, 6, 7, 7, 8]]])).grid.size(1)).toBe(7);
});

test("geometry that parts between the corners stays so", () => {
  const points = [...square, [0.5, 0], [0, 0.5], [0.35, 0.35], [1, 0.5], [0.5, 0.5], [0.5, 1]];
  const { grid } = gridFromMesh(meshOf(points, [["triangle", [0, 4, 1, 5, 6, 2, 1, 7, 3, 8, 9, 2], 2]]));
  expect(measure(grid)).toBeCloseTo(0.8, 12);
  const back = gridFromMesh(new LagrangeDataCollector().collect(grid)).grid;
  expect([back.size(2), measure(back)]).toEqual([4, expect.closeTo(0.8, 12)]);
});

test("lower cells become groups, and one that fits no entity gets a warning", () => {
  const groups = [
    { dimension: 1, tag: 1, name: "wall", cells: Int32Array.of(0, 1) },
    { dimension: 2, tag: 1, cells: Int32Array.of(3) },
  ];
  const fields = [field("c", "cell", [9, 9, 2, 4]), field("c", "cell", [0, Number.NaN, 0, 0])];
  const { grid, cellData, warnings } = gridFromMesh(
    meshOf(
      square,
      [
        ["line", [3, 1, 0, 3]],
        ["triangle", [0, 1, 2, 1, 3, 2]],
      ],
      { groups, fields },
    ),
  );
  expect(grid.subGrid("wall").element(0).geometry().center()).toEqual([1, 0.5]);
  expect([[...grid.group(1, 2).entities], [...cellData.c.coefficients]]).toEqual([[1], [2, 4]]);
  expect(warnings).toEqual([
    expect.stringMatching(/"wall" loses 1 of its 2/),
    expect.stringMatching(/"c" loses its values/),
    expect.stringMatching(/now "c \(2\)"/),
  ]);
});

test("a beam beside the elements gets a warning, and their own edge none", () => {
  const { warnings } = gridFromMesh(
    meshOf(square, [
      ["line", [0, 1, 2, 3]],
      ["vertex", [3]],
      ["triangle", [0, 1, 2]],
    ]),
  );
  expect(warnings).toEqual([expect.stringMatching(/lie on no element are left out: 1$/)]);
});

test("collapsed and flat cells are kept", () => {
  const { grid, warnings } = gridFromMesh(
    meshOf(
      [...square, [2, 0]],
      [
        ["quadrilateral", [0, 1, 2, 2]],
        ["triangle", [0, 1, 4]],
      ],
    ),
  );
  expect([grid.size(), measure(grid)]).toEqual([2, expect.closeTo(0.5, 12)]);
  expect(warnings).toEqual([expect.stringMatching(/several corners/)]);
});

test.each([0, 1])("wrong orientation is reported and repaired at z = %i", (z) => {
  const points = [...square, [2, 0], [2, 1], [0, 2]].map((x) => [...x, z]);
  const fields = [field("x", "cellNode", [0, 1, 0, 1, 1, 2, 1, 2, 0, 0, 1])];
  const mesh = meshOf(
    points,
    [
      ["quadrilateral", [0, 1, 2, 3, 1, 4, 3, 5]],
      ["triangle", [2, 6, 3]],
    ],
    { fields },
  );
  expect(gridFromMesh(mesh).warnings).toEqual([expect.stringMatching(/^1 of 3 elements .* first element 2/)]);
  const { grid, pointData, warnings } = gridFromMesh(mesh, { orient: true });
  expect([warnings, checkOrientation(grid).reversed.length]).toEqual([[], 0]);
  expect(integrate(grid, pointData.x)).toBeCloseTo(2 + 1 / 6, 12);
});

test("a Moebius strip is legal", () => {
  const points = [0, 1, 2, 3, 4].map((i) => [Math.cos(i * 2.5), Math.sin(i * 2.5), Math.sin(i * i)]);
  const mesh = meshOf(points, [["triangle", [0, 1, 2, 3, 4].flatMap((i) => [i, (i + 1) % 5, (i + 2) % 5])]]);
  expect(gridFromMesh(mesh, { orient: true }).warnings).toEqual([expect.stringMatching(/one-sided/)]);
});

test("a periodic mesh keeps its pairs", () => {
  const flat = structuredGrid({ size: [3, 2], cells: [3, 1], periodic: [true, true], shape: "cube" });
  const { grid } = gridFromMesh(new LagrangeDataCollector({ order: 2 }).collect(flat));
  expect([grid.size(1), grid.size(2), measure(grid)]).toEqual([6, 3, expect.closeTo(6, 12)]);
});

test("incomplete cells keep their shape and fields", () => {
  const nodes = [...square, [0.5, 0], [0, 0.5], [1, 0.5], [0.5, 1]];
  const span = ([x, y]) => [1, x, y, x * y, x * x, y * y, x * x * y, x * y * y];
  const height = ([x, y]) => x * x * y - 2 * y * y;
  const fields = ["point", "cellNode"].map((location) => field(location, location, nodes.map(height)));
  const mesh = meshOf(
    nodes.map((x) => [...x, height(x)]),
    [["quadrilateral", nodes.keys(), 2, { nodes, span }]],
    { fields },
  );
  const { grid, pointData } = gridFromMesh(completeCells(mesh));
  const x = [0.4, 0.7];
  const found = [
    grid.elementGeometry(0).global(x)[2],
    ...Object.values(pointData).map((f) => f.localFunction(grid.element(0)).evaluate(x)[0]),
  ];
  expect(found).toEqual([0, 1, 2].map(() => expect.closeTo(height(x), 13)));
});

test("the triangles of a star-shaped polygon cover it and face its way", () => {
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 30 });
  const check = (r, side) => {
    const angle = (2 * Math.PI) / r.length;
    const flat = r.map((radius, i) => [radius * Math.cos(i * angle), side * radius * Math.sin(i * angle)]);
    const ids = triangulatePolygon(
      flat.flatMap(([u, v]) => [0.3 * u + 50, u, v]),
      [...r.keys()],
    );
    const areas = r.slice(2).map((_, t) => {
      const [a, b, c] = ids.slice(3 * t).map((i) => flat[i]);
      return (side * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))) / 2;
    });
    expect(Math.min(...areas)).toBeGreaterThan(0);
    const exact = r.reduce((sum, radius, i) => sum + (radius * r.at(i - 1) * Math.sin(angle)) / 2, 0);
    expect(areas.reduce((a, b) => a + b)).toBeCloseTo(exact, 9);
  };
  fc.assert(fc.property(radii, fc.constantFrom(1, -1), check), { seed: 3, numRuns: 200 });
});

test("a broken mesh is refused with the cause", () => {
  expect(() => gridFromMesh(meshOf(square, [["triangle", [0, 1, 4]]]))).toThrow(
    /Cell 0 \(triangle\) refers to point 4/,
  );
  expect(() =>
    gridFromMesh(
      meshOf(
        [
          [0, Number.NaN],
          [1, 0],
        ],
        [["line", [0, 1]]],
      ),
    ),
  ).toThrow(/NaN/);
  expect(() => gridFromMesh({ ...mixed, fields: [field("u", "point", [1])] })).toThrow(/"u" has 1 values/);
});
