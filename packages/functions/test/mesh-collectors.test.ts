import {
  CellFunction,
  DiscontinuousLagrangeDataCollector,
  gridFromMesh,
  interpolate,
  LagrangeDataCollector,
  LinearDataCollector,
  QuadraticDataCollector,
} from "@curved/functions";
import { CurvedGrid, integrate, measure, structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";

const plane = structuredGrid({ size: [2, 1], cells: [2, 1], shape: "cube" });
const through = (grid, data?, collector = new LagrangeDataCollector()) => gridFromMesh(collector.collect(grid, data));
const torusMap = ([u, v]) => [(2 + Math.cos(u)) * Math.cos(v), (2 + Math.cos(u)) * Math.sin(v), Math.sin(u)];
const torus = (cells, order) =>
  new CurvedGrid(
    structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells, periodic: [true, true], shape: "cube" }),
    torusMap,
    { order },
  );

test("a torus stays closed, unless it has too few cells for that", () => {
  const mesh = new LagrangeDataCollector().collect(torus([3, 4], 3));
  expect([mesh.points.length / 3, mesh.periodic]).toEqual([12 * 9, undefined]);
  for (const cells of [
    [1, 3],
    [2, 2],
    [3, 4],
  ]) {
    const grid = torus(cells, 4);
    const back = through(grid).grid;
    expect([back.size(1), measure(back, { degree: 9 })]).toEqual([
      grid.size(1),
      expect.closeTo(measure(grid, { degree: 9 }), 10),
    ]);
  }
});

test("an exact grid gets order 4", () => {
  const quartic = {
    evaluate: ([x, y]) => [x, y * (1 + x ** 4)],
    jacobian: ([x, y]) => [
      [1, 0],
      [4 * y * x ** 3, 1 + x ** 4],
    ],
  };
  const { order, grid } = through(new CurvedGrid(plane, quartic));
  expect([order, measure(grid)]).toEqual([4, expect.closeTo(2 + 32 / 5, 12)]);
});

test("a field of a higher order than the grid raises the order", () => {
  const { order, grid, pointData } = through(plane, {
    pointData: { u: interpolate(plane, ([x]) => x ** 3, { order: 3 }) },
  });
  expect([order, integrate(grid, pointData.u)]).toEqual([3, expect.closeTo(4, 12)]);
});

test("fields are functions of the curved position, grid functions or arrays", () => {
  const grid = new CurvedGrid(plane, ([x, y]) => [3 * x, y], { order: 2 });
  const nodes = interpolate(grid, ([x]) => x).coefficients;
  const back = through(grid, {
    pointData: {
      plain: ([x]) => x,
      nodes,
      vertices: [0, 3, 6, 0, 3, 6],
      jump: new CellFunction(grid, Float64Array.of(1, 5)),
    },
    cellData: { plain: ([x]) => x, list: [2, 4] },
  });
  const integrals = [...Object.values(back.pointData), ...Object.values(back.cellData)].map((f) =>
    integrate(back.grid, f),
  );
  expect(integrals).toEqual(integrals.map(() => expect.closeTo(18, 11)));
  expect(Object.values(back.pointData).map((f) => f.space.continuous)).toEqual([true, true, true, false]);
  expect(() => through(grid, { pointData: { u: [1, 2] } })).toThrow(
    /Field "u": 2 values do not divide among 15 nodes or 6 vertices/,
  );
  expect(() => through(grid, { cellData: { u: ([x]) => (x < 3 ? 1 : [1, 2]) } })).toThrow(/Field "u".*element 1/);
});

test("discontinuous cells have their own points, and keep their neighbours", () => {
  const mesh = new DiscontinuousLagrangeDataCollector({ order: 2 }).collect(plane.withGroups([]));
  expect([mesh.points.length / 3, gridFromMesh(mesh).grid.size(2)]).toEqual([18, 6]);
});

test("subdivision converges with order 2 to the grid's own shape, not to its mapping", () => {
  const grid = torus([4, 4], 2);
  const errors = [2, 3, 4].map((refinements) =>
    Math.abs(measure(through(grid, {}, new LinearDataCollector({ refinements })).grid, { degree: 4 }) - measure(grid)),
  );
  expect(Math.log2(errors[1] / errors[2])).toBeCloseTo(2, 1);
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 0);
});

test.each([
  new QuadraticDataCollector(),
  new LinearDataCollector({ refinements: 1 }),
  new DiscontinuousLagrangeDataCollector(),
])("groups of every dimension keep their measure (%#)", (collector) => {
  const box = structuredGrid({ size: [1, 2, 3], cells: [1, 1, 2], shape: "simplex" });
  const grid = box.withGroups([0, 1, 2, 3].map((dimension) => ({ dimension, tag: 10 + dimension, entities: [1, 4] })));
  const back = through(grid, { cellData: { one: () => 1 } }, collector);
  expect(back.grid.group(10).entities.length).toBe(2);
  for (const tag of [11, 12, 13]) expect(measure(back.grid.subGrid(tag))).toBeCloseTo(measure(grid.subGrid(tag)), 12);
  expect(integrate(back.grid, back.cellData.one)).toBeCloseTo(6, 12);
});
