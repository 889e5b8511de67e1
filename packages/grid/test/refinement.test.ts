import { distance } from "@curved/geometry";
import { checkOrientation, gridWidth, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boxes, boxLength, eulerCharacteristic, expectClose, expectError, shuffled } from "./support.js";

function expectInsideParents(grid) {
  const x = [0.1, 0.2, 0.3].slice(0, grid.dimension);
  for (const element of grid.elements()) {
    expectClose(element.geometry().global(x), element.parent.geometry().global(element.geometryInParent().global(x)));
  }
}

/** A group of every dimension, each with the first entity. */
const tagged = (grid) =>
  grid.withGroups(
    Array.from({ length: grid.dimension + 1 }, (_, dimension) => ({ dimension, tag: dimension, entities: [0] })),
  );

describe.each(Object.keys(boxes))("uniform refinement of %s", (name) => {
  test("is conforming, fills the box and lies in its parents", () => {
    const coarse = shuffled(boxes[name](), 7);
    const fine = coarse.refined(2);
    expect(eulerCharacteristic(fine)).toBe(1);
    expect(fine.boundary().size()).toBe(coarse.boundary().size() * 4 ** (coarse.dimension - 1));
    expectClose(measure(fine), boxLength(name));
    expect(fine.coarser.coarser).toBe(coarse);
    expectInsideParents(fine.coarser);
    expect(checkOrientation(boxes[name]().refined()).reversed).toHaveLength(0);
  });

  test("keeps groups of every dimension", () => {
    const coarse = tagged(shuffled(boxes[name](), 8));
    const fine = coarse.refined(2);
    for (const { tag, dimension } of coarse.groups) {
      expectClose(measure(fine.subGrid(tag)), measure(coarse.subGrid(tag)));
      if (dimension < 3) expect(fine.group(tag).entities).toHaveLength(4 ** dimension);
    }
    expectClose(fine.subGrid(0).element(0).geometry().center(), coarse.subGrid(0).element(0).geometry().center());
  });
});

test("tetrahedra do not flatten", () => {
  let grid = unstructuredGrid({
    worldDimension: 3,
    points: [0, 0, 0, 1, 0.2, 0, 0.7, 0.9, 0.1, 0.1, 0.4, 1],
    elements: [{ type: "tetrahedron", corners: [0, 1, 2, 3] }],
  });
  const first = gridWidth(grid);
  grid = grid.refined(4);
  expect(gridWidth(grid) * 16).toBeLessThanOrEqual(first * 1.001);
});

function smallestAngle(grid) {
  let least = Math.PI;
  for (const element of grid.elements()) {
    const [p, q, r] = element.geometry().corners();
    const [a, b, c] = [distance(p, q), distance(q, r), distance(r, p)].sort((x, y) => x - y);
    least = Math.min(least, Math.acos((b * b + c * c - a * a) / (2 * b * c)));
  }
  return least;
}

describe("local refinement", () => {
  test("of triangles stays conforming, keeps tags, and at least half the smallest angle", () => {
    fc.assert(
      fc.property(
        fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { minLength: 6, maxLength: 6 }),
        (rounds) => {
          const start = structuredGrid({ cells: [2, 3], size: [2, 1.7], shape: "simplex" });
          let grid = start;
          for (const marks of rounds) {
            const marked = marks.map((mark) => mark % grid.size());
            grid = grid.refinedAt(marked);
            for (const e of marked) expect(grid.parentLink.elements.filter((parent) => parent === e)).toHaveLength(4);
          }
          expectInsideParents(grid);
          expectClose(
            [measure(grid), measure(grid.boundary()), measure(grid.subGrid("xmin")), eulerCharacteristic(grid)],
            [3.4, 7.4, 1.7, 1],
          );
          expect(checkOrientation(grid).reversed).toHaveLength(0);
          expect(smallestAngle(grid)).toBeGreaterThan(smallestAngle(start) / 2);
        },
      ),
      { seed: 3, numRuns: 15 },
    );
  });

  test("stays local", () => {
    let grid = structuredGrid({ cells: [4, 4], shape: "simplex" });
    for (let i = 0; i < 12; i++)
      grid = grid.refinedAt((e) =>
        e
          .geometry()
          .corners()
          .some(([x, y]) => x + y === 0),
      );
    expect(grid.size()).toBeLessThan(32 + 12 * 20);
  });

  test("crosses a periodic seam", () => {
    let grid = structuredGrid({ cells: [2, 2], shape: "simplex", periodic: [true, true] });
    for (let i = 0; i < 4; i++) grid = grid.refinedAt([0, grid.size() - 1]);
    expect(eulerCharacteristic(grid)).toBe(0);
    expectError(() => grid.boundary(), "INVALID_GRID", /closed/);
  });

  test("of lines splits the marked ones", () => {
    const grid = structuredGrid({ cells: [3], size: [3] }).refinedAt([1]);
    expect([...grid.elements()].map((e) => e.geometry().volume())).toEqual([1, 0.5, 0.5, 1]);
  });

  test("refuses other shapes, unknown elements and too many", () => {
    expectError(() => boxes.quadrilateral().refinedAt([1]), "UNSUPPORTED", /element 1 \(quadrilateral\)/);
    expectError(() => boxes.mixedPlane().refinedAt([0]), "UNSUPPORTED", /element 2 \(quadrilateral\)/);
    expectError(() => boxes.triangle().refinedAt([8]), "INVALID_ARGUMENT", /0 to 7, not 8/);
    expectError(() => boxes.triangle().refined(30), "LIMIT_EXCEEDED", /limit/);
  });
});
