import { crossProduct, dot, norm } from "@curved/geometry";
import { checkOrientation, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import fc from "fast-check";
import { expect, test, vi } from "vitest";

/** A box of simplices with its inner points moved, so that no two have one shape. */
function crooked(dimension) {
  const { points, topology } = structuredGrid({ cells: new Array(dimension).fill(2), shape: "simplex" });
  return unstructuredGrid({
    worldDimension: dimension,
    points: points.map((c, k) => (c === 0.5 ? c + 0.15 * Math.sin(k * k) : c)),
    elements: [{ type: topology.shapes[0], corners: topology.corners }],
  });
}

function smallestDihedralAngle(grid) {
  let least = Math.PI;
  for (const element of grid.elements()) {
    const x = element.geometry().corners();
    for (const [a, b, c, d] of [
      [0, 1, 2, 3],
      [0, 2, 1, 3],
      [0, 3, 1, 2],
      [1, 2, 0, 3],
      [1, 3, 0, 2],
      [2, 3, 0, 1],
    ]) {
      const [m, n] = [c, d].map((apex) =>
        crossProduct([b, apex].map((to) => x[to].map((value, i) => value - x[a][i]))),
      );
      least = Math.min(least, Math.acos(dot(m, n) / norm(m) / norm(n)));
    }
  }
  return least;
}

const shapesOf = (grid) => Array.from(grid.elements(), (e) => e.geometry().corners().map(String).sort().join(" "));
const rounds = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { minLength: 4, maxLength: 4 });
const refinedBy = (start, marks) =>
  marks.reduce((grid, own) => grid.refinedAt(own.map((mark) => mark % grid.size())), start);

/** A hanging node would add inner faces to the boundary. */
function expectConforming(grid) {
  expect(measure(grid)).toBeCloseTo(1, 12);
  expect(measure(grid.boundary())).toBeCloseTo(2 * grid.dimension, 12);
  expect(checkOrientation(grid).reversed).toHaveLength(0);
}

test("local refinement of tetrahedra conforms, and keeps groups and parents", () => {
  fc.assert(
    fc.property(rounds, (marks) => expectConforming(refinedBy(crooked(3), marks))),
    { seed: 5, numRuns: 8 },
  );
  const grid = structuredGrid({ cells: [2, 2, 2], shape: "simplex" }).refinedAt([0, 7]);
  expect(measure(grid.subGrid("xmin"))).toBeCloseTo(1, 13);
  expect(grid.parentLink.elements.filter((parent) => parent === 7)).toHaveLength(8);
  for (const e of grid.elements())
    expect(String(e.parent.geometry().global(e.geometryInParent().center()))).toBe(String(e.geometry().center()));
});

test("repeated local refinement stays local, and makes no new angles after the first rounds", () => {
  let grid = crooked(3);
  const [angles, sizes] = [[smallestDihedralAngle(grid)], []];
  const target = [0.3137, 0.4321, 0.5813];
  for (let round = 0; round < 16; round++) {
    grid = grid.refinedAt(
      (e) =>
        Math.hypot(
          ...e
            .geometry()
            .center()
            .map((c, i) => c - target[i]),
        ) <
        0.4 * 2 ** -round,
    );
    sizes.push(grid.size());
    if (round === 3 || round === 15) angles.push(smallestDihedralAngle(grid));
  }
  expectConforming(grid);
  expect(sizes[15]).toBeGreaterThan(sizes[14]);
  expect(sizes[15] - sizes[11]).toBeLessThan(1.5 * (sizes[7] - sizes[3]));
  expect(angles[2]).toBeCloseTo(angles[1], 6);
  expect(angles[2]).toBeGreaterThan(angles[0] / 4);
});

test("bisection of tetrahedra crosses periodic seams", () => {
  let grid = structuredGrid({ cells: [3, 3, 3], shape: "simplex", periodic: [true, true, true] });
  for (let round = 0; round < 3; round++) grid = grid.refinedAt([0, grid.size() - 1]);
  expect(grid.size(3) - grid.size(2) + grid.size(1) - grid.size(0)).toBe(0);
  expect(() => grid.boundary()).toThrow(/closed/);
});

test.each([2, 3])(
  "coarsening in dimension %i conforms, leaves unmarked elements alone, and ends at the first grid",
  (dimension) => {
    const start = crooked(dimension);
    const check = (marks, cut) => {
      let grid = refinedBy(start, marks);
      const isMarked = (e) => e.geometry().center()[0] < cut;
      const coarse = grid.coarsenedAt(isMarked);
      const left = new Set(shapesOf(coarse));
      expectConforming(coarse);
      expect(coarse.size()).toBeLessThanOrEqual(grid.size());
      expect(shapesOf(grid).filter((shape, e) => !isMarked(grid.element(e)) && !left.has(shape))).toEqual([]);
      grid = coarse.refinedAt([0]);
      for (let round = 0; round < 5; round++) grid = grid.coarsenedAt(() => true);
      expect(grid.topology).toBe(start.topology);
    };
    fc.assert(fc.property(rounds, fc.double({ min: 0.3, max: 0.8, noNaN: true }), check), {
      seed: 7,
      numRuns: dimension === 2 ? 30 : 4,
    });
  },
);

test("coarsening takes back an early refinement beneath later ones elsewhere", () => {
  const start = structuredGrid({ cells: [8, 8], shape: "simplex" });
  const [nearOrigin, farOff] = [(e) => norm(e.geometry().center()) < 0.2, (e) => norm(e.geometry().center()) > 1.2];
  const both = start.refinedAt(nearOrigin).refinedAt(farOff).refinedAt(farOff);
  const coarse = both.coarsenedAt((e) => norm(e.geometry().center()) < 0.7);
  expect(shapesOf(coarse).sort()).toEqual(shapesOf(start.refinedAt(farOff).refinedAt(farOff)).sort());
  expect(
    structuredGrid({ cells: [2] })
      .refined()
      .coarsenedAt([0, 1, 2])
      .size(),
  ).toBe(3);
});

test("a mask in place of indices gets a warning", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  crooked(2).refinedAt([0, 0, 0, 1, 1, 0, 0, 0]);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/For a mask/));
  warn.mockRestore();
});
