import { existsSync } from "node:fs";
import { CurvedGrid, certifyGrid, integrate, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { readGmsh, writeGmsh } from "@curved/io-gmsh4";
import { readVtk, writeVtk } from "@curved/io-vtk";
import { expect, test } from "vitest";
import { useCommand, workplace } from "./command.js";

useCommand();

/** A flat grid of the quarter annulus between the radii 1 and 2, with its arcs as groups. */
function sector(cells) {
  const square = structuredGrid({ size: [1, Math.PI / 2], cells, shape: "simplex" });
  const at = (r) =>
    [...square.entities(1)]
      .filter((edge) => Math.abs(edge.geometry().center()[0] - r) < 1e-9)
      .map(({ index }) => index);
  const groups = ["inner", "outer"].map((name, r) => ({ dimension: 1, tag: r + 1, name, entities: at(r) }));
  return new CurvedGrid(square.withGroups(groups), ([r, t]) => [(1 + r) * Math.cos(t), (1 + r) * Math.sin(t)], {
    order: 1,
  });
}

test.concurrent("a surface keeps its groups and fields, and gets normals and curvatures", async () => {
  const { json, path } = workplace();
  const { grid: flat } = await readGmsh(path("sphere.msh"));
  await writeVtk(path("a.vtu"), flat, { pointData: { u: () => 3 }, cellData: { upper: (x) => Number(x[2] > 0) } });
  const result = await json("curve a.vtu a.vtu --order 4 --refine 1 --level-set -x^2-y^2-z^2+4 --normals --curvatures");
  expect(result).toMatchObject({ valid: true, written: true, elements: 448, order: 4 });
  const { grid, pointData, cellData, parametrization } = await readVtk(path("a.vtu"));
  expect(grid.group("sphere").entities).toHaveLength(448);
  const means = [pointData.u, cellData.upper, pointData.meanCurvature, pointData.gaussianCurvature];
  for (const [i, mean] of [3, 0.5, -1, 0.25].entries())
    expect(integrate(grid, means[i]) / (16 * Math.PI)).toBeCloseTo(mean, 4);
  for (const [i, n] of pointData.normal.coefficients.entries())
    expect(n).toBeCloseTo(-parametrization.coefficients[i] / 2, 10);
});

test.concurrent("groups go to their own surfaces, at once or one after the other", async () => {
  const { json, ok, path } = workplace();
  await writeGmsh(path("a.msh"), sector([2, 6]));
  const both = await json(
    "curve a.msh b.vtu --order 4 --group inner --sphere 1 --group 2 --level-set x^2+y^2+z^2-4 --curvatures",
  );
  expect(both.measure).toBeCloseTo(0.75 * Math.PI, 6);
  const curvatures = (await readVtk(path("b.vtu"))).pointData.meanCurvature.coefficients;
  expect(new Set(Array.from(curvatures, (k) => k.toFixed(9)))).toEqual(new Set([0, 0.5, 1].map((k) => k.toFixed(9))));
  const inner = await json("curve a.msh c.msh --order 4 --sphere 1 --group inner");
  expect(inner.measure).toBeCloseTo(12 * Math.sin(Math.PI / 12) - Math.PI / 4, 6);
  await ok("curve c.msh c.msh --order 4 --ellipsoid 2,2,2 --group outer");
  expect(measure((await readGmsh(path("c.msh"))).grid)).toBeCloseTo(0.75 * Math.PI, 6);
});

test.concurrent("a tangled element is repaired, or named with the status 1", async () => {
  const { run, ok, path } = workplace();
  // The inner arc bulges through the first layer of cells.
  await writeGmsh(path("a.msh"), sector([8, 1]));
  const line = "curve a.msh b.vtu --order 2 --sphere 1 --group inner";
  const refused = await run(`${line} --no-repair`);
  expect([refused.status, existsSync(path("b.vtu"))]).toEqual([1, false]);
  expect(refused.stderr).toMatch(/element \d+ is tangled/);
  expect((await run(`${line} --no-repair --force`)).status).toBe(1);
  expect(certifyGrid((await readVtk(path("b.vtu"))).grid).status).toBe("invalid");
  expect((await ok(line)).stderr).toMatch(/repair/i);
  expect(certifyGrid((await readVtk(path("b.vtu"))).grid).status).toBe("valid");
});

test.concurrent("a mesh from a formula serves as the surface of another grid", async () => {
  const { json, path } = workplace();
  const made = await json(
    "mesh a.vtu --order 4 --size 1 --tolerance 1e-4 --level-set x^2+y^2+z^2-4 --box -3,3,-3,3,-3,3",
  );
  expect(made).toMatchObject({ valid: true, eulerCharacteristic: 2, boundaryEdges: 0, withinTolerance: true });
  expect(made.measure / (16 * Math.PI)).toBeCloseTo(1, 4);
  expect(
    (await json("curve sphere.msh b.vtu --order 3 --surface a.vtu --curvatures")).measure / (16 * Math.PI),
  ).toBeCloseTo(1, 2);
  const { grid, pointData } = await readVtk(path("b.vtu"));
  // Gauss-Bonnet, as far as cubic elements show it.
  expect(integrate(grid, pointData.gaussianCurvature) / (4 * Math.PI)).toBeCloseTo(1, 0);
});

test.concurrent("a solid's boundary goes to a sphere off the origin, and too high an order is refused", async () => {
  const { json, run, path } = workplace();
  // The octahedron around (5, 0, 0), as eight tetrahedra.
  const points = [5, 0, 0, 6, 0, 0, 4, 0, 0, 5, 1, 0, 5, -1, 0, 5, 0, 1, 5, 0, -1];
  const corners = [1, 2].flatMap((x) => [3, 4].flatMap((y) => [5, 6].flatMap((z) => [0, x, y, z])));
  const grid = unstructuredGrid({ worldDimension: 3, points, elements: [{ type: "tetrahedron", corners }] });
  await writeGmsh(path("a.msh"), grid);
  const line = "curve a.msh b.vtu --sphere 1 --center 5,0,0 --orient --refine 1";
  expect((await run(`${line} --order 11`)).stderr).toMatch(/up to --order 10/);
  const { measure: volume, repairs } = await json(`${line} --order 4`);
  expect(repairs.found).toBe(0);
  expect(volume / ((4 * Math.PI) / 3)).toBeCloseTo(1, 2);
});

test.concurrent("a surface that folds the grid is not repaired away, and a jump across a thin part is told", async () => {
  const { run, path } = workplace();
  const flattened = await run("curve sphere.msh b.vtu --order 3 --level-set z-0.1");
  expect([flattened.status, existsSync(path("b.vtu"))]).toEqual([1, false]);
  expect(flattened.stderr).toMatch(/does not fit the grid/);
  // The outer chords sag by 0.034, which is more than half of the ring's width.
  const ring = new CurvedGrid(
    structuredGrid({ size: [0.06, Math.PI / 2], cells: [1, 3], shape: "simplex" }),
    ([r, t]) => [(0.94 + r) * Math.cos(t), (0.94 + r) * Math.sin(t)],
    { order: 1 },
  );
  await writeGmsh(path("a.msh"), ring);
  const thin = await run(
    "curve a.msh b.vtu --order 2 --group xmin --group xmax --level-set (x^2+y^2-1)*(x^2+y^2-0.94^2)",
  );
  expect(thin.stderr).toMatch(/too coarse for a thin part: in 3 places/);
});

test.concurrent.each([
  ["ymax", "y-1-0.2*x*(1-x)", true],
  ["xmax", "x-1-0.2*y*(1-y)", false],
])("curving %s onto %s keeps a periodic transform: %s", async (group, formula, kept) => {
  const { ok, path } = workplace();
  const transform = [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const periodicLinks = [{ dimension: 1, entity: 2, master: 1, transform, pairs: Int32Array.of(1, 0, 3, 2) }];
  await writeGmsh(path("a.msh"), structuredGrid({ cells: [1, 1], shape: "cube" }), { periodicLinks });
  const { stderr } = await ok(`curve a.msh b.msh --order 2 --group ${group} --level-set ${formula}`);
  expect(/periodic sides do not match/.test(stderr)).toBe(!kept);
  const [link] = (await readGmsh(path("b.msh"))).periodicLinks;
  expect(link.transform).toEqual(kept ? transform : undefined);
  expect(link.pairs).toHaveLength(4);
});

test.concurrent("the distance is reported, and a tolerance is held to", async () => {
  const { json, run, ok, path } = workplace();
  await writeGmsh(path("a.msh"), sector([2, 3]));
  const line = "curve a.msh b.vtu --sphere 1 --group inner --order";
  const chords = await json(`${line} 1`);
  expect(chords.distance).toBeCloseTo(1 - Math.cos(Math.PI / 12), 6);
  expect(chords).toMatchObject({ curvingGivenUp: false, withinTolerance: true });
  expect(chords.nodeDistance).toBeLessThan(1e-15);
  const refused = await run(`${line.replace("b.vtu", "c.vtu")} 1 --tolerance 1e-3`);
  expect([refused.status, existsSync(path("c.vtu"))]).toEqual([1, false]);
  expect(refused.stderr).toMatch(/above the tolerance 0.001. Raise --order/);
  expect((await ok(`${line} 2 --tolerance 1e-3`)).stdout).toMatch(/distance +0.000\d+ from the surface/);
});

test.concurrent("curving that is given up stands beside the word valid", async () => {
  const { json, ok, path } = workplace();
  const strip = ([r, t]) => [(1 + 0.01 * r) * Math.cos(t), (1 + 0.01 * r) * Math.sin(t)];
  await writeGmsh(path("a.msh"), new CurvedGrid(structuredGrid({ cells: [1, 1] }), strip, { order: 1 }));
  const line = "curve a.msh b.vtu --order 2 --sphere 1 --group xmin";
  expect((await ok(line)).stdout).toMatch(/^b.vtu: valid, but curving was given up in 1 element/);
  expect(await json(line)).toMatchObject({ valid: true, curvingGivenUp: true });
});

test.concurrent("check advises optimize for a tangled grid, which mends it and keeps its fields", async () => {
  const { json, run, path } = workplace();
  const flat = structuredGrid({ cells: [2, 2], shape: "simplex" });
  const tangled = new CurvedGrid(flat, ([x, y]) => (x === 0.5 && y === 0.5 ? [1.2, 0.6] : [x, y]), { order: 1 });
  await writeVtk(path("a.vtu"), tangled, { pointData: { u: () => 3 } });
  const { stdout, stderr } = await run("check a.vtu");
  expect([/curved optimize/.test(stdout), /--orient/.test(stdout + stderr)]).toEqual([true, false]);
  expect(await json("optimize a.vtu b.vtu")).toMatchObject({ valid: true, elements: 8 });
  const { grid, pointData } = await readVtk(path("b.vtu"));
  expect(integrate(grid, pointData.u)).toBeCloseTo(3, 12);
});

test.concurrent("check tells a quarter-point element from an inverted one, and optimize keeps it", async () => {
  const { run, ok, path } = workplace();
  await writeVtk(
    path("a.vtu"),
    new CurvedGrid(structuredGrid({ cells: [1, 1] }), ([x, y]) => [x * x, y], { order: 2 }),
  );
  expect((await run("check a.vtu")).stdout).toMatch(/^a.vtu: 1 singular element, none inverted/);
  expect((await ok("optimize a.vtu b.vtu")).stdout).toMatch(/valid but for 1 singular element[\s\S]*moved +nothing/);
});

test.concurrent("an element that is nearly singular stands beside the word valid", async () => {
  const { json, ok, path } = workplace();
  const elements = [{ type: "quadrilateral", corners: [0, 1, 2, 3] }];
  await writeVtk(path("a.vtu"), unstructuredGrid({ worldDimension: 2, points: [0, 0, 1, 0, 1, 1, 2, 0.01], elements }));
  expect((await ok("optimize a.vtu b.vtu")).stdout).toMatch(/^b.vtu: valid, but with 1 poor element/);
  expect(await json("optimize a.vtu b.vtu")).toMatchObject({ valid: true, poor: [0] });
});
