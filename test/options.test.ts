import { openSource } from "@curved/bytes";
import * as functions from "@curved/functions";
import * as geometry from "@curved/geometry";
import * as grids from "@curved/grid";
import { encodeGmsh, readGmsh, readGmshMesh } from "@curved/io-gmsh4";
import { readScan } from "@curved/io-scan";
import { encodeVtk, PvdWriter, readVtk } from "@curved/io-vtk";
import { meshLevelSet, repairGrid } from "@curved/meshing";
import { afterEach, expect, test, vi } from "vitest";

const grid = grids.structuredGrid({ cells: [2, 2], shape: "simplex" });
const curved = new grids.CurvedGrid(grid, (x) => x, { order: 2 });
const element = curved.elementGeometry(0);
const u = functions.interpolate(grid, ([x]) => x);
const [msh, vtu] = [(await encodeGmsh(grid)).bytes, (await encodeVtk(grid)).bytes];
const off = new TextEncoder().encode("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
const box = [-2, 2, -2, 2, -2, 2];

afterEach(() => vi.restoreAllMocks());

test.each([
  ["degree", "order", (o) => new functions.LagrangeSpace(grid, o)],
  ["degree", "order", (o) => functions.interpolate(grid, () => 1, o)],
  ["degree", "order", (o) => new grids.CurvedGrid(grid, (x) => x, { order: 1, ...o })],
  ["order", "degree", (o) => grids.measure(grid, o)],
  ["order", "degree", (o) => grids.integrate(grid, () => 1, o)],
  ["centre", "center", (o) => new functions.SphereProjection(1, o)],
  ["centre", "center", (o) => functions.torusGridFunction(2, 1, o)],
  ["centre", "center", (o) => new functions.EllipsoidProjection(1, 2, 3, o)],
  ["tol", "tolerance", (o) => new functions.ImplicitSurfaceProjection("x", { tolerance: 1e-3, ...o })],
  ["maxIter", "maxIterations", (o) => new functions.LevelSetProjection("x", o)],
  ["neighbours", "neighbors", (o) => new functions.ExplicitSurfaceProjection(grid.boundary(), o)],
  ["groups", "group", (o) => new functions.BoundaryGridFunction(grid, [{ surface: (x) => x, ...o }])],
  ["tol", "tolerance", (o) => element.local(element.center(), o)],
  ["tol", "tolerance", (o) => geometry.certifyElement(element, o)],
  ["tol", "tolerance", (o) => grids.checkGrid(curved, o)],
  ["sizes", "size", (o) => grids.structuredGrid({ cells: [1], ...o })],
  ["outer", "outside", (o) => grids.globalFunction(u, o)],
  ["names", "name", (o) => openSource(msh, o)],
  ["welded", "weld", (o) => readGmsh(msh, { orient: true, periodic: true, step: 0, ...o })],
  ["steps", "step", (o) => readGmshMesh(msh, o)],
  ["welded", "weld", (o) => readVtk(vtu, { orient: true, step: 0, name: "a", ...o })],
  ["welded", "weld", (o) => readScan(off, { orient: true, keepQuadrilaterals: true, ...o })],
  ["binary", "encoding", (o) => encodeGmsh(grid, { order: 2, pointData: { u }, ...o })],
  ["pointdata", "pointData", (o) => encodeVtk(grid, { order: 2, encoding: "raw", ...o })],
  ["piece", "pieces", (o) => new PvdWriter("a.pvd", o)],
  ["relaxed", "relax", (o) => repairGrid(curved, o)],
  ["minsize", "minSize", (o) => meshLevelSet("x^2 + y^2 + z^2 - 1", { box, size: 1, order: 2, ...o })],
])("%s gets one warning that names %s (call %#)", async (typed, meant, call) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await call({ [typed]: 3 });
  await call({ [typed]: 3 });
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`no option "${typed}": the nearest is "${meant}"`)]]);
});

test("what a reader returns may be the options of a writer", async () => {
  const read = await readGmsh((await encodeGmsh(grid, { pointData: { u } })).bytes);
  const copies = [
    await readGmsh((await encodeGmsh(read.grid, read)).bytes),
    await readVtk((await encodeVtk(read.grid, read)).bytes),
  ];
  for (const copy of copies) expect(grids.integrate(copy.grid, copy.pointData.u)).toBeCloseTo(0.5, 14);
});
