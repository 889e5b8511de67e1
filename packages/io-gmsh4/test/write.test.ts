import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CellFunction, LinearDataCollector } from "@curved/functions";
import { CurvedGrid, integrate, measure, structuredGrid } from "@curved/grid";
import { expect, onTestFinished, test } from "vitest";
import { encodeGmsh, inheritGmshTags, readGmsh, readGmshMesh, writeGmsh, writeGmshMesh } from "../src/index.js";
import { expectAsInGmsh, fixture } from "./helpers.js";

const seenByGmsh = JSON.parse(fixture("gmsh.json").toString());
const square = structuredGrid({ size: [1, 1], cells: [2, 2], shape: "cube" });

const linksByPlace = ({ periodicLinks, referenceGrid: { points } }) =>
  periodicLinks.map((link) => ({ ...link, pairs: Array.from(link.pairs, (p) => points.slice(2 * p, 2 * p + 2)) }));

async function again(grid, options?, readOptions?) {
  const { bytes, warnings } = await encodeGmsh(grid, options);
  return { ...(await readGmsh(bytes, readOptions)), warnings };
}

test.each(["plate-4.1-binary", "partitioned-4.1-ascii", "Prism-5", "Pyramid-2-incomplete"])(
  "%s keeps all it has",
  async (name) => {
    const result = await readGmsh(fixture(`${name}.msh`));
    for (const encoding of ["ascii", "binary"]) {
      const copy = await again(result.grid, { ...result, encoding });
      await expectAsInGmsh(copy, seenByGmsh[`${name}.msh`]);
      expect(copy.parametrization.coefficients).toEqual(result.parametrization.coefficients);
      for (const key of ["entityTags", "partitions", "warnings"]) expect(copy[key], key).toEqual(result[key]);
      expect(linksByPlace(copy)).toEqual(linksByPlace(result));
    }
  },
);

test("arrays and grids go to files", async () => {
  const folder = mkdtempSync(join(tmpdir(), "curved-gmsh-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const mesh = await readGmshMesh(fixture("plate-4.1-ascii.msh"));
  await writeGmshMesh(join(folder, "a.msh"), mesh);
  expect(await readGmshMesh(join(folder, "a.msh"))).toEqual(mesh);
  await expect(writeGmsh(join(folder, "b.msh"), square, { encoding: "zlib" })).rejects.toThrow(/"ascii" or "binary"/);
  await expect(writeGmsh(join(folder, "c.vtu"), square)).rejects.toThrow(/name it .msh/);
  expect(readdirSync(folder)).toEqual(["a.msh"]);
});

test("plane vectors, infinities and NaN come back", async () => {
  const odd = [NaN, Infinity, -Infinity, 1e-300];
  const { grid, pointData, cellData } = await again(square, {
    pointData: { v: ([x, y]) => [x, 3 * y] },
    cellData: { odd },
  });
  expect(integrate(grid, pointData.v)).toEqual([0.5, 1.5].map((x) => expect.closeTo(x, 13)));
  expect([...cellData.odd.coefficients]).toEqual(odd);
});

test("a periodic grid is periodic again", async () => {
  const grid = structuredGrid({ size: [1, 2], cells: [3, 4], periodic: [true, true], shape: "cube" });
  expect((await again(grid, {}, { periodic: true })).grid.size(2)).toBe(12);
});

test("what the format cannot hold gets a warning", async () => {
  const grouped = square.withGroups([{ dimension: 2, tag: 0, name: 'a "b"\n$EndPhysicalNames', entities: [1] }]);
  const { grid, order, warnings } = await again(new CurvedGrid(grouped, ([x, y]) => [x, 2 * y], { order: 11 }));
  expect(warnings).toEqual(
    [/up to order 10/, /the tag 1/, /without quotes/].map((text) => expect.stringMatching(text)),
  );
  expect([order, grid.groups[0].name, ...grid.groups[0].entities]).toEqual([10, "a 'b' $EndPhysicalNames", 1]);
  expect(measure(grid)).toBeCloseTo(2, 11);
});

test("another collector", async () => {
  expect((await again(square, { collector: new LinearDataCollector({ refinements: 1 }) })).grid.size()).toBe(16);
});

test("a field that jumps at some times only stays one field, and a constant one is written once", async () => {
  const k = () => 7;
  const sources = [([x]) => x, new CellFunction(square, Float64Array.of(1, 2, 3, 4))];
  const { bytes, warnings } = await encodeGmsh(square, {
    steps: sources.map((u, time) => ({ time, pointData: { u, k } })),
  });
  expect([warnings, new TextDecoder().decode(bytes).match(/"k"/g)]).toEqual([[], ['"k"']]);
  for (const [step, mean] of [0.5, 2.5].entries()) {
    const { grid, pointData } = await readGmsh(bytes, { step });
    expect(Object.keys(pointData)).toEqual(["u", "k"]);
    expect(integrate(grid, pointData.u)).toBeCloseTo(mean, 13);
  }
  const { steps } = await again(square, { steps: [1, 2].map((time) => ({ time, pointData: { k } })) });
  expect(steps.map(({ time }) => time)).toEqual([1, 2]);
});

test("derived grids inherit tags and periodic links", async () => {
  const result = await again(structuredGrid({ size: [1, 2], cells: [3, 4], periodic: [true, false], shape: "cube" }));
  const fine = result.grid.refined(2);
  const { grid } = await again(fine, inheritGmshTags(result, result.grid, fine), { periodic: true });
  expect(grid.size(2)).toBe(12 * 17);
  const rim = result.grid.boundary();
  const { periodicLinks, entityTags } = inheritGmshTags(
    { ...result, periodicLinks: result.periodicLinks.map((link) => ({ ...link, dimension: 0 })) },
    result.grid,
    rim,
  );
  const [{ pairs }] = linksByPlace({ periodicLinks, referenceGrid: rim.referenceGrid });
  expect([entityTags.length, pairs.length]).toEqual([14, 10]);
  for (let i = 0; i < 10; i += 2) expect([...pairs[i]]).toEqual([pairs[i + 1][0] + 1, pairs[i + 1][1]]);
  expect(() => inheritGmshTags(result, result.grid, square)).toThrow(/not derived/);
});
