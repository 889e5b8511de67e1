import { crossProduct, distance, norm, referenceElement } from "@curved/geometry";
import { CurvedGrid, fittedOrder, structuredGrid, unstructuredGrid } from "@curved/grid";
import { describe, expect, it } from "vitest";
import { keptElements } from "../src/drawing/clip.js";
import { curvatureValues } from "../src/drawing/curvature.js";
import { visiblePatches } from "../src/drawing/patches.js";
import { placeInCell } from "../src/drawing/place.js";
import { MAX_CELLS, subdivisionsFor } from "../src/drawing/subdivisions.js";
import { layOut, tessellate } from "../src/drawing/tessellate.js";
import { ball, circle, sphere, torus, triple, vertices, worst } from "./support.js";

function cellsOf(shape) {
  const points = vertices(shape, shape.positions);
  const { cellSize, indices } = shape;
  return Array.from({ length: indices.length / cellSize }, (_, i) =>
    Array.from(indices.subarray(cellSize * i, cellSize * (i + 1)), (vertex) => points[vertex]),
  );
}

function areaOf(shape) {
  const areas = cellsOf(shape).map(
    ([a, ...others]) => norm(crossProduct(others.map((b) => b.map((x, c) => x - a[c])))) / 2,
  );
  return areas.reduce((sum, area) => sum + area, 0);
}

const layoutOf = (grid, kept) => layOut(grid, visiblePatches(grid, kept));

describe("tessellate", () => {
  it("draws 112 quartic triangles round to a third of a pixel at a radius of 500", async () => {
    const shape = tessellate(await sphere(4));
    const middles = cellsOf(shape).map(([a, b, c]) => a.map((x, i) => (x + b[i] + c[i]) / 3));
    expect(worst([...vertices(shape, shape.positions), ...middles], (x) => norm(x) - 1)).toBeLessThan(1 / 1500);
  });

  it("has normals of the curved surface, which converge with the order", () => {
    const counts = [8, 16, 32];
    const errors = counts.map((n) => {
      const shape = tessellate(torus(3, [n, n]));
      return worst(vertices(shape, shape.positions), ([x, y, z], i) => {
        const towardsAxis = 1 - 2 / Math.hypot(x, y);
        return distance(triple(shape.normals, i), [x * towardsAxis, y * towardsAxis, z]);
      });
    });
    expect(
      fittedOrder(
        counts.map((n) => 1 / n),
        errors,
      ),
    ).toBeGreaterThan(2.8);
  });

  it("marks the vertices on the edges of elements, and no others", () => {
    for (const shape of ["cube", "simplex"]) {
      const drawn = tessellate(new CurvedGrid(structuredGrid({ cells: [1, 1], shape }), (x) => x, { order: 2 }));
      vertices(drawn, drawn.positions).forEach(([x, y], i) => {
        const gaps = [x, y, 1 - x, 1 - y, shape === "simplex" ? Math.abs(x - y) : 1];
        expect(drawn.edgeSteps.subarray(4 * i, 4 * i + 4).includes(0)).toBe(Math.min(...gaps) < 1e-6);
      });
    }
  });

  it.each([
    [1e-9, 0],
    [1, 1e8],
    [1e150, 0],
  ])("gives the same buffers at the scale %d and the offset %d", (scale, offset) => {
    const moved = tessellate(new CurvedGrid(torus(3), (x) => x.map((c) => scale * c + offset), { order: 3 }));
    const plain = tessellate(torus(3));
    expect(moved.radius / scale).toBeCloseTo(plain.radius, 6);
    expect(worst(moved.positions, (x, i) => x - plain.positions[i])).toBeLessThan(1e-6);
    expect(worst(moved.normals, (x, i) => x - plain.normals[i])).toBeLessThan(1e-5);
  });

  it("draws a curve as segments, and an exact geometry too", () => {
    const exact = new CurvedGrid(structuredGrid({ cells: [2] }), {
      evaluate: ([t]) => [t, t * t],
      jacobian: ([t]) => [[1], [2 * t]],
    });
    const lengthOf = (grid) => cellsOf(tessellate(grid)).reduce((sum, [a, b]) => sum + distance(a, b), 0);
    expect(lengthOf(circle(3, 5)) / (6 * Math.PI)).toBeCloseTo(1, 4);
    expect(lengthOf(exact)).toBeCloseTo(Math.sqrt(5) / 2 + Math.asinh(2) / 4, 4);
  });

  it("leaves flat triangles whole, and keeps to its limit however curved many elements are", () => {
    expect(tessellate(structuredGrid({ cells: [3, 3], shape: "simplex" })).indices).toHaveLength(3 * 18);
    const wild = Float64Array.from({ length: 3 * 121 }, (_, i) => Math.sin(i * i));
    for (const count of [1e3, 1e5, 9e5]) {
      const n = subdivisionsFor([{ shape: "quadrilateral", elements: { length: count } }], [wild], 10);
      expect(n).toBeGreaterThanOrEqual(1);
      expect(2 * count * n * n).toBeLessThanOrEqual(MAX_CELLS);
    }
  });
});

