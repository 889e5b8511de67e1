import { certifyGrid, measure, structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";

test.each([
  [[2, 2], 0],
  [[2, 2], 1],
  [[2, 2, 2], 0],
  [[2, 2, 2], 1],
  [[2, 2, 2], 2],
])("splitting a grid of %j at each entity of codimension %i keeps it conforming", (cells, codim) => {
  const grid = structuredGrid({ cells, shape: "simplex" });
  for (const entity of [...grid.entities(codim)].filter(({ index }) => index % 5 === 0)) {
    const split = grid.splitAt([entity]);
    expect([split.size(grid.dimension), certifyGrid(split).status]).toEqual([grid.size(grid.dimension) + 1, "valid"]);
    expect(measure(split)).toBeCloseTo(1, 13);
    // A face that only one side had split would count as boundary.
    expect(measure(split.boundary())).toBeCloseTo(2 * grid.dimension, 13);
    expect(measure(split.subGrid("xmin"))).toBeCloseTo(1, 13);
  }
});

test("only simplices are split, and each once", () => {
  const [cubes, triangles] = ["cube", "simplex"].map((shape) => structuredGrid({ cells: [1, 1], shape }));
  expect(() => cubes.splitAt(cubes.elements())).toThrow(/Only simplices/);
  expect(() => triangles.splitAt(triangles.entities(1))).toThrow(/one after the other/);
});
