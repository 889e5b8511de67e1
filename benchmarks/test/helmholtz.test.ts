import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { l2Error } from "@curved/fem";
import { interpolate } from "@curved/functions";
import { CurvedGrid, unstructuredGrid } from "@curved/grid";
import { readVtk } from "@curved/io-vtk";
import { afterAll, expect, test } from "vitest";
import { assetPath } from "../src/assets.js";
import { runHelmholtz } from "../src/helmholtz/command.js";
import { readSphere } from "../src/helmholtz/mesh.js";
import { PROBLEMS } from "../src/helmholtz/problems.js";
import { solveHelmholtz } from "../src/helmholtz/solve.js";

const folder = mkdtempSync(join(tmpdir(), "curved-"));
afterAll(() => rmSync(folder, { recursive: true }));

const expected = readFileSync(assetPath("data/helmholtz-expected.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t").map(Number));

function octahedron(name, faces, radius = 1) {
  const points = [
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ].map((x) => x.map((c) => c * radius).join(" "));
  writeFileSync(
    join(folder, name),
    ["OFF", `6 ${faces.length} 0`, ...points, ...faces.map((face) => `3 ${face.join(" ")}`), ""].join("\n"),
  );
  return join(folder, name);
}
const faces = [0, 1, 2, 3].flatMap((i) => [
  [i, (i + 1) % 4, 4],
  [(i + 1) % 4, i, 5],
]);

test("the errors are those of the C++ program, and the iterations stay flat", async () => {
  const { json, tables, notes } = await runHelmholtz({ levels: [0, 1, 2, 3], threads: 2 });
  expect(json).toHaveLength(12);
  for (const row of json) {
    const [, , elements, dofs, h, error] = expected.find(
      ([order, level]) => order === row.order && level === row.level,
    );
    expect([row.elements, row.dofs]).toEqual([elements, dofs]);
    expect(Math.abs(row.h / h - 1)).toBeLessThan(2e-3);
    expect(Math.abs(row.error / error - 1)).toBeLessThan(5e-3);
    expect(row.iterations).toBeLessThanOrEqual(13);
  }
  expect(notes.at(-1)).toMatch(/SIMD.* 2 threads/);
  expect(tables[2].rows[4]).toContain("4.6436e-6");
});

test.each([
  ["sphere", 4],
  ["sphere", 5],
  ["ellipsoid", 2],
  ["ellipsoid", 3],
])("the %s converges with k + 1 for k = %i", async (surface, order) => {
  const { json } = await runHelmholtz({ surface, orders: [order], levels: [2, 3] });
  expect(json[0].eoc).toBeNull();
  expect(Math.abs(json[1].eoc - (order + 1))).toBeLessThan(0.35);
});

test("the triangles' orientations do not matter", async () => {
  const meshes = [
    octahedron("a.off", faces),
    octahedron(
      "b.off",
      faces.map((face, f) => (f % 3 ? face : face.toReversed())),
    ),
  ];
  const errors = [];
  for (const mesh of meshes) errors.push((await runHelmholtz({ mesh, orders: [2], levels: [2] })).json[0].error);
  // That is the tolerance of each solve.
  expect(Math.abs(errors[1] - errors[0])).toBeLessThan(1.6e-8);
});

test("a fine mesh without a hierarchy needs hardly more iterations", async () => {
  const refined = (await readSphere(assetPath("data/sphere.msh"), [1, 1, 1])).refined(4);
  const single = unstructuredGrid({
    worldDimension: 3,
    points: refined.points,
    elements: [{ type: "triangle", corners: refined.topology.corners }],
  });
  const { error, iterations } = solveHelmholtz(single, PROBLEMS.sphere, 2);
  expect(error / expected[10][5]).toBeCloseTo(1, 2);
  expect(iterations).toBeLessThan(16);
});

test("the written file has the curved cells with the solution on them", async () => {
  const { files, json } = await runHelmholtz({ orders: [3], levels: [1], out: folder });
  const { grid, pointData } = await readVtk(join(folder, files[0].name));
  expect(grid).toBeInstanceOf(CurvedGrid);
  expect(l2Error(interpolate(grid, pointData.u), PROBLEMS.sphere.exactAt) / json[0].error).toBeCloseTo(1, 1);
});

test("a mesh that is no unit sphere is refused", async () => {
  await expect(runHelmholtz({ mesh: octahedron("c.off", faces, 2) })).rejects.toThrow(/not at distance 1/);
  await expect(runHelmholtz({ mesh: octahedron("d.off", faces.slice(1)) })).rejects.toThrow(/exactly two triangles/);
});

test("levels that cannot fit are refused before any is solved", async () => {
  await expect(runHelmholtz({ orders: [1, 3], levels: [5, 6, 7, 8] })).rejects.toThrow(/level 8 needs .* at level 6/);
});
