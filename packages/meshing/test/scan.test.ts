import { ExplicitSurfaceProjection } from "@curved/functions";
import { checkOrientation, enclosedVolume, measure, structuredGrid } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { coarsenScan, meshScan } from "../src/index.js";
import { boundaryNodes, edgeLengths, eulerCharacteristic, smallestAngle } from "./measures.js";
import { cube, cylinder, fins, halved, mapped, moebius, sheet, surface, torus } from "./shapes.js";

const triangles = halved(cube);
const [a, b, c] = triangles[0];
const middle = a.map((x, i) => (x + b[i]) / 2);
const moved = (by) => mapped(triangles, (x) => x.map((value, i) => value + by[i]));

describe("a scan", { timeout: 180_000 }, () => {
  test.each([
    ["triangles", triangles, 1, []],
    ["quadrilaterals", cube, 1, []],
    ["mixed orientations", triangles.map((t, i) => (i % 3 ? t : t.toReversed())), 1, [/turned over: 4/]],
    [
      "a triangle without area",
      [...triangles.slice(1), [a, middle, c], [middle, b, c], [a, b, middle]],
      1,
      [/without area/],
    ],
    ["repeated triangles", [...triangles, triangles[0], triangles[1].toReversed()], 1, [/Repeated.*2/]],
    ["nanometres", mapped(triangles, (x) => x.map((value) => value * 1e-9)), 1e-9, []],
    ["a far place", moved([1e7, 1e7, 1e7]), 1, []],
  ])("of a cube with %s stays exactly a cube", (_, polygons, side, expected) => {
    const { grid, certificate, report, warnings } = meshScan(surface(polygons), { size: 0.25 * side, order: 2 });
    expect(certificate.status).toBe("valid");
    expect(report.area / side ** 2).toBeCloseTo(6, 7);
    expect(enclosedVolume(grid) / side ** 3).toBeCloseTo(1, 7);
    expect(checkOrientation(grid).reversed).toHaveLength(0);
    expect(smallestAngle(grid)).toBeGreaterThan(25);
    expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test.each([
    ["a cylinder of slivers", cylinder(200, 3), 0.4, 2],
    ["a rod thinner than the size", mapped(cylinder(32, 1), ([x, y, z]) => [x / 50, y / 50, z]), 0.2, 2],
    ["a torus smaller than the size", torus(60, 30), 100, 0],
    ["a Moebius strip", moebius(100, 10), 0.4, 0],
    ["three sheets on one edge", fins, 0.3, 1],
    ["cubes that share a corner", [...triangles, ...moved([1, 1, 1])], 0.3, 3],
    ["cubes that share an edge", [...triangles, ...moved([1, 1, 0])], 0.3, 3],
  ])("of %s keeps its topology and area", (_, polygons, size, euler) => {
    const scan = surface(polygons);
    const { grid, certificate, report } = meshScan(scan, { size, order: 3 });
    expect(certificate.status).toBe("valid");
    expect(eulerCharacteristic(grid)).toBe(euler);
    expect(smallestAngle(grid)).toBeGreaterThan(25);
    expect(Math.abs(report.area / measure(scan) - 1)).toBeLessThan(0.01);
  });

  test("is coarsened to the size, with its vertices on it", () => {
    const scan = surface(halved(torus(100, 50)));
    const { referenceGrid } = coarsenScan(scan, { size: 0.5 });
    const lengths = edgeLengths(referenceGrid);
    expect(Math.abs(lengths.reduce((sum, x) => sum + x) / lengths.length / 0.5 - 1)).toBeLessThan(0.15);
    const projection = new ExplicitSurfaceProjection(scan);
    for (const vertex of referenceGrid.vertices()) {
      expect(projection.closest(vertex.geometry().center()).distance).toBeLessThan(1e-13);
    }
  });

  test("says that its groups are not kept", () => {
    const scan = surface(cube).withGroups([{ dimension: 2, tag: 1, name: "lid", entities: [0] }]);
    expect(coarsenScan(scan, { size: 1 }).warnings).toEqual([expect.stringMatching(/groups .* not kept: "lid"/)]);
  });

  test("has the nodes of a hole's rim on that rim, and meets a tolerance", () => {
    const ring = sheet(120, 6, (i, j) => {
      const [u, r] = [(2 * Math.PI * (i % 120)) / 120, 1 + j / 6];
      return [r * Math.cos(u), r * Math.sin(u), 0.2 * Math.sin(3 * u)];
    });
    const scan = surface(halved(ring));
    const { grid, report } = meshScan(scan, { size: 0.8, order: 3, maxDistance: 2e-3 });
    expect(report.distance).toBeLessThan(2e-3);
    const rim = new ExplicitSurfaceProjection(scan.boundary());
    for (const x of boundaryNodes(grid)) expect(rim.closest(x).distance).toBeLessThan(1e-13);
  });

  test("is refused if it is no surface, has no area, or needs too many elements", () => {
    const square = structuredGrid({ size: [1, 1], cells: [1, 1] });
    expect(() => coarsenScan(square, { size: 1 })).toThrow(/world of dimension 2/);
    expect(() => coarsenScan(surface([[a, middle, b]]), { size: 1 })).toThrow(/no triangle with an area/);
    expect(() => coarsenScan(surface(cube), { size: 0.1, maxElements: 100 })).toThrow(/about 1400 elements/);
    expect(() => coarsenScan(surface(cube), { size: 1, sharpAngle: 0 })).toThrow(/sharp angle/);
    expect(() => meshScan(surface(torus(30, 20)), { size: 1, order: 2, maxDistance: 1e-9 })).toThrow(/limit/);
  });
});
