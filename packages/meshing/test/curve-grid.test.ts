import { SphereProjection } from "@curved/functions";
import { measure, unstructuredGrid } from "@curved/grid";
import { curveGrid } from "@curved/meshing";
import { expect, test } from "vitest";

const circle = new SphereProjection(1);
const points = [0, 0, 1, 0, Math.SQRT1_2, Math.SQRT1_2, 0, 1];
const fan = unstructuredGrid({
  worldDimension: 2,
  points,
  elements: [{ type: "triangle", corners: [0, 1, 2, 0, 2, 3] }],
});
const edge = fan.topology.entityFinder(1);
const quarter = fan.withGroups([
  { name: "arc", tag: 7, dimension: 1, entities: [edge([1, 2]), edge([2, 3])] },
  { name: "nodes", tag: 8, dimension: 0, entities: [1, 2, 3].map((p) => fan.topology.entityFinder(2)([p])) },
]);

test.each(["arc", 7, quarter.groups[0], "nodes"])("a group by name, tag, object or its vertices: %#", (group) => {
  const { grid, certificate, warnings } = curveGrid(quarter.refined(2), [{ group, surface: circle }], { order: 4 });
  expect([certificate.status, warnings]).toEqual(["valid", []]);
  expect(measure(grid)).toBeCloseTo(Math.PI / 4, 7);
});

test("one surface takes a whole curve, and gives its normals", () => {
  const { grid, pointData } = curveGrid(quarter.subGrid("arc"), circle, { order: 6, normals: true });
  expect(measure(grid)).toBeCloseTo(Math.PI / 2, 5);
  expect(Math.hypot(...pointData.normal.coefficients.subarray(0, 2))).toBeCloseTo(1, 12);
});

test("names what is wrong with its arguments", () => {
  expect(() => curveGrid(quarter, circle, { degree: 2 })).toThrow(/nearest is "order"/);
  expect(() => curveGrid(quarter, [{ group: "wall", surface: circle }], { order: 2 })).toThrow(/it has "arc"/);
});
