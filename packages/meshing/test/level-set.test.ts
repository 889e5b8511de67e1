import { distance, lagrangeBasis, norm } from "@curved/geometry";
import { checkOrientation, enclosedVolume, fittedOrder, measure } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { meshLevelSet, triangulateLevelSet } from "../src/index.js";
import { boundaryNodes, edgeLengths, eulerCharacteristic, smallestAngle } from "./measures.js";

const { PI } = Math;
const R2 = "x^2 + y^2 + z^2";
const cube = (r) => [-r, r, -r, r, -r, r];
const mesh = (psi, box, options) => meshLevelSet(psi, { box, size: 0.5, order: 3, ...options });

describe("a level set", { timeout: 180_000 }, () => {
  test.each([
    [
      "genus 2",
      "2*y*(y^2-3*x^2)*(1-z^2) + (x^2+y^2)^2 - (9*z^2-1)*(1-z^2)",
      [-2, 2, -2, 2, -1.3, 1.3],
      0.2,
      -2,
      27.91601,
    ],
    ["a torus", "(sqrt(x^2+y^2) - 2)^2 + z^2 - 1", [-4, 4, -4, 4, -2, 2], 0.5, 0, 8 * PI * PI],
  ])("gives %s with its topology, good angles and its area", (_, psi, box, size, euler, area) => {
    const { grid, certificate, report, warnings } = meshLevelSet(psi, { box, size, order: 4 });
    expect(certificate.status).toBe("valid");
    expect(eulerCharacteristic(grid)).toBe(euler);
    expect(smallestAngle(grid)).toBeGreaterThan(25);
    expect(report.minAngle).toBeCloseTo(smallestAngle(grid), 8);
    expect(Math.abs(report.area / area - 1)).toBeLessThan(1e-5);
    expect(report).toMatchObject({ eulerCharacteristic: euler, components: 1, boundaryEdges: 0 });
    expect(warnings).toEqual([]);
  });

  test.each([
    ["that touches the box", `${R2} - 1`, cube(1), 1],
    ["that is positive inside", `1 - (${R2})`, cube(1), 1],
    ["in a huge box", `${R2} - 1`, [-900, 1000, -950, 1000, -1000, 1100], 1],
    ["in nanometres", `${R2} - 1e-18`, cube(2e-9), 1e-9],
    ["far away", "(x - 1e6)^2 + y^2 + z^2 - 1", [1e6 - 2, 1e6 + 2, -2, 2, -2, 2], 1],
    ["around undefined values", `sqrt(${R2} - 0.36) - 0.8`, cube(2), 1],
    ["around a pole", `1/(${R2}) - 1`, cube(2), 1],
  ])("gives a closed, outward sphere %s", (_, psi, box, radius) => {
    const { grid, report, warnings } = mesh(psi, box, { size: 100 * radius });
    expect(report).toMatchObject({ eulerCharacteristic: 2, boundaryEdges: 0 });
    expect(warnings).toEqual([]);
    expect(checkOrientation(grid).reversed).toHaveLength(0);
    expect(enclosedVolume(grid) / radius ** 3 / ((4 * PI) / 3)).toBeCloseTo(1, 2);
  });

  test.each([
    ["z", cube(1), 4],
    ["z", [0, 1, 0, 1, 0, 1], 1],
    ["x - y", cube(1), 4 * Math.SQRT2],
    ["x + y + z - 1", [0, 1, 0, 1, 0, 1], Math.sqrt(3) / 2],
    ["1/(x - 0.013) - 2", cube(1), 4],
    ["(z - 0.1)^3", cube(1), 4],
    ["(z - 0.3*x - 0.013)^2 - 1e-4", [-1, 1, -0.1, 0.1, -1, 1], 0.8 * Math.sqrt(1.09)],
  ])("gives the whole plane %s, which passes through samples, or beside a pole or a twin", (psi, box, area) => {
    const { referenceGrid } = triangulateLevelSet(psi, { box, size: 0.3 });
    expect(measure(referenceGrid)).toBeCloseTo(area, 10);
    expect(smallestAngle(referenceGrid)).toBeGreaterThan(25);
  });

  test("has its boundary on the box, and converges there with order k + 1", () => {
    const sizes = [0.3, 0.15];
    const errors = sizes.map((size) => {
      const { grid, report } = mesh(`${R2} - 1`, [0.2, 2, 0, 2, 0, 2], { size, minSize: size });
      for (const x of boundaryNodes(grid)) {
        expect(Math.min(Math.abs(x[0] - 0.2), Math.abs(x[1]), Math.abs(x[2]))).toBeLessThan(1e-14);
        expect(norm(x)).toBeCloseTo(1, 11);
      }
      return Math.abs(report.area - 0.4 * PI);
    });
    expect(fittedOrder(sizes, errors)).toBeGreaterThan(3.5);
  });

  test("finds a component that lies between the first samples", () => {
    const { report, warnings } = mesh(`(${R2} - 1) * ((x - 1.53)^2 + (y - 1.37)^2 + (z - 0.21)^2 - 1e-4)`, cube(2));
    expect(report).toMatchObject({ components: 2, eulerCharacteristic: 4 });
    expect(warnings).toEqual([]);
  });

  test("finds a small cavity just below the surface", () => {
    const ball = (x, r) => `((x - ${x})^2 + (y - 0.03)^2 + (z - 0.017)^2 - ${r}^2)`;
    const psi = `${ball(0.2, 0.5)} * ${ball(0.68, 0.008)}`;
    expect(eulerCharacteristic(triangulateLevelSet(psi, { box: cube(1), size: 0.3 }).referenceGrid)).toBe(4);
  });

  test("keeps the nodes of a thin shell on their own sides, though its chords cut through both", () => {
    const { grid, report, repairs } = mesh(`(${R2} - 1) * (${R2} - 0.98^2)`, [0, 1.1, 0, 1.1, 0, 0.15], { size: 0.6 });
    expect(report.area / ((PI / 2) * 0.15 * 1.98)).toBeCloseTo(1, 3);
    expect(repairs.found).toBe(0);
    for (const element of grid.elements()) {
      const radii = lagrangeBasis("triangle", 3).nodes.map((node) => norm(element.geometry().global(node)));
      expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1e-10);
    }
  });

  test("warns of a singular point", () => {
    const { warnings } = triangulateLevelSet("x^2 + y^2 - z^2", { box: [-1.5, 1.4, -1.3, 1.6, -1, 0.9], size: 0.5 });
    expect(warnings).toEqual([expect.stringMatching(/singular/)]);
  });

  test("follows the curvature, unless the smallest size forbids it", () => {
    const spread = (options) => {
      const lengths = edgeLengths(
        triangulateLevelSet("x^2/9 + y^2 + z^2 - 1", { box: cube(4), size: 0.5, ...options }).referenceGrid,
      );
      return Math.max(...lengths) / Math.min(...lengths);
    };
    expect(spread({})).toBeGreaterThan(3);
    expect(spread({ minSize: 0.5 })).toBeLessThan(2.5);
  });

  test("is refined until dense samples meet the tolerance", () => {
    const { grid, report } = mesh(`${R2} - 1`, cube(2), { order: 2, maxDistance: 1e-4 });
    const { nodes } = lagrangeBasis("triangle", 9);
    let largest = 0;
    for (const element of grid.elements()) {
      const geometry = element.geometry();
      for (const node of nodes) largest = Math.max(largest, Math.abs(distance(geometry.global(node), [0, 0, 0]) - 1));
    }
    expect(report.distance).toBeLessThan(1e-4);
    expect(largest).toBeLessThan(1e-4);
  });

  test("may be a plain function", () => {
    const { report } = mesh(([x, y, z]) => x * x + y * y + z * z - 1, [0, 2, 0, 2, 0, 0.25]);
    expect(report.area).toBeCloseTo(PI / 8, 3);
  });

  test("gives the same grid twice, with progress that only rises", () => {
    const shares = [];
    const [first, second] = [(_, share) => shares.push(share), undefined].map((onProgress) =>
      mesh("x^2 + 2*y^2 + z^2 - 1", cube(2), { onProgress }),
    );
    expect(first.grid.referenceGrid.points).toEqual(second.grid.referenceGrid.points);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });

  test.each([
    [`${R2} + 1`, {}, /no zero in the box.*positive/],
    ["(z - 0.01)^2", {}, /changes its sign; it comes close to zero near \(.*, 0.01\)/],
    ["z^2", {}, /changes its sign; it comes close to zero/],
    ["1/x", {}, /only at poles/],
    ["sqrt(-1 - x^2)", {}, /undefined there/],
    ["0*x", {}, /zero in the whole box/],
    [
      "z - sqrt(1 - x^2 - y^2)",
      { box: [0, 2, 0, 0.25, -2, 2], size: 4, minSize: 4 },
      /runs into a place where the level set is undefined/,
    ],
    [`${R2} - 1`, { size: 1e-4 }, /size 0.0001 needs about .* limit is 1000000/],
    [`${R2} - 1`, { order: 1, maxDistance: 1e-9 }, /distance 1e-9 at order 1 needs about/],
    ["x", { size: 0 }, /size must be a positive number/],
    ["x", { minSize: 2 }, /above the size/],
    ["x", { maxDistance: -1 }, /distance must be a positive/],
    ["x", { box: [0, 1, 1, 0, 0, 1] }, /box must be six numbers/],
  ])("refuses %s with %o", (psi, options, message) => {
    expect(() => mesh(psi, cube(2), options)).toThrow(message);
  });
});
