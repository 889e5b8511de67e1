import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { readGmsh, readGmshMesh, writeGmsh, writeGmshMesh } from "@curved/io-gmsh4";
import { PvdWriter, readVtk } from "@curved/io-vtk";
import { expect, test } from "vitest";
import { bin, triangle, useCommand, workplace } from "./command.js";

useCommand();

const square = (options = {}) => structuredGrid({ size: [1, 1], cells: [3, 3], shape: "cube", ...options });

test.concurrent("a round trip keeps the shape, groups, tags and fields, whatever the names", async () => {
  const { ok, json, path } = workplace();
  const flat = square().withGroups([{ dimension: 1, tag: 7, name: "two edges", entities: [0, 1] }]);
  const grid = new CurvedGrid(flat, ([x, y]) => [x, y * (1 + x * x)], { order: 2 });
  const entityTags = Int32Array.of(1, 1, 1, 2, 2, 2, 5, 5, 5);
  await writeGmsh(path("a.msh"), grid, {
    pointData: { u: ([x]) => 3 * x },
    cellData: { id: [0, 1, 2, 3, 4, 5, 6, 7, 8] },
    entityTags,
  });
  renameSync(path("a.msh"), path("a.stl"));
  expect((await ok("convert a.stl new/folder/b.VTU")).stderr).not.toMatch(/Warning/);
  await ok("convert new/folder/b.VTU c.Msh --encoding binary");
  await ok("convert c.Msh c.Msh");
  for (const name of ["new/folder/b.VTU", "c.Msh"]) {
    expect(await json(`info ${name}`)).toMatchObject({
      dimension: 2,
      worldDimension: 2,
      order: 2,
      elements: 9,
      vertices: 16,
      measure: expect.closeTo(4 / 3, 12),
      groups: [{ name: "two edges", tag: 7, dimension: 1, size: 2 }],
      fields: [
        { name: "u", location: "point", components: 1, min: 0, max: expect.closeTo(3, 12) },
        { name: "id", location: "cell", components: 1, min: 0, max: 8 },
      ],
    });
  }
  expect((await readGmsh(path("c.Msh"))).entityTags).toEqual(entityTags);
});

test.concurrent("periodic pairs stay in a .msh file, and get a warning elsewhere", async () => {
  const { ok, path } = workplace();
  await writeGmsh(path("a.msh"), square({ periodic: [true, false] }));
  expect((await ok("convert a.msh b.vtu")).stderr).toMatch(/periodic/);
  for (const flags of ["--order 3", "--refine 1"]) {
    expect((await ok(`convert a.msh b.msh ${flags}`)).stderr).not.toMatch(/Warning/);
    // A cylinder's Euler characteristic is 0.
    const { grid } = await readGmsh(path("b.msh"), { periodic: true });
    expect(grid.size(2) - grid.size(1) + grid.size()).toBe(0);
  }
});

test.concurrent("time steps pass between .pvd and .msh, also in place", async () => {
  const { ok, path } = workplace();
  const writer = new PvdWriter(path("a.pvd"));
  // Backwards, so that rewriting the series gives each step the name of another.
  for (const time of [2, 1, 0.5]) await writer.write(time, square(), { pointData: { u: () => 10 * time } });
  for (const line of ["a.pvd a.pvd", "a.pvd b.msh", "b.msh c.pvd --order 2"]) await ok(`convert ${line}`);
  const { steps } = await readVtk(path("c.pvd"));
  expect(steps.map(({ time }) => time)).toEqual([0.5, 1, 2]);
  for (const { time, read } of steps) expect((await read()).pointData.u.coefficients[5]).toBeCloseTo(10 * time, 12);
  expect((await ok("convert b.msh d.vtu")).stderr).toMatch(/3 time steps.*only step 0/);
  await ok("convert c.pvd d.vtu --step -2");
  await ok("convert d.vtu e.msh");
  await ok("convert e.msh f.vtu");
  const single = await readVtk(path("f.vtu"));
  expect([single.steps[0].time, single.pointData.u.coefficients[0]]).toEqual([1, expect.closeTo(10, 12)]);
});

