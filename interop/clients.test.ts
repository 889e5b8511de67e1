import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { CurvedGrid, integrate, measure, structuredGrid } from "../packages/grid/src/index.js";
import { readGrid, writeGrid } from "../packages/io/src/index.js";
import { scratch } from "../packages/io/test/helpers.js";
import { QuadraticDataCollector, writeVtk } from "../packages/io-vtk/src/index.js";
import { bentGrid } from "../packages/io-vtk/test/helpers.js";

const path = scratch();

function peer(...args) {
  const script = fileURLToPath(new URL("clients-peer.py", import.meta.url));
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: Turbo does not run this suite.
  const python = process.env.CURVED_PYTHON ?? "/usr/bin/python3";
  return JSON.parse(
    execFileSync(python, [script, ...args], { encoding: "utf8" })
      .trim()
      .split("\n")
      .at(-1),
  );
}

/** It depends on where each node of each element is. */
const moment = (grid) => integrate(grid, ([x, y = 0, z = 0]) => x * x + 2 * x * y + Math.sin(z));

const flat = structuredGrid({ size: [3, 1], cells: [3, 1], shape: "cube" });
const strip = flat.withGroups([
  { name: "left", dimension: 1, tag: 4, entities: flat.group("xmin").entities },
  { name: "two", dimension: 2, tag: 7, entities: [0, 1] },
]);
const pointData = { u: ([x]) => x };

test.each([1, 2, 3])("meshio reads cells of order %i with their tags, in every format and encoding", async (order) => {
  const kinds = [
    ...["ascii", "base64", "base64-zlib", "raw", "zlib"].map((encoding) => ({ extension: "vtu", encoding })),
    ...["4.1", "2.2"].flatMap((version) =>
      ["ascii", "binary"].map((encoding) => ({ extension: "msh", version, encoding })),
    ),
  ];
  const paths = kinds.map(({ extension }, i) => path(`meshio-${i}.${extension}`));
  for (const [i, { extension, ...options }] of kinds.entries())
    await writeGrid(paths[i], strip, { ...options, order, pointData });
  const [edge, face] = [order + 1, (order + 1) ** 2];
  const cells = { [`${face} nodes, tag 7`]: 2, [`${face} nodes, tag 0`]: 1, [`${edge} nodes, tag 4`]: 1 };
  expect(peer("meshio", ...paths)).toEqual(paths.map(() => ({ cells, u: expect.closeTo(0, 14) })));
});

const fields = Object.fromEntries(Array.from({ length: 8 }, (_, k) => [`f${k}`, ([x, y]) => k + x + 2 * y]));

test("meshio tells appended arrays apart, whatever their sizes", async () => {
  const paths = [];
  for (const encoding of ["zlib", "raw"]) {
    for (let i = 0; i < 72; i++) {
      paths.push(path(`sizes-${paths.length}.vtu`));
      const grid = structuredGrid({ cells: [1 + (i % 12), 1 + Math.floor(i / 12)] });
      await writeGrid(paths.at(-1), grid, { encoding, pointData: fields });
    }
  }
  expect(peer("fields", ...paths)).toMatchObject(paths.map(() => ({ count: 8, error: expect.closeTo(0, 12) })));
});

test("meshio reads hexahedra of order 2", async () => {
  const grid = structuredGrid({ cells: [2, 1, 1], shape: "cube" }).withGroups([]);
  await writeGrid(path("bricks.vtu"), grid, { order: 2, pointData: fields });
  expect(peer("fields", path("bricks.vtu"))).toEqual([
    { count: 8, error: expect.closeTo(0, 12), types: ["hexahedron27"] },
  ]);
});

test.each(["ascii", "binary"])(
  "Gmsh reads MSH 2.2 as %s: curved groups, fields and periodic pairs",
  async (encoding) => {
    const [sheared, ring] = [path(`sheared-${encoding}.msh`), path(`ring-${encoding}.msh`)];
    const grid = new CurvedGrid(strip, ([x, y]) => [x, y * (1 + x * x)], { order: 3 });
    await writeGrid(sheared, grid, { version: "2.2", encoding, pointData, cellData: { c: [5, 6, 8] } });
    const script = `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Transfinite Curve{:} = 3;
Periodic Curve{2} = {4} Translate{1, 0, 0};\n`;
    writeFileSync(path("ring.geo"), script);
    execFileSync("gmsh", ["-2", "-v", "0", path("ring.geo")]);
    await writeGrid(ring, (await readGrid(path("ring.msh"))).grid.refined(), { version: "2.2", encoding });
    const [seen, periodic] = peer("gmsh", sheared, ring);
    expect(seen.sizes).toEqual({ left: expect.closeTo(1, 10), two: expect.closeTo(2 + 8 / 3, 10) });
    expect(seen.views).toEqual([
      [0, 3],
      [5, 8],
    ]);
    // Five nodes on the side, and its two ends once more as points of the model.
    expect(periodic.pairs).toBe(7);
  },
);

test("a legacy file that VTK saves has the shape, fields and groups of the XML file", async () => {
  const shapes = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"];
  const paths = [];
  for (const shape of shapes) {
    for (const options of [{ order: 1 }, { order: 3 }, { collector: new QuadraticDataCollector() }]) {
      const grid = bentGrid(shape, 3);
      const grouped = grid.withGroups([{ name: "é 1", dimension: grid.dimension, tag: 3, entities: [1] }]);
      paths.push(path(`legacy-${paths.length}.vtu`));
      await writeVtk(paths.at(-1), grouped, { ...options, pointData: { "the x": (x) => x } });
    }
  }
  for (const [i, copies] of peer("legacy", ...paths).entries()) {
    const original = await readGrid(paths[i]);
    // VTK 9.1 writes the new order of Lagrange hexahedra into version 4.2 too, and then reads the old.
    for (const copy of shapes[Math.floor(i / 3)] === "hexahedron" && i % 3 === 1 ? copies.slice(2) : copies) {
      const { grid, pointData, cellData, warnings } = await readGrid(copy);
      expect(moment(grid), copy).toBeCloseTo(moment(original.grid), 8);
      expect(integrate(grid, pointData["the x"])[0], copy).toBeCloseTo(
        integrate(original.grid, original.pointData["the x"])[0],
        8,
      );
      expect([[...grid.group("é 1").entities], cellData.odd.coefficients[1], cellData.minus.coefficients[1]]).toEqual([
        [1],
        1,
        -1,
      ]);
      expect(warnings).toContain('The array "label" is left out: its type is string');
    }
  }
});

test("a deck that Gmsh saves has the shape of its .msh file", async () => {
  for (const stem of peer("deck", path())[0]) {
    const [deck, mesh] = [(await readGrid(`${stem}.inp`)).grid, (await readGrid(`${stem}.msh`)).grid];
    expect(measure(deck.subGrid("body")), stem).toBeCloseTo(measure(mesh), 10);
    expect(moment(deck), stem).toBeCloseTo(moment(mesh), 10);
  }
});
