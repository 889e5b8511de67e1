import { SphereProjection, sourceOf } from "@curved/functions";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { copyGrid, encodeGrid, readGrid, writeGrid } from "@curved/io";
import { readGmshMesh } from "@curved/io-gmsh4";
import { expect, test } from "vitest";
import { array, piece, vtu } from "../../io-vtk/test/helpers.js";
import { bytesOf, casePath, groupsOf, scratch } from "./helpers.js";

const path = scratch();
const cellsOf = async (name, grid, options?) =>
  sourceOf((await readGrid((await encodeGrid(name, grid, options)).bytes)).grid).mesh;

/** A square with an edge in two entities of one group, a point, and a beam that goes on from a corner. */
const plate = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 3 1 0\n$EndNodes
$Elements\n5\n1 15 2 0 31 4\n2 1 2 7 11 2 1\n3 1 2 7 12 2 3\n4 1 2 8 13 3 5\n5 3 2 9 21 1 2 3 4\n$EndElements\n`;

test.each(["vtu", "pvtu", "msh", "inp"])("a beam and a shell beside a solid reach a .%s file", async (extension) => {
  const name = path(`all.${extension}`);
  const { warnings } = await copyGrid(
    casePath("solid-beam-shell.msh"),
    name,
    extension === "pvtu" ? { pieces: 2 } : {},
  );
  const { mesh } = sourceOf((await readGrid(name)).grid);
  expect([groupsOf(mesh), warnings]).toEqual([
    [
      ["rebar", 1, 1],
      ["shell", 2, 14],
      ["concrete", 3, 100],
    ],
    [],
  ]);
});

test.each([0, 1, 2])("faces, edges and points keep their entities and direction, refined %i times", async (levels) => {
  const { grid } = await readGrid(bytesOf(plate));
  const moved = new CurvedGrid(grid.referenceGrid.refined(levels), ([x, y]) => [x, y + x * x], { order: 2 });
  const { bytes, warnings } = await encodeGrid("a.msh", moved);
  const { entityTags, blocks, points, groups } = await readGmshMesh(bytes);
  const n = 2 ** levels;
  const counts = [21, 31, 11, 12, 13].map((tag) => entityTags.filter((own) => own === tag).length);
  expect([counts, groupsOf({ groups })]).toEqual([
    [n * n, 1, n, n, n],
    [
      [7, 1, 2 * n],
      [8, 1, n],
      [9, 2, n * n],
    ],
  ]);
  // The beam shares one node with the plate, and follows it there.
  expect(points.length / 3).toBe((2 * n + 1) ** 2 + 2 * n);
  const lines = blocks.filter(({ type }) => type === "line").flatMap(({ nodes }) => [...nodes]);
  const steps = [0, 1].map((c) => lines.reduce((sum, p, i) => sum + ((i % 3) - 1) * points[3 * p + c], 0));
  // From (1, 1) to (0, 0), from (1, 1) to (1, 2), and from (1, 2) to (3, 1).
  expect(steps).toEqual([expect.closeTo(1, 12), expect.closeTo(-1, 12)]);
  expect(warnings).toEqual([expect.stringMatching(/lie on no element stay/)]);
});

test("entity tags of all dimensions pass through a VTK file", async () => {
  const { grid } = await readGrid((await encodeGrid("a.vtu", (await readGrid(bytesOf(plate))).grid)).bytes);
  expect([...(await cellsOf("a.msh", grid)).entityTags].sort()).toEqual([11, 12, 13, 21, 31]);
});

test("a shell on a solid's edge shares all its nodes there, and cells of any dimension keep their values", async () => {
  const points = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [0, -1, 0],
  ];
  const data = `<PointData>${array("y", [0, 0, 1, 0, -1])}</PointData><CellData>${array("c", [1, 2, 3])}</CellData>`;
  const file = await readGrid(
    bytesOf(
      vtu(
        piece(
          points,
          [
            [10, 0, 1, 2, 3],
            [5, 0, 1, 4],
            [5, 0, 1, 3],
          ],
          data,
        ),
      ),
    ),
  );
  const { pointData, cellData } = file;
  const mesh = await cellsOf("a.vtu", file.grid.refined(), { order: 3, pointData, cellData });
  // A tetrahedron and a triangle with 7 nodes on each edge.
  expect(mesh.points.length / 3).toBe(84 + 28 - 7);
  const [y, c] = mesh.fields.map(({ values }) => values);
  for (const [p, value] of y.entries()) expect(value).toBeCloseTo(mesh.points[3 * p + 1], 12);
  expect([1, 2, 3].map((value) => c.filter((own) => own === value).length)).toEqual([8, 4, 4]);
});

test("a part of a grid brings only the cells that lie on it", async () => {
  const { grid } = await readGrid(casePath("solid-beam-shell.msh"));
  const part = grid.withGroups([{ dimension: 3, tag: 1, entities: [0] }]).subGrid(1);
  expect((await cellsOf("a.vtu", part)).blocks.map(({ type }) => type)).toEqual(["tetrahedron"]);
});

test("the result of readGrid gives its fields and steps, but not its order, to a grid made from it", async () => {
  const steps = [0, 1].map((time) => ({ time, pointData: { u: () => time } }));
  await writeGrid(
    path("flat.msh"),
    structuredGrid({ cells: [1, 1] })
      .boundary()
      .withGroups([]),
    { steps },
  );
  const file = await readGrid(path("flat.msh"));
  const round = new CurvedGrid(file.referenceGrid, new SphereProjection(1, { center: [0.5, 0.5] }), { order: 8 });
  await writeGrid(path("round.pvd"), round, file);
  const last = await readGrid(path("round.pvd"), { step: -1 });
  expect([measure(last.grid), last.pointData.u.coefficients[0]]).toEqual([expect.closeTo(2 * Math.PI, 2), 1]);
});

test.each(["ascii", "binary"])("MSH 2.2 holds overlapping groups and fields, as %s", async (encoding) => {
  const grid = structuredGrid({ cells: [3, 1], shape: "cube" }).withGroups([
    { name: "a", dimension: 2, tag: 1, entities: [0, 1] },
    { name: "b", dimension: 2, tag: 2, entities: [1] },
  ]);
  const { bytes } = await encodeGrid("a.msh", grid, { version: "2.2", encoding, order: 3, cellData: { c: [4, 5, 6] } });
  const back = await readGrid(bytes);
  expect(Buffer.from(bytes).toString("latin1")).toMatch(/^\$MeshFormat\n2.2 /);
  expect([groupsOf(back.grid), [...back.cellData.c.coefficients], back.warnings]).toEqual([
    groupsOf(grid),
    [4, 5, 6],
    [],
  ]);
});

test("options and extensions are checked before anything is written", async () => {
  const grid = structuredGrid({ cells: [1] });
  await expect(readGrid(bytesOf(plate), { steps: 1 })).rejects.toThrow(/nearest is "step"/);
  await expect(writeGrid(path("a.msh"), grid, { degree: 2 })).rejects.toThrow(/nearest is "order"/);
  await expect(writeGrid(path("a.msh"), grid, { version: "3" })).rejects.toThrow(/4.1 or 2.2, not 3/);
  await expect(writeGrid(path("a.stl"), grid)).rejects.toThrow(/must be a .vtu/);
});
