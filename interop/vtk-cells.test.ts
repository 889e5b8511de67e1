import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { interpolate } from "../packages/functions/src/index.js";
import { measure, structuredGrid } from "../packages/grid/src/index.js";
import * as io from "../packages/io-vtk/src/index.js";
import { bentGrid, expectSamples, scratchFolder } from "../packages/io-vtk/test/helpers.js";

const shapes = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"];
const mirrored = [13, 32];

/** Runs the peer. Whatever VTK complains of fails the test. */
function peer(...args) {
  const script = fileURLToPath(new URL("vtk-peer.py", import.meta.url));
  const { CURVED_PYTHON: python = "/usr/bin/python3" } = process.env;
  const run = spawnSync(python, [script, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  expect(run.stderr).toBe("");
  expect(run.status).toBe(0);
  return run.stdout && JSON.parse(run.stdout);
}

function withFields(grid, order = grid.order) {
  const u = interpolate(grid, ([x, y, z]) => Math.cos(x + 2 * y + 3 * z), { order });
  const v = interpolate(grid, (x) => x.map(Math.sin), { order });
  const t = interpolate(grid, (x) => x.flatMap((a, i) => x.map((b) => a * b + i)), { order });
  return { grid, pointData: { u, v, t }, cellData: { id: { localFunction: (e) => ({ evaluate: () => [e.index] }) } } };
}

describe("VTK writes and we read", () => {
  const folder = scratchFolder();
  beforeAll(() => void peer("make", folder));

  test.each([...shapes, "type"])("%s", async (kind) => {
    const paths = readdirSync(folder)
      .filter((name) => name.startsWith(kind))
      .map((name) => join(folder, name));
    expect(paths.length).toBe(kind === "type" ? 30 : 48);
    const judged = peer("probe", ...paths);
    for (const [i, path] of paths.entries()) {
      const result = await io.readVtk(path);
      expect(Object.keys(result.pointData), path).toEqual(["u", "v"]);
      expectSamples(result, judged[i].cells);
    }
  });
});

describe("we write and VTK reads", () => {
  const folder = scratchFolder();
  let count = 0;
  const judge = async (cases, tolerance?) => {
    const paths = cases.map(([, options]) => join(folder, `${count++}.${options.pieces ? "pvtu" : "vtu"}`));
    for (const [i, [data, options]] of cases.entries()) {
      expect(await io.writeVtk(paths[i], data.grid, { ...data, ...options })).toEqual({ warnings: [] });
    }
    const judged = peer("probe", ...paths);
    for (const [i, [data]] of cases.entries()) expectSamples(data, judged[i].cells, { mirrored, tolerance });
    return judged;
  };

  test.each(shapes)("%s at orders 1 to 6 in every encoding", async (shape) => {
    const meshes = [1, 2, 3, 4, 5, 6].map((order) => withFields(bentGrid(shape, order)));
    await judge(meshes.flatMap((data) => io.vtkEncodings.map((encoding) => [data, { encoding }])));
  });

  test("classic quadratic cells", async () => {
    const collector = new io.QuadraticDataCollector();
    const judged = await judge(shapes.map((shape) => [withFields(bentGrid(shape, 2)), { collector }]));
    expect(judged.map(({ cells }) => cells[0].type)).toEqual([21, 22, 28, 24, 29, 32]);
  });

  test("pyramids, where VTK has them exactly", async () => {
    const shear = ([x, y, z]) => [x + 0.2 * z * z, y + 0.1 * x * z, z];
    const upright = (order, mapping) => ({
      grid: bentGrid("pyramid", order, mapping).coarser,
      pointData: {},
      cellData: {},
    });
    const judged = await judge([
      [upright(1, shear), {}],
      [upright(3, (x) => x), {}],
      [upright(2, shear), {}],
      [upright(5, shear), {}],
    ]);
    expect(judged.map(({ cells }) => cells[0].type)).toEqual([14, 14, 27, 27]);
  });

  test("pieces, separate cells, many blocks and single precision", async () => {
    const data = withFields(bentGrid("triangle", 3).refined());
    const large = withFields(bentGrid("quadrilateral", 8).refined(2));
    await judge([
      [data, { pieces: 3 }],
      [data, { pieces: 20, encoding: "base64-zlib" }],
      [data, { collector: new io.DiscontinuousLagrangeDataCollector() }],
      [withFields(data.grid, 5), {}],
      ...io.vtkEncodings.map((encoding) => [large, { encoding }]),
    ]);
    await judge(
      io.vtkEncodings.map((encoding) => [data, { encoding, precision: "Float32" }]),
      1e-6,
    );
  });

  test("solids have the positive volume that ParaView integrates", async () => {
    const cases = ["tetrahedron", "hexahedron", "prism", "pyramid"].flatMap((shape) =>
      [
        new io.LagrangeDataCollector({ order: 1 }),
        new io.QuadraticDataCollector(),
        new io.LagrangeDataCollector({ order: 3 }),
      ].map((collector) => ({ grid: bentGrid(shape, 1, (x) => x), collector, path: join(folder, `${count++}.vtu`) })),
    );
    // VTK 9.1 cannot measure its own types 29 and 32.
    cases.splice(7, 1);
    cases.splice(4, 1);
    for (const { path, grid, collector } of cases) await io.writeVtk(path, grid, { collector });
    const volumes = peer("volume", ...cases.map(({ path }) => path));
    expect(volumes).toEqual(cases.map(({ grid }) => expect.closeTo(measure(grid), 9)));
  });

  test.each(["ascii", "zlib"])("groups, odd names and numbers in %s", async (encoding) => {
    const grid = structuredGrid({ size: [1, 1], cells: [3, 1], shape: "cube" }).withGroups([
      { dimension: 2, tag: 7, name: 'a <"b"> & é', entities: [1] },
      { dimension: 1, tag: 4, entities: [0] },
    ]);
    const path = join(folder, `${count++}.vtu`);
    await io.writeVtk(path, grid, { encoding, cellData: { '<ü & "q">': [Number.NaN, Infinity, -1e-300] } });
    const [{ cells }] = peer("probe", path);
    expect(cells.map(({ cellData }) => cellData["curved:group"][0])).toEqual([0, 7, 0, 4]);
    expect(cells.map(({ cellData }) => cellData['<ü & "q">'][0])).toEqual(["nan", "inf", -1e-300, "nan"]);
  });
});
