import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { sourceOf } from "@curved/functions";
import { certifyGrid, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { copyGrid, encodeGrid, gridReferences, readGrid, writeGrid } from "@curved/io";
import { describe, expect, test } from "vitest";
import { array, piece, square, vtu } from "../../io-vtk/test/helpers.js";
import { bytesOf, casePath, groupsOf, rangeOf, scratch, textOf } from "./helpers.js";

const path = scratch();
const read = (name, options?) => readGrid(casePath(name), options);
const caseText = (name) => readFileSync(casePath(name), "latin1");
const readText = (text, options?) => readGrid(Buffer.from(text, "latin1"), options);
const stepsOf = ({ steps }) => Promise.all(steps.map((step) => step.read()));
const pvd = (...entries) =>
  `<VTKFile type="Collection"><Collection>${entries.map((entry) => `<DataSet ${entry}/>`).join("")}</Collection></VTKFile>`;
const triangle = (field, values) =>
  vtu(piece(square, [[5, 0, 1, 2]], `<PointData>${array(field, values)}</PointData>`));

describe("time series", () => {
  test("the later entry for a time and a part wins", async () => {
    const { grid, pointData, warnings } = await read("series/restart.pvd", { step: 1 });
    expect([grid.size(), rangeOf(pointData.u)]).toEqual([1, [20, 22]]);
    expect(warnings).toEqual([expect.stringContaining('replaces "b.vtu"')]);
  });

  test("a time that comes again after another is a restart, also without parts", async () => {
    const files = { whole: vtu(piece(square, [[9, 0, 1, 2, 3]])), half: triangle("u", [1, 1, 1, 1]) };
    const entries = pvd('timestep="2" file="whole"', 'timestep="1" file="half"', 'timestep="2" file="half"');
    const { grid, warnings } = await readText(entries, { step: 1, siblings: (name) => bytesOf(files[name]) });
    expect([grid.size(), warnings]).toEqual([1, [expect.stringContaining('replaces "whole"')]]);
  });

  test("a Gmsh file warns of the fields that only one step has", async () => {
    const steps = [0, 1].map((time) => ({ time, pointData: { u: () => time, ...(time && { p: () => 1 }) } }));
    const { warnings } = await encodeGrid("a.msh", structuredGrid({ cells: [1, 1] }), { steps });
    expect(warnings).toEqual([expect.stringMatching(/at all times: "p"\./)]);
  });

  test("a mesh and then its functions are one grid with all of them", async () => {
    const first = await read("series/mesh-then-function.pvd");
    expect([measure(first.grid), Object.keys(first.pointData), first.warnings]).toEqual([1, ["u"], []]);
    const files = {
      u: triangle("u", [1, 1, 1, 1]),
      p: triangle("p", [2, 2, 2, 2]),
      far: vtu(piece(square, [[5, 0, 2, 3]])),
    };
    const siblings = (name) => files[name] && bytesOf(files[name]);
    const both = await readText(pvd('part="0" file="gone"', 'part="0" file="u"', 'part="0" file="p"'), { siblings });
    expect([both.grid.size(), Object.keys(both.pointData).sort()]).toEqual([1, ["p", "u"]]);
    for (const parts of [pvd('part="0" file="u"', 'part="1" file="far"'), pvd('file="u"', 'file="far"')]) {
      expect((await readText(parts, { siblings })).grid.size()).toBe(2);
    }
  });

  test.each([
    ["first", [1], /^Step 0 .*"empty.vtu"/],
    ["middle", [0, 2], /^Step 1 .*"empty.vtu"/],
  ])("a step without cells is named and left out: %s", async (name, times, warning) => {
    const file = await read(`series/${name}.pvd`);
    expect(file.steps.map(({ time }) => time)).toEqual(times);
    expect(file.warnings).toEqual([expect.stringMatching(warning)]);
    // Without a disk to look at, it shows only when the step is read.
    const siblings = (own) => readFileSync(casePath(`series/${own}`));
    const steps = await stepsOf(await readText(caseText(`series/${name}.pvd`), { siblings }));
    expect(steps.flatMap(({ warnings }) => warnings)).toEqual([expect.stringMatching(warning)]);
  });

  test("TimeValues make steps, each with its own points", async () => {
    const steps = await stepsOf(await read("timesteps.vtu"));
    expect(steps.map(({ grid }) => measure(grid))).toEqual([1, 4, 9].map((area) => expect.closeTo(area, 12)));
    expect(steps.map(({ pointData }) => Object.values(pointData).map(rangeOf))).toEqual([
      [[0, 3]],
      [[10, 13]],
      [[20, 23]],
    ]);
  });

  test("each view of a Gmsh file counts its own steps", async () => {
    const file = await read("two-rates.msh");
    expect(file.steps.map(({ time }) => time)).toEqual([0, 1, 2, 3, 4]);
    const values = (await stepsOf(file)).map(({ pointData: { u, p } }) => [u.coefficients[0], p?.coefficients[0]]);
    expect(values).toEqual([0, 1, 2, 3, 4].map((t) => [t, t % 2 ? undefined : 100 + t]));
  });

  test("steps that share a time, or whose times fall, stay in their order", async () => {
    const grid = structuredGrid({ cells: [1] });
    for (const times of [
      [0, 0, 0],
      [3, 1, 2],
    ]) {
      const steps = times.map((time, i) => ({ time, pointData: { u: () => i } }));
      const file = await readGrid((await encodeGrid("a.msh", grid, { steps })).bytes);
      expect(file.steps.map(({ time }) => time)).toEqual(times);
      expect((await stepsOf(file)).map(({ pointData }) => pointData.u.coefficients[0])).toEqual([0, 1, 2]);
    }
  });
});

describe("fields", () => {
  test.each([
    ["two-schemes.msh", { monomial: [10, 12], nodal: [5, 7] }],
    ["appended-views.msh", { p: [1, 3], q: [4, 6] }],
    ["same-name.msh", { u: [1, 3], "u (2)": [4, 6] }],
    ["two-celldata.vtu", { a: [1, 1], b: [2, 2] }],
    ["array-too-long.vtu", { a: [1, 1] }],
    ["hidden-cell.vtu", { T: [1, 1] }],
  ])("%s has one element", async (name, ranges) => {
    const { grid, pointData, cellData } = await read(name);
    const found = Object.entries({ ...pointData, ...cellData }).map(([key, field]) => [key, rangeOf(field)]);
    expect([grid.size(), Object.fromEntries(found)]).toEqual([1, ranges]);
  });

  test("what is hidden or surplus gets a warning", async () => {
    expect((await read("array-too-long.vtu")).warnings).toEqual([
      expect.stringMatching(/first 1 numbers of the array "a"/),
    ]);
    const hidden = `<PointData>${array("vtkGhostType", [0, 1, 0, 2])}</PointData>`;
    const { grid, warnings } = await readText(
      vtu(
        piece(
          square,
          [
            [5, 0, 1, 2],
            [5, 0, 2, 3],
          ],
          hidden,
        ),
      ),
    );
    expect([grid.size(), warnings]).toEqual([1, [expect.stringMatching(/hides are left out: 1/)]]);
  });

  test("a range leaves out the nodes that complete a cell", async () => {
    const { grid, pointData } = await read("serendipity-range.vtu");
    expect(sourceOf(grid).rangeOf(pointData.stress)).toEqual({ min: 0, max: 100 });
  });

  test("20,000 arrays of one name each get their own, and one warning", async () => {
    const own = piece(square, [[9, 0, 1, 2, 3]], `<CellData>${array("a", [1]).repeat(20_000)}</CellData>`);
    const { cellData, warnings } = await readText(vtu(own + own));
    expect([Object.keys(cellData).length, Object.keys(cellData).at(-1), warnings.length]).toEqual([
      20_000,
      "a (20000)",
      1,
    ]);
  });

  test("a small file cannot ask for much memory", async () => {
    await expect(read("huge-components.msh")).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    const text = caseText("huge-components.msh").replace("40000000", "20000");
    const many = text + text.slice(text.indexOf("$NodeData")).repeat(500);
    await expect(readText(many)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });
});

describe("shapes", () => {
  const tetrahedron = caseText("two-vertices-a-line.off");
  test.each([
    caseText("counts-on-three-lines.off"),
    tetrahedron,
    `${tetrahedron.replaceAll("\n", " ")}\n`,
    tetrahedron.replace(/^3 .*/gm, "$& 255 0 0"),
    tetrahedron.replace("4 4 6", "4 4").replaceAll("  ", " 1 1 1\n"),
  ])("OFF is free-format: %#", async (text) => {
    const { grid, warnings } = await readText(text);
    expect([measure(grid), warnings]).toEqual([expect.closeTo(9, 12), []]);
  });

  test("any statement of an OBJ file may be continued", async () => {
    const { grid, warnings } = await read("continued-line.obj");
    expect([groupsOf(grid), warnings]).toEqual([
      [
        ["a", 2, 1],
        ["b", 2, 1],
      ],
      [],
    ]);
  });

  test("a normal may be anything, and a name that is not UTF-8 gets a warning", async () => {
    expect(measure((await read("qnan-normal.stl")).grid)).toBe(0.5);
    const texts = [
      caseText("cp1251-name.stl"),
      caseText("plane-z-noise.msh").replace("hole", "h\xf6le"),
      triangle("\xe4", [1, 2, 3, 4]),
    ];
    for (const text of texts)
      expect((await readText(text)).warnings).toContainEqual(expect.stringMatching(/not UTF-8/));
    const declared = await readText(`<?xml version="1.0" encoding="windows-1251"?>${texts[2]}`);
    expect([Object.keys(declared.pointData), declared.warnings]).toEqual([["д"], []]);
  });

  test("an inverted prism stays so, in our own files and among others", async () => {
    await copyGrid(casePath("prism-inverted.msh"), path("prism.vtu"));
    expect(certifyGrid((await readGrid(path("prism.vtu"))).grid).status).toBe("invalid");
    const points = [0, 1, 2, 3].flatMap((z) => [
      [0, 0, z],
      [1, 0, z],
      [0, 1, z],
    ]);
    const cells = [
      [13, 0, 2, 1, 3, 5, 4],
      [13, 3, 5, 4, 6, 8, 7],
      [13, 6, 7, 8, 9, 10, 11],
    ];
    expect((await readText(vtu(piece(points, cells)))).warnings).toEqual([expect.stringMatching(/^1 of 3 elements/)]);
  });

  test("the hint for hexahedra in the other node order works", async () => {
    const text = caseText("hex-new-order-in-old-version.vtu");
    const { grid, warnings } = await readText(text);
    expect([certifyGrid(grid).status, warnings]).toEqual(["invalid", [expect.stringContaining('version="2.2"')]]);
    const mended = await readText(text.replace('version="0.1"', 'version="2.2"'));
    expect([certifyGrid(mended.grid).status, mended.warnings]).toEqual(["valid", []]);
  });

  test("a cell of degrees 10, 10 and 9 is the unit cube", async () => {
    expect(measure((await read("degrees-10-10-9.vtu")).grid)).toBeCloseTo(1, 10);
  });

  test("the version is 1.0 but for Lagrange hexahedra, and prisms are Lagrange wedges", async () => {
    const corners = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1];
    const prism = unstructuredGrid({
      worldDimension: 3,
      points: corners,
      elements: [{ type: "prism", corners: [0, 1, 2, 3, 4, 5] }],
    });
    const written = async (grid, order) => textOf(await encodeGrid("a.vtu", grid, { order, encoding: "ascii" }));
    const cube = structuredGrid({ cells: [1, 1, 1], shape: "cube" });
    expect(await written(cube, 1)).toMatch(/<VTKFile[^>]* version="1.0"/);
    expect(await written(cube, 2)).toMatch(/<VTKFile[^>]* version="1.0".*"types"[^>]*>\s*29\s/s);
    expect(await written(cube, 3)).toMatch(/<VTKFile[^>]* version="2.2"/);
    expect(await written(prism, 1)).toMatch(/"types"[^>]*>\s*73\s/);
  });

  test("rounding in z leaves a mesh plane, and one at another z is written there", async () => {
    expect((await read("plane-z-noise.msh")).grid.worldDimension).toBe(2);
    const text = vtu(
      piece(
        square.map(([x, y], i) => [x, y, -10 + 2e-15 * i]),
        [[9, 0, 1, 2, 3]],
      ),
    );
    expect((await readText(text)).grid.worldDimension).toBe(3);
    const { grid } = await readText(text, { worldDimension: 2 });
    for (const name of ["a.msh", "a.vtu", "a.inp"]) {
      const back = await readGrid((await encodeGrid(name, grid.refined())).bytes);
      for (const z of back.referenceGrid.points.filter((_, i) => i % 3 === 2)) expect(z).toBeCloseTo(-10, 13);
    }
    await expect(readText(text.replace("-10", "-9"), { worldDimension: 2 })).rejects.toThrow(/does not fit/);
  });
});

describe("tags", () => {
  test("meshio's become groups, which a conversion keeps", async () => {
    await copyGrid(casePath("boundary-tags.vtu"), path("tags.msh"));
    for (const name of [casePath("boundary-tags.vtu"), path("tags.msh")]) {
      expect(groupsOf((await readGrid(name)).grid)).toEqual([
        [1, 1, 8],
        [1, 2, 64],
      ]);
    }
  });

  test.each([
    [
      "Boundary ID",
      [-1, 0, 4],
      [
        [0, 1, 1],
        [4, 1, 1],
      ],
    ],
    [
      "attribute",
      [2, 1, 1],
      [
        [1, 1, 2],
        [2, 2, 1],
      ],
    ],
    ["attribute", [0.5, 1, 1], []],
  ])("%s of %j", async (name, values, groups) => {
    const cells = [
      [9, 0, 1, 2, 3],
      [3, 0, 1],
      [3, 1, 2],
    ];
    const { grid } = await readText(vtu(piece(square, cells, `<CellData>${array(name, values)}</CellData>`)));
    expect(groupsOf(grid)).toEqual(groups);
  });

  test("the elements of an overlap are ghosts, unless their partition is in the file too", async () => {
    const text = (overlaps) => `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n2\n0\n0 0 2 0
2 2 1 1 1 0 0 0 1 1 0 0 0\n3 2 1 1 2 0 0 0 1 1 0 0 0\n$EndPartitionedEntities
$Nodes\n1 4 1 4\n2 2 0 4\n1 2 3 4\n0 0 0 1 0 0 1 1 0 0 1 0\n$EndNodes
$Elements\n2 2 1 2\n2 2 2 1\n1 1 2 3\n2 3 2 1\n2 1 3 4\n$EndElements\n$Overlaps2D\n${overlaps}\n$EndOverlaps2D\n`;
    const { tags } = await readText(text("1\n4 3 1 1\n2"));
    expect([[...tags.ghosts], [...tags.partitions]]).toEqual([[1], [1, 2]]);
    expect((await readText(text("2\n4 3 1 1\n2\n5 2 2 1\n1"))).tags.ghosts).toBeUndefined();
  });
});

describe("files", () => {
  const grid = structuredGrid({ cells: [2, 2] });

  test("a signature comes before the size of a binary STL file", async () => {
    const { bytes } = await encodeGrid("a.msh", grid, { encoding: "binary" });
    const start = Buffer.from(bytes).indexOf("$PhysicalNames");
    const head = Buffer.concat([bytes.subarray(0, start), Buffer.from("$Comments\n".padEnd(60, " "))]);
    head.writeUInt32LE(100, 80);
    const file = Buffer.alloc(84 + 50 * 100, "\n");
    Buffer.concat([head, Buffer.from("\n$EndComments\n"), bytes.subarray(start)]).copy(file);
    expect(await readGrid(file)).toMatchObject({ format: "gmsh" });
  });

  test('".." after a link leads where the operating system goes', async () => {
    for (const folder of ["runs/one", "runs/data", "data"]) mkdirSync(path(folder), { recursive: true });
    symlinkSync(path("runs/one"), path("latest"));
    await writeGrid(path("data/p.vtu"), structuredGrid({ cells: [1, 1] }));
    await writeGrid(`${path("latest")}/../data/p.vtu`, grid);
    await writeGrid(`${path("latest")}/../data/s.pvd`, grid);
    expect([readdirSync(path("data")), readdirSync(path("runs/data"))]).toEqual([
      ["p.vtu"],
      ["p.vtu", "s-00000.vtu", "s.pvd"],
    ]);
    const index =
      '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="../data/p.vtu"/></PUnstructuredGrid></VTKFile>';
    writeFileSync(path("runs/one/a.pvtu"), index);
    expect((await readGrid(path("latest/a.pvtu"))).grid.size()).toBe(grid.size());
  });

  test("a series keeps the modes of the files that it replaces, and errors name those", async () => {
    cpSync(casePath("series"), path("modes"), { recursive: true });
    await writeGrid(path("modes/out.pvd"), grid);
    const names = ["out.pvd", "out-00000.vtu"].map((name) => path(`modes/${name}`));
    for (const name of names) chmodSync(name, 0o600);
    await copyGrid(path("modes/restart.pvd"), names[0]);
    expect(names.map((name) => statSync(name).mode & 0o777)).toEqual([0o600, 0o600]);
    mkdirSync(path("modes/new-00000.vtu"));
    await expect(writeGrid(path("modes/new.pvd"), grid)).rejects.toThrow(/modes.new-00000.vtu: it is a folder/);
    expect(readdirSync(path("modes")).filter((name) => /^\.|new\.pvd/.test(name))).toEqual([]);
  });

  // The superuser may write any file.
  test.skipIf(process.getuid?.() === 0)("a read-only series stays", async () => {
    await writeGrid(path("locked.pvd"), grid);
    chmodSync(path("locked.pvd"), 0o400);
    await expect(writeGrid(path("locked.pvd"), grid)).rejects.toThrow(/locked.pvd: permission denied/);
  });

  test("only the pieces of a parallel file are references", async () => {
    expect(
      await gridReferences(bytesOf(triangle("u", [1, 2, 3, 4]).replace("<Piece", '<Piece Source="a.vtu"'))),
    ).toEqual([]);
  });
});

test("elements on the same nodes stay apart in MSH 4.1, and get a warning in 2.2", async () => {
  const { grid } = await readText("*NODE\n1,0,0\n2,1,0\n3,0,1\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n2,1,2,3\n");
  const [four, two] = [await encodeGrid("a.msh", grid), await encodeGrid("a.msh", grid, { version: "2.2" })];
  expect([(await readGrid(four.bytes)).grid.size(), four.warnings]).toEqual([2, []]);
  expect(two.warnings).toEqual([expect.stringMatching(/as one with it: 1\./)]);
});