test.concurrent("check finds the step at which a moving grid tangles", async () => {
  const { ok, run, path } = workplace();
  const writer = new PvdWriter(path("a.pvd"));
  for (const t of [0, 0.4, 0.9])
    await writer.write(t, new CurvedGrid(square(), ([x, y]) => [x - t * x * x, y], { order: 2 }));
  const { status, stdout } = await run("check a.pvd --json");
  expect([status, JSON.parse(stdout).step]).toEqual([1, 2]);
  expect((await ok("convert a.pvd b.msh")).stderr).toMatch(/moves/);
  expect(measure((await readGmsh(path("b.msh"))).grid)).toBeCloseTo(1, 12);
});

test.concurrent("a mid-edge node at 0.249 is invalid, and at 0.251 valid", async () => {
  const { run, json, path } = workplace();
  for (const share of [0.249, 0.251]) writeFileSync(path(`${share}.msh`), triangle(share));
  expect(await json("check 0.251.msh")).toMatchObject({
    valid: true,
    invalid: [],
    boundaryFaces: 3,
    nonManifoldEdges: 0,
  });
  const { status, stdout } = await run("check 0.249.msh --quality q.vtu");
  expect(status).toBe(1);
  expect(stdout).toMatch(/element 0 is tangled at \(0, 0\)/);
  const { cellData } = await readVtk(path("q.vtu"));
  expect(cellData.scaledJacobian.coefficients[0]).toBeLessThan(0);
  expect(cellData.validity.coefficients[0]).toBe(-1);
});

const casePath = (name) => fileURLToPath(new URL(`../../../packages/io/test/fixtures/${name}`, import.meta.url));

test.concurrent("a plane mesh at any z is curved in its plane, and keeps its z and entities", async () => {
  const { json, path } = workplace();
  const mesh = await readGmshMesh(casePath("plane-z-noise.msh"));
  await writeGmshMesh(path("low.msh"), { ...mesh, points: mesh.points.map((x, i) => (i % 3 === 2 ? x - 10 : x)) });
  const { measure } = await json(
    "curve low.msh a.msh --group hole --sphere 1 --center 0,0,-10 --order 3 --msh-version 2.2",
  );
  expect(measure).toBeCloseTo(16 - Math.PI, 1);
  const { points, entityTags } = await readGmshMesh(path("a.msh"));
  expect([new Set(points.filter((_, i) => i % 3 === 2)), new Set(entityTags)]).toEqual([
    new Set([-10]),
    new Set(mesh.entityTags),
  ]);
});

test.concurrent("info gives the file's own range, and bounds its work on a tangled cell of order 32", async () => {
  const { json, ok } = workplace();
  expect((await json(`info "${casePath("serendipity-range.vtu")}"`)).fields).toMatchObject([{ min: 0, max: 100 }]);
  expect((await ok(`info "${casePath("tangled-order-32.vtu")}"`)).stderr).toMatch(/only an estimate/);
});

test.concurrent("convert says nothing of the cells that it keeps", async () => {
  const { ok } = workplace();
  for (const flags of ["", "--refine 1"]) {
    expect((await ok(`convert "${casePath("solid-beam-shell.msh")}" a.vtu ${flags}`)).stderr).not.toMatch(/Warning/);
  }
});

test.skipIf(!existsSync("/dev/full"))("a full standard output gives one line and the status 2", () => {
  const { cwd } = workplace();
  const full = openSync("/dev/full", "w");
  const args = [bin, "check", casePath("prism-inverted.msh"), "--json"];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd,
    stdio: ["ignore", full, "pipe"],
    encoding: "utf8",
  });
  closeSync(full);
  expect([status, stderr.split("\n").slice(1)]).toEqual([2, [expect.stringMatching(/^curved: .*disk is full/), ""]]);
});