describe("solids", () => {
  it.each(["tetrahedron", "hexahedron", "prism", "pyramid"])("puts each face of a curved %s where it is", (type) => {
    const { corners } = referenceElement(type);
    const flat = unstructuredGrid({
      worldDimension: 3,
      points: corners.flat(),
      elements: [{ type, corners: [...corners.keys()] }],
    });
    const bend = ([x, y, z]) => [x + 0.2 * y * z, y + 0.1 * x * x, z - 0.2 * x * y];
    const layout = layoutOf(new CurvedGrid(flat, bend, { order: 3 }));
    expect(layout.parts).toHaveLength(referenceElement(type).subEntities(1).length);
    const misplacement = ([, x], cell) => distance(x, bend(placeInCell(layout, cell, [0, 1, 0]).local));
    expect(worst(cellsOf(layout.buffers), misplacement)).toBeLessThan(1e-6);
  });

  it.each(["cube", "simplex"])("closes the cut through a ball of shape %s with its inner cells", (shape) => {
    const grid = ball(4, 2, shape);
    expect(areaOf(tessellate(grid)) / Math.PI).toBeCloseTo(4, 2);
    for (const flipped of [false, true]) {
      const half = layoutOf(grid, keptElements(grid, { axis: 1, share: 0.5, flipped })).buffers;
      expect(areaOf(half) / Math.PI).toBeCloseTo(3, 2);
      expect(worst(vertices(half, half.positions), ([, y]) => Math.max(0, flipped ? -y : y))).toBeLessThan(1e-6);
    }
  });

  it("shows the sides of a periodic box, and nothing when all is cut away", () => {
    const box = structuredGrid({ cells: [3, 3, 3], periodic: [true, true, true] });
    expect(areaOf(tessellate(box))).toBeCloseTo(6, 5);
    expect(layoutOf(box, keptElements(box, { axis: 0, share: 0, flipped: false })).vertexCount).toBe(0);
  });
});

describe("curvature", () => {
  it("is that of the torus", () => {
    const layout = layoutOf(torus(6));
    const bends = vertices(layout.buffers, layout.buffers.positions).map(([x, y]) => 1 - 2 / Math.hypot(x, y));
    expect(worst(curvatureValues(layout, false), (H, i) => H - (1 + bends[i]))).toBeLessThan(1e-3);
    expect(worst(curvatureValues(layout, true), (K, i) => K - bends[i])).toBeLessThan(1e-3);
  });

  it("is 1/R on a tiny circle", () => {
    expect(worst(curvatureValues(layoutOf(circle(1e-9, 6)), false), (k) => k * 1e-9 - 1)).toBeLessThan(1e-3);
  });

  it.each([1, -1])("is 2 on every boundary face of a ball with the handedness %d", (sign) => {
    for (const shape of ["cube", "simplex"]) {
      const layout = layoutOf(new CurvedGrid(ball(6, 2, shape), ([x, y, z]) => [sign * x, y, z], { order: 6 }));
      expect(worst(curvatureValues(layout, false), (H) => H - 2)).toBeLessThan(0.1);
    }
  });
});
