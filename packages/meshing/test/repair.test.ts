import { distance, referenceElement } from "@curved/geometry";
import { CurvedGrid, certifyGrid, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { repairGrid } from "../src/index.js";

/** A box of flat cells whose bottom is pushed up through the first layer. */
function dented(dimension, shape, height = 0.45) {
  const flat = structuredGrid({ size: Array(dimension).fill(1), cells: [...Array(dimension - 1).fill(1), 4], shape });
  const dent = (x) => x.with(-1, x.at(-1) + height * 4 * x[0] * (1 - x[0]) * Math.max(0, 1 - 4 * x.at(-1)));
  return new CurvedGrid(flat, dent, { order: 2 });
}

function expectContinuous(grid) {
  for (const element of grid.elements()) {
    for (const face of element.intersections()) {
      if (face.boundary) continue;
      const local = referenceElement(face.type).center.map((c) => 0.7 * c);
      const there = face.outside.geometry().global(face.geometryInOutside().global(local));
      expect(distance(face.geometry().global(local), there)).toBeLessThan(1e-13);
    }
  }
}

describe("repairGrid", { timeout: 180_000 }, () => {
  test("returns a valid grid itself", () => {
    const grid = dented(2, "cube", 0.1);
    expect(repairGrid(grid).grid).toBe(grid);
  });

  test.each([
    [2, "simplex"],
    [2, "cube"],
    [3, "simplex"],
    [3, "cube"],
  ])("relaxes a dent in dimension %i with %s cells, and only near it", (dimension, shape) => {
    const tangled = dented(dimension, shape).withGroups([{ dimension, tag: 7, entities: [0] }]);
    const { grid, certificate, repairs } = repairGrid(tangled, { refine: false });
    expect(repairs.found).toBe(certifyGrid(tangled).invalid.length);
    expect(repairs.found).toBeGreaterThan(0);
    expect(certificate.status).toBe("valid");
    expect(certifyGrid(grid).status).toBe("valid");
    expectContinuous(grid);
    // The dent of 0.45 has to come below the layer's height of 0.25, and need not go.
    expect(repairs.maxShift).toBeGreaterThan(0.2);
    expect(measure(grid)).toBeLessThan(0.99);
    for (const e of repairs.relaxed) expect(grid.referenceGrid.elementGeometry(e).center().at(-1)).toBeLessThan(0.25);
    expect([...grid.group(7).entities]).toEqual([0]);
  });

  test("refines where only the interpolant is tangled", () => {
    // x⁴ + x/5 rises, but its quadratic interpolant on [0, 1] first falls.
    const flat = structuredGrid({ size: [1, 1], cells: [1, 1], shape: "simplex" });
    const { grid, certificate, repairs } = repairGrid(
      new CurvedGrid(flat, ([x, y]) => [x ** 4 + x / 5, y], { order: 2 }),
    );
    expect(certificate.status).toBe("valid");
    expect(repairs).toMatchObject({ added: grid.size() - 2, relaxed: [] });
    expect(repairs.added).toBeGreaterThan(0);
    expect(measure(grid)).toBeCloseTo(1.2, 12);
  });

  test("draws back a vertex that has passed its neighbours", () => {
    const flat = structuredGrid({ size: [4, 4], cells: [4, 4], shape: "simplex" });
    const pushed = new CurvedGrid(flat, ([x, y]) => [x, x === 2 && y === 0 ? 1.2 : y], { order: 1 });
    const { certificate, repairs } = repairGrid(pushed, { refine: false });
    expect(repairs.found).toBeGreaterThan(0);
    expect(certificate.status).toBe("valid");
  });

  test("renumbers a left-handed solid", () => {
    const points = [0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1];
    const flat = unstructuredGrid({
      worldDimension: 3,
      points,
      elements: [{ type: "tetrahedron", corners: [0, 1, 2, 3] }],
    });
    const { certificate, repairs } = repairGrid(new CurvedGrid(flat, (x) => x, { order: 2 }));
    expect([certificate.status, repairs.reoriented]).toEqual(["valid", 1]);
  });

  test("names what it may not or cannot mend, and leaves that as it is", () => {
    const tangled = dented(2, "cube");
    expect(repairGrid(tangled, { relax: false }).certificate.invalid.map(({ element }) => element)).toEqual([0]);
    const line = structuredGrid({ size: [3], cells: [3] });
    const folded = new CurvedGrid(line, ([x]) => [100 + Math.min(x, 4 - x) + 0.01 * x * x], { order: 2 });
    const { grid, certificate } = repairGrid(folded);
    expect(certificate.invalid).toMatchObject([{ element: 2, reason: "folded" }]);
    expect(grid).toBe(folded);
  });
});
