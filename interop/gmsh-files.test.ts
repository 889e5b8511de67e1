import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { CellFunction, interpolate } from "../packages/functions/src/index.js";
import { referenceElement } from "../packages/geometry/src/index.js";
import { CurvedGrid, structuredGrid, unstructuredGrid } from "../packages/grid/src/index.js";
import { readGmsh, writeGmsh } from "../packages/io-gmsh4/src/index.js";
import { expectAsInGmsh } from "../packages/io-gmsh4/test/helpers.js";

const folder = mkdtempSync(join(tmpdir(), "curved-gmsh-"));
afterAll(() => rmSync(folder, { recursive: true }));

function peer(...args) {
  const script = fileURLToPath(new URL("gmsh-peer.py", import.meta.url));
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: Turbo does not run this suite.
  const python = process.env.CURVED_PYTHON ?? "/usr/bin/python3";
  return JSON.parse(execFileSync(python, [script, ...args], { encoding: "utf8", maxBuffer: 2 ** 30 }));
}

/** Runs a check for each file with Gmsh's view of it, and lists all that fail. */
async function expectEach(paths, check) {
  const failures = [];
  for (const [i, seen] of peer("describe", ...paths).entries()) {
    try {
      await check(seen, i);
    } catch (error) {
      failures.push(`${basename(paths[i])}: ${error.message}`);
    }
  }
  expect(failures).toEqual([]);
}

/** Gmsh inverts a Vandermonde matrix of monomials, which costs it about a digit for each order. */
const toleranceOf = ({ orders }) => 1e-11 * 10 ** Math.max(0, Math.max(...orders) - 5);

test("every element type that Gmsh opens has Gmsh's shape and fields", async () => {
  const paths = peer("cells", folder);
  expect(paths.length).toBeGreaterThan(100);
  await expectEach(paths, async (seen, i) => expectAsInGmsh(await readGmsh(paths[i]), seen, toleranceOf(seen)));
});

test("meshes of orders 1 to 6 in each version are read, and Gmsh finds them again once written", async () => {
  const paths = peer("meshes", folder);
  const results = await Promise.all(paths.map((path) => readGmsh(path)));
  expect(results[0].grid.topology.shapes).toEqual(["tetrahedron", "hexahedron", "prism", "pyramid"]);
  await expectEach(paths, (seen, i) => expectAsInGmsh(results[i], seen, toleranceOf(seen)));
  const copies = paths.map((path) => `${path}.copy.msh`);
  for (const [i, result] of results.entries()) {
    await writeGmsh(copies[i], result.grid, { ...result, encoding: i % 3 ? "ascii" : "binary" });
  }
  await expectEach(copies, async (seen, i) => {
    const { periodicLinks, partitions = [] } = results[i];
    await expectAsInGmsh(results[i], seen, toleranceOf(seen));
    expect(seen.partitions).toEqual([...new Set(partitions)].sort());
    const sizes = (links, size) => links.map(({ pairs }) => pairs.length / size).sort();
    expect(sizes(seen.periodic, 1)).toEqual(sizes(periodicLinks, 2));
  });
});

test("Gmsh finds bent grids of every shape and order as they are written", async () => {
  const bend = ([x, y = 0, z = 0]) => [
    x + 0.1 * Math.sin(2 * y + z),
    y + 0.1 * Math.sin(x + 2 * z),
    z + 0.1 * Math.cos(2 * x + y),
  ];
  const cases = [];
  for (const type of ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"]) {
    const { corners, dimension } = referenceElement(type);
    const elements = [{ type, corners: [...corners.keys()] }];
    const flat = unstructuredGrid({ worldDimension: dimension, points: corners.flat(), elements }).refined();
    for (let order = 1; order <= 6; order++) {
      const grid = new CurvedGrid(flat, bend, { order });
      const pointData = { wave: interpolate(grid, ([x, y, z]) => [Math.sin(x + 2 * y), z * x, y], { order }) };
      const cellData = {
        index: new CellFunction(
          grid,
          Float64Array.from({ length: grid.size() }, (_, e) => e),
        ),
      };
      for (const encoding of ["ascii", "binary"]) {
        const path = join(folder, `${type}-${order}-${encoding}.msh`);
        expect(await writeGmsh(path, grid, { pointData, cellData, encoding, time: 2.5 })).toEqual({ warnings: [] });
        cases.push({ path, order, grid, steps: [{ time: 2.5, pointData, cellData }] });
      }
    }
  }
  await expectEach(
    cases.map(({ path }) => path),
    async (seen, i) => {
      expect(seen.orders).toEqual([cases[i].order]);
      await expectAsInGmsh(cases[i], seen, toleranceOf(seen));
    },
  );
});

test("Gmsh finds the pairs of a periodic grid, and its plane vectors padded", async () => {
  const grid = structuredGrid({ size: [2, 3], cells: [4, 3], periodic: [true, true], shape: "cube" });
  const path = join(folder, "periodic.msh");
  await writeGmsh(path, grid, { pointData: { position: (x) => [x[0], x[1]] } });
  const [{ periodic, fields, positions }] = peer("describe", path);
  expect(periodic.map(({ transform: t, pairs }) => [t[3], t[7], pairs.length])).toEqual([
    [2, 0, 4],
    [0, 3, 5],
  ]);
  for (const { transform, pairs } of periodic) {
    for (const [copy, [x, y]] of pairs) expect(copy).toEqual([x + transform[3], y + transform[7], 0]);
  }
  expect(fields[0].values).toEqual(positions);
});
