import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { CellFunction, interpolate } from "@curved/functions";
import { checkOrientation, integrate, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { encodeVtk, PvdWriter, readVtk, vtkEncodings, writeVtk } from "@curved/io-vtk";
import { expect, test } from "vitest";
import { bentGrid, expectClose, scratchFolder, square } from "./helpers.js";

const folder = scratchFolder();
const plane = structuredGrid({ size: [3, 2], cells: [3, 2], shape: "cube" });
const again = async (grid, options?) => readVtk((await encodeVtk(grid, options)).bytes);

// The reader is held to VTK's own values by the fixtures, so it can judge the writer.
test.each(["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism"])(
  "%s cells keep their shape",
  async (type) => {
    for (const [i, encoding] of vtkEncodings.entries()) {
      const grid = bentGrid(type, i + 1);
      const back = await again(grid, { encoding, pointData: { height: (x) => x[2] } });
      const local = [0.1, 0.3, 0.2].slice(0, grid.dimension);
      expect(back.order).toBe(i + 1);
      for (const element of back.grid.elements()) {
        const x = grid.elementGeometry(element.index).global(local);
        expectClose(element.geometry().global(local), x);
        expectClose(back.pointData.height.localFunction(element).evaluate(local), [x[2]]);
      }
    }
  },
);

test.each(vtkEncodings)("odd names and values survive in %s", async (encoding) => {
  const values = [Number.NaN, Infinity, -Infinity, 5e-324, 0.1 + 0.2, -1e308];
  const names = ["<a & 'b'> \"é😀\"", "&lt;", "__proto__", " two\nlines\t", "007"];
  const cellData = Object.fromEntries(names.map((name) => [name, values]));
  const back = await again(plane, { encoding, cellData });
  expect(Object.entries(back.cellData).map(([name, f]) => [name, [...f.coefficients]])).toEqual(
    Object.entries(cellData),
  );
});

test.each(vtkEncodings)("arrays of several blocks survive in %s", async (encoding) => {
  for (const length of [2 ** 15, 2 ** 15 + 1, 70_000]) {
    const values = Float64Array.from({ length }, (_, i) => Math.sin(i));
    const back = await again(bentGrid("line", 1).coarser, { encoding, cellData: { values } });
    expect(back.cellData.values.coefficients.every((x, i) => x === values[i])).toBe(true);
  }
});

test("plane vectors and tensors are padded for ParaView, and read back as they were", async () => {
  const { bytes } = await encodeVtk(plane, {
    encoding: "ascii",
    pointData: { v: () => [1, 2], t: () => [1, 2, 3, 4] },
  });
  expect(new TextDecoder().decode(bytes)).toMatch(/Vectors="v" Tensors="t".*\n1 2 0\n.*\n1 2 0 3 4 0 0 0 0\n/s);
  const { grid, pointData } = await readVtk(bytes);
  expect(integrate(grid, pointData.t)).toEqual([6, 12, 18, 24].map((x) => expect.closeTo(x, 10)));
});

test.each([1, 4, 9])("groups and jumps survive in %i pieces", async (pieces) => {
  const edge = plane.element(5).subIndex(1, 1);
  const grid = plane.withGroups([
    { dimension: 2, tag: 0, name: "a: <b>", entities: [0, 4] },
    { dimension: 2, tag: 5, entities: [4, 5] },
    { dimension: 1, tag: 5, name: "outlet", entities: [edge] },
    { dimension: 0, tag: -3, name: "", entities: [0] },
    { dimension: 1, tag: 9, name: "empty", entities: [] },
  ]);
  const path = join(folder, `groups & ${pieces}.PVTU`);
  await writeVtk(pathToFileURL(path), grid, {
    pieces,
    pointData: { step: new CellFunction(grid, Float64Array.of(1, 2, 3, 4, 5, 6)) },
  });
  const back = await readVtk(path);
  const described = (g) =>
    g.groups.map(({ entities, ...label }) => [
      label,
      Array.from(entities, (i) =>
        g
          .entity(2 - label.dimension, i)
          .geometry()
          .center(),
      ),
    ]);
  expect(described(back.grid)).toEqual(described(grid));
  expect([back.grid.size(2), Object.keys(back.cellData), back.warnings]).toEqual([12, [], []]);
  expect(integrate(back.grid, back.pointData.step)).toBeCloseTo(21, 10);
});

test.each([1, 2])("cells that only touch stay apart in %i pieces", async (pieces) => {
  const points = [...square, square[0], square[2]].flat();
  const grid = unstructuredGrid({
    worldDimension: 2,
    points,
    elements: [{ type: "triangle", corners: [0, 1, 2, 4, 5, 3] }],
  });
  await writeVtk(join(folder, "crack.pvtu"), grid, { pieces });
  expect((await readVtk(join(folder, "crack.pvtu"))).grid.size(2)).toBe(6);
});

test("what a file cannot hold gets a warning", async () => {
  const pyramids = bentGrid("pyramid", 3);
  const { bytes, warnings } = await encodeVtk(pyramids);
  expect(warnings).toEqual([expect.stringMatching(/no Lagrange pyramid.* 6 curved pyramids/)]);
  const back = await readVtk(bytes);
  expect(measure(back.grid, { degree: 8 })).toBeCloseTo(measure(pyramids, { degree: 8 }), 3);
  expect([back.grid.size(3), checkOrientation(back.grid).reversed.length]).toEqual([14, 0]);
  const far = bentGrid("line", 1, ([x]) => [1e7 + x / 3]);
  expect((await encodeVtk(far, { precision: "Float32" })).warnings).toEqual([expect.stringMatching(/use Float64/)]);
});

test("a series is valid after every step, and takes each step as it is when asked", async () => {
  const path = join(folder, "series", "flow.pvd");
  const writer = new PvdWriter(path, { pieces: 2 });
  const u = interpolate(plane, () => 0);
  const pending = [1, 2, 3].map((time) => writer.write(time, plane, { pointData: { u: u.interpolate(() => time) } }));
  await pending[0];
  expect((await readVtk(path)).steps[0].time).toBe(1);
  await Promise.all(pending);
  await expect(writer.write(4, plane, { pointData: { u: [1] } })).rejects.toThrow(/Field "u"/);
  const { steps } = await readVtk(path);
  const values = await Promise.all(steps.map(async (step) => (await step.read()).pointData.u.coefficients[0]));
  expect(values).toEqual([1, 2, 3]);
});

test("an error leaves the old files as they were", async () => {
  const place = join(folder, "old");
  const path = join(place, "a.pvtu");
  await writeVtk(path, plane, { pieces: 3 });
  rmSync(join(place, "a-p2.vtu"));
  mkdirSync(join(place, "a-p2.vtu"));
  const state = () => [readdirSync(place), readFileSync(path), readFileSync(join(place, "a-p0.vtu"))];
  const before = state();
  await expect(writeVtk(path, plane.refined(), { pieces: 3 })).rejects.toThrow(/folder/);
  await expect(writeVtk(path, plane, { pointData: { "\0": () => 1 } })).rejects.toThrow(/XML cannot hold/);
  await expect(writeVtk(path, plane, { encoding: "gzip" })).rejects.toThrow(/one of ascii/);
  await expect(writeVtk(join(place, "a.vtk"), plane)).rejects.toThrow(/name it .vtu/);
  await expect(writeVtk(join(place, "a.vtu"), plane, { pieces: 2 })).rejects.toThrow(/extension .pvtu/);
  expect(state()).toEqual(before);
});

test("fields that would not come back are refused or get a warning", async () => {
  const grid = bentGrid("triangle", 1);
  await expect(encodeVtk(grid, { cellData: { vtkGhostType: () => 1 } })).rejects.toThrow(/cannot be called/);
  await expect(writeVtk("file:///a%zz.vtu", grid)).rejects.toThrow(/no valid file URL/);
  await expect(encodeVtk(grid, { time: NaN })).rejects.toThrow(/finite/);
  for (const size of [1e50, 1e-50]) {
    const { warnings } = await encodeVtk(grid, { pointData: { u: () => size }, precision: "Float32" });
    expect(warnings).toEqual([expect.stringMatching(/range of Float32/)]);
  }
});
