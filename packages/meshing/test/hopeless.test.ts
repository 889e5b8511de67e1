import { LevelSetProjection, SphereProjection } from "@curved/functions";
import { CurvedGrid, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { curveGrid, optimizeGrid } from "@curved/meshing";
import { describe, expect, test } from "vitest";
import { graded, layeredGrid } from "./layered-grids.js";

const circle = new SphereProjection(1);
const quality = ({ certificate }) => certificate.worst.scaledJacobian;

/** Half a ring with `around` edges, whose layers are at the radii `radius(s)`. */
function halfRing(layers, around, radius) {
  return layeredGrid("quadrilateral", [layers, around], ([s, t]) =>
    [Math.cos(Math.PI * t), Math.sin(Math.PI * t)].map((c) => c * radius(s)),
  );
}

/** The result of a job, and the number of patches that its optimiser made. */
function counting(job) {
  let patches = 0;
  const result = job((step) => {
    patches += Number(step === "Optimising");
  });
  return { ...result, patches };
}

test("a far field that is sent to the wall is refused before any optimising, though few of the cells fold", () => {
  const flat = halfRing(14, 12, (s) => 1 + 5 * graded(s, 14));
  const both = ["wall", "far"].map((group) => ({ group, surface: circle }));
  const { certificate, warnings, patches } = counting((onProgress) => curveGrid(flat, both, { order: 3, onProgress }));
  expect([certificate.status, patches]).toEqual(["invalid", 0]);
  expect(warnings).toEqual([expect.stringMatching(/does not fit the grid.* 5\.0 from .*--group/)]);
});

test("faces that jump across a thin part get no optimising, and advice that works", () => {
  const flat = halfRing(4, 5, (s) => 1 + 0.04 * s);
  const on = (formula) => {
    const surface = new LevelSetProjection(formula);
    const parts = ["wall", "far"].map((group) => ({ group, surface }));
    return counting((onProgress) => curveGrid(flat, parts, { order: 3, onProgress }));
  };
  const product = on("(x^2 + y^2 - 1) * (x^2 + y^2 - 1.04^2)");
  expect([product.patches, product.warnings[0]]).toEqual([0, expect.stringMatching(/thin part: in 5 places.*min/)]);
  const joined = on("min(sqrt(x^2 + y^2) - 1, 1.04 - sqrt(x^2 + y^2))");
  expect([joined.warnings, joined.repairs.relaxed]).toEqual([[], []]);
  // Cubic arcs of 36 degrees enclose the area to a thousandth; the chords lose 6 % of it.
  expect(Math.abs(measure(joined.grid) / ((Math.PI / 2) * (1.04 ** 2 - 1)) - 1)).toBeLessThan(1e-3);
});

describe("a thin shell whose far side has no surface", () => {
  const sag = 1 - Math.cos(Math.PI / 12);
  const shell = (thickness) => halfRing(3, 6, (s) => 1 + thickness * s);
  const wall = [{ group: "wall", surface: circle }];
  const advice = expect.stringMatching(/boundary without a surface.* 6 of its faces.*Give it a surface/);

  test.each([0.01, 0.03])("is left better than not curved, at the thickness %g", (thickness) => {
    const result = curveGrid(shell(thickness), wall, { order: 3 });
    expect([result.certificate.status, result.poor, result.warnings]).toEqual(["valid", [], [advice]]);
    expect(result.distance.largest).toBeLessThan(1.001 * sag);
    expect(result.repairs.maxShift).toBeLessThan(sag);
    expect(quality(result)).toBeGreaterThan(0.2);
  });

  test("is warned of where the wall fits in, and is right with a second surface", () => {
    const squeezed = curveGrid(shell(0.05), wall, { order: 3 });
    expect([squeezed.repairs.relaxed, squeezed.warnings]).toEqual([[], [advice]]);
    const both = curveGrid(shell(0.03), [...wall, { group: "far", surface: new SphereProjection(1.03) }], { order: 3 });
    expect(both.warnings).toEqual([]);
    expect(measure(both.grid)).toBeCloseTo((Math.PI / 2) * (1.03 ** 2 - 1), 4);
  });
});

test("patches stop growing around a cell whose own wall is folded, and the advice is the true surface", () => {
  const flat = structuredGrid({ cells: [20, 20], size: [20, 20] });
  // The middle of one edge of the boundary lies beyond its end.
  const folded = new CurvedGrid(flat, ([x, y]) => (x === 10.5 && y === 0 ? [11.5, 0.01] : [x, y]), { order: 2 });
  const { certificate, warnings, patches } = counting((onProgress) => optimizeGrid(folded, { onProgress }));
  expect([certificate.status, warnings]).toEqual(["invalid", [expect.stringMatching(/onto its true surface/)]]);
  expect(patches).toBeLessThanOrEqual(3);
  const mended = curveGrid(folded, [{ group: "ymin", surface: new LevelSetProjection("y") }], { order: 2 });
  expect([mended.certificate.status, mended.repairs.relaxed]).toEqual(["valid", []]);
});

test("an element that stays nearly singular is listed", () => {
  // The angle at the second corner is almost straight, and every corner is held.
  const points = [0, 0, 1, 0, 1, 1, 2, 0.01];
  const kite = unstructuredGrid({
    worldDimension: 2,
    points,
    elements: [{ type: "quadrilateral", corners: [0, 1, 2, 3] }],
  });
  const { certificate, poor, warnings } = optimizeGrid(kite);
  expect([certificate.status, poor, warnings]).toEqual(["valid", [0], [expect.stringMatching(/below 0.1/)]]);
});

test.each([
  ["function", ([x, y]) => [x, y + 0.1 * Math.sin(x)]],
  ["mapping", { evaluate: ([x]) => [x, 0] }],
])("a plain %s is refused as a surface, with what to give", (_, surface) => {
  const run = () => curveGrid(structuredGrid({ cells: [2, 2] }), [{ group: "ymin", surface }], { order: 3 });
  expect(run).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
  expect(run).toThrow(/LevelSetProjection.*BoundaryGridFunction/);
});
