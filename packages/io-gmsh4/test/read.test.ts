import { ContinuousGridCreator, LagrangeGridCreator } from "@curved/functions";
import { CurvedError } from "@curved/geometry";
import { CurvedGrid, integrate, measure } from "@curved/grid";
import { describe, expect, test } from "vitest";
import { expectCutsToFail, expectMutationsToEnd, textVariants } from "../../bytes/test/damage.js";
import { readGmsh, readGmshMesh } from "../src/index.js";
import { bytesOf, data, expectAsInGmsh, fixture, groupSizes, msh2 } from "./helpers.js";

const seenByGmsh = JSON.parse(fixture("gmsh.json").toString());
const read = (text, options?) => readGmsh(bytesOf(text), options);
const corners = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0"];
const halves = ["1 2 2 1 1 1 2 3", "2 2 2 1 1 1 3 4"];
const square = msh2(corners, halves);
const boundaryFaces = (grid) =>
  [...grid.elements()].flatMap((e) => [...e.intersections()]).filter((f) => !f.outside).length;

describe("files that Gmsh wrote", () => {
  test.each(Object.keys(seenByGmsh))("%s is read as Gmsh reads it", async (name) => {
    await expectAsInGmsh(await readGmsh(fixture(name)), seenByGmsh[name]);
  });

  test.each(["4.1-ascii", "4.1-binary", "4.0-ascii", "2.2-ascii", "2.2-binary"])(
    "periodic pairs and partitions in %s",
    async (form) => {
      const { referenceGrid, periodicLinks } = await readGmsh(fixture(`plate-${form}.msh`));
      const { pairs, transform } = periodicLinks.find(({ dimension }) => dimension === 1);
      const at = (p) => [...referenceGrid.points.subarray(2 * p, 2 * p + 2)];
      expect(transform[3]).toBe(2);
      expect(pairs.length).toBeGreaterThan(2);
      for (let i = 0; i < pairs.length; i += 2)
        expect(at(pairs[i])).toEqual([2, expect.closeTo(at(pairs[i + 1])[1], 10)]);
      const { grid } = await readGmsh(fixture(`plate-${form}.msh`), { periodic: true });
      expect(boundaryFaces(grid)).toBe(boundaryFaces(referenceGrid) - 2 * grid.group("inlet").entities.length);
      expect(measure(grid)).toBeCloseTo(2, 12);
      expect(new Set((await readGmsh(fixture(`partitioned-${form}.msh`))).partitions)).toEqual(new Set([1, 2]));
    },
  );

  test("the way the text is stored changes nothing", async () => {
    const original = await readGmshMesh(fixture("plate-4.1-ascii.msh"));
    for (const bytes of textVariants(fixture("plate-4.1-ascii.msh").toString()))
      expect(await readGmshMesh(bytes)).toEqual(original);
  });

  test("creators", async () => {
    const creator = new LagrangeGridCreator();
    const { referenceGrid, grid } = await readGmsh(fixture("Triangle-5.msh"), { creator });
    expect(measure(new CurvedGrid(referenceGrid, creator))).toBeCloseTo(measure(grid), 13);
    expect((await readGmsh(fixture("Triangle-5.msh"), { creator: new ContinuousGridCreator() })).order).toBe(1);
  });
});

describe("what other writers do", () => {
  const bare = (tags) =>
    `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 0 0\n2 1 0 3\n${tags.join("\n")}\n0 0 0\n2 0 0\n0 1 0\n$EndNodes\n` +
    `$Elements\n1 1 0 0\n2 1 2 1\n0 ${tags.join(" ")}\n$EndElements`;

  test.each([
    [0, 1, 2],
    [7, 3, 5],
    [2 ** 52, 4, 2 ** 32 + 4],
  ])("node tags %d, %d, %d, without $Entities", async (...tags) => {
    const { grid } = await read(bare(tags));
    expect(grid.element(0).geometry().corners()).toEqual([
      [0, 0],
      [2, 0],
      [0, 1],
    ]);
  });

  test.each([
    [4, true],
    [4, false],
    [8, false],
  ])("binary with a size_t of %d bytes, little-endian: %s", async (width, little) => {
    const pack =
      (size, write) =>
      (...values) =>
        values.map((value) => {
          const bytes = Buffer.alloc(size);
          write(bytes, value);
          return little ? bytes : bytes.reverse();
        });
    const [int, size] = [4, width].map((bytes) => pack(bytes, (b, x) => b.writeInt32LE(x)));
    const real = pack(8, (b, x) => b.writeDoubleLE(x));
    const parts = [
      [`$MeshFormat\n4.1 1 ${width}\n`, ...int(1), "\n$EndMeshFormat\n$Nodes\n"],
      [...size(1, 3, 10, 32), ...int(2, 1, 0), ...size(3, 10, 13, 32), ...real(0, 0, 0, 3, 0, 0, 0, 1, 0)],
      ["\n$EndNodes\n$Elements\n", ...size(1, 1, 1, 1), ...int(2, 1, 2), ...size(1, 1, 10, 13, 32), "\n$EndElements\n"],
    ];
    expect(measure((await readGmsh(Buffer.concat(parts.flat().map((p) => Buffer.from(p))))).grid)).toBeCloseTo(1.5, 14);
  });

  test("version 1, and the names of version 2.0", async () => {
    const { grid } = await read(`$NOD\n4\n${corners.join("\n")}\n$ENDNOD\n$ELM\n1\n1 3 5 1 4 1 2 3 4\n$ENDELM\n`);
    expect(groupSizes(grid)).toEqual([{ dimension: 2, tag: 5, name: "", size: 1 }]);
    const named = await read(`${square.replace("2.2", "2")}$PhysicalNames\n1\n1 "old"\n$EndPhysicalNames\n`);
    expect(named.grid.group("old").entities).toHaveLength(2);
  });

  test("an element that is repeated for its groups, also reversed, is kept once", async () => {
    const { grid } = await read(msh2(corners, [...halves, "3 2 2 9 1 3 2 1", "4 1 2 9 1 3 1", "5 15 2 4 1 2"]));
    expect(grid.size()).toBe(2);
    expect(groupSizes(grid).map(({ dimension, tag, size }) => [dimension, tag, size])).toEqual([
      [0, 4, 1],
      [1, 9, 1],
      [2, 1, 2],
      [2, 9, 1],
    ]);
  });

  test("unknown sections, and a name in Latin-1", async () => {
    const text = `$Comments\n$Nodes\n$EndComments\n${square}$PhysicalNames\n1\n2 1 "béton armé"\n$EndPhysicalNames`;
    expect((await readGmsh(Buffer.from(text, "latin1"))).grid.groups[0].name).toBe("béton armé");
  });

  test("ghost elements", async () => {
    const { ghosts, partitions } = await read(msh2(corners, ["1 2 4 1 1 1 1 1 2 3", "2 2 4 1 1 1 -2 1 3 4"]));
    expect([[...ghosts], [...partitions]]).toEqual([[1], [1, 2]]);
  });

  test("a clockwise element is reported, and turned over on request", async () => {
    const text = msh2(corners, [halves[0], "2 2 2 1 1 1 4 3"]);
    expect((await read(text)).warnings).toEqual([expect.stringMatching(/1 of 2 elements/)]);
    expect((await read(text, { orient: true })).warnings).toEqual([]);
  });

  test("a Moebius strip, and three faces on an edge", async () => {
    const five = [0, 1, 2, 3, 4];
    const ring = five.map((i) => `${i} ${Math.cos(1.2 * i)} ${Math.sin(1.2 * i)} ${(i * i) % 3}`);
    expect(
      (
        await read(
          msh2(
            ring,
            five.map((i) => `${i} 2 0 ${i} ${(i + 1) % 5} ${(i + 2) % 5}`),
          ),
        )
      ).warnings[0],
    ).toMatch(/Moebius/);
    const { grid } = await read(msh2([...corners, "5 0 0 1"], [...halves, "3 2 0 1 3 5"]));
    expect([...grid.element(0).intersections()].filter((face) => face.outside)).toHaveLength(2);
  });

  test("a plane mesh is in two dimensions unless asked otherwise", async () => {
    expect((await read(square)).grid.worldDimension).toBe(2);
    expect((await read(square, { worldDimension: 3 })).grid.worldDimension).toBe(3);
  });

  test.each([
    [100, 44, 1],
    [125, 21, 1 / 3],
  ])("incomplete type %d, which Gmsh 4.8 cannot evaluate, keeps a flat shape", async (number, size, volume) => {
    const { kindOfNumber } = await import("../src/element-kinds.js");
    const { nodes } = (await import("../src/serendipity.js")).serendipitySpace(kindOfNumber(number));
    expect(nodes).toHaveLength(size);
    const { grid } = await read(
      msh2(
        nodes.map((x, n) => `${n} ${x.join(" ")}`),
        [`1 ${number} 0 ${[...nodes.keys()].join(" ")}`],
      ),
    );
    expect(measure(grid)).toBeCloseTo(volume, 11);
    expect(grid.element(0).geometry().global([0.2, 0.3, 0.4])).toEqual(
      [0.2, 0.3, 0.4].map((x) => expect.closeTo(x, 11)),
    );
  });
});

describe("data", () => {
  test("steps are sorted, parts are merged, and gaps are NaN", async () => {
    const later = data("ElementData", "__proto__", 1, ["2 8"], { step: 1, time: 0.5 });
    const { steps, cellData, warnings } = await read(
      square + later + data("ElementData", "__proto__", 1, ["1 3"]) + data("ElementData", "__proto__", 1, ["2 4"]),
    );
    const all = await Promise.all(steps.map((step) => step.read()));
    expect(all.map(({ cellData }, s) => [steps[s].time, ...Object.values(cellData)[0].coefficients])).toEqual([
      [0, 3, 4],
      [0.5, NaN, 8],
    ]);
    expect(Object.entries(cellData)).toEqual(Object.entries(all[0].cellData));
    expect(warnings).toEqual([expect.stringMatching(/no values on some elements/)]);
  });

  test("a field with one step holds at all times, and its time makes no step", async () => {
    const u = [1, 2].map((time, step) => data("ElementData", "u", 1, [`1 ${time}`, "2 0"], { step, time }));
    const text = square + data("ElementData", "k", 1, ["1 7", "2 7"]) + u.join("");
    const { steps, cellData } = await read(text, { step: -1 });
    expect(steps.map(({ time }) => time)).toEqual([1, 2]);
    expect([cellData.u.coefficients[0], cellData.k.coefficients[0]]).toEqual([2, 7]);
    expect((await steps[0].read()).cellData.k).toBe(cellData.k);
    await expect(read(text, { step: 2 })).rejects.toThrow(/from -2 to 1/);
  });

  test("a field of higher order than its elements is kept", async () => {
    const scheme = '$InterpolationScheme\n"s"\n1\n3\n2\n2 2\n1 0\n0 1\n2 3\n0 0 0\n2 1 0\n$EndInterpolationScheme\n';
    const field = data("ElementNodeData", "u", 1, ["1 2 2 60"]).replace('1\n"u"', '2\n"u"\n"s"');
    const { grid, pointData, order } = await read(msh2(corners, ["1 2 0 1 2 4"]) + scheme + field);
    expect(order).toBe(3);
    // ∫ 2 + 60 x² y over the unit triangle
    expect(integrate(grid, pointData.u)).toBeCloseTo(2, 12);
  });
});

describe("broken files", () => {
  test.each([
    [square.replace("1 3 4", "1 3 9"), /line 14: element 2 refers to node 9/],
    [square.replace("3 1 1 0", "3 1 nan 0"), /line 8: node 3 has the coordinate NaN/],
    [square.replace("3 1 1 0", "3 1,0 1 0"), /line 8: expected a coordinate, but found "1,0"/],
    [square.replace("$Nodes\n4", "$Nodes\n4000000000"), /4000000000 nodes cannot fit/],
    [square.replace("4 0 1 0", "3 0 1 0"), /two nodes at different places have the tag 3/],
    [square.replace("2.2", "3"), /version 3 is not supported/],
    [square.replace("1 2 2 1", "1 34 2 1"), /polygon/],
    [square.replace("2 2 2 1 1", "1 2 2 1 1") + data("ElementData", "u", 1, ["1 0"]), /same tag/],
    [square + square.replace("3 1 1 0", "3 2 1 0"), /several files in one/],
    [square + data("NodeData", "u", 1e9, []), /too many/],
    ["solid a\nendsolid a\n", /STL file. Read it with readScan/],
  ])("case %#", async (text, message) => {
    const error = await read(text, { name: "a.msh" }).catch((e) => e);
    expect(error).toBeInstanceOf(CurvedError);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/^a.msh/);
  });

  const names = [
    "plate-4.1-ascii",
    "plate-4.1-binary",
    "plate-2.2-binary",
    "partitioned-4.0-ascii",
    "partitioned-4.1-binary",
    "parametric-2.2-ascii",
  ];
  test.each(names)("%s, cut or mutated", async (name) => {
    const bytes = fixture(`${name}.msh`);
    // A cut just after a section leaves a file that Gmsh could have written.
    await expectCutsToFail(bytes, readGmshMesh, (head) =>
      /\$End(Elements|Periodic|GhostElements|\w+Data|InterpolationScheme)\s*$/.test(head),
    );
    await expectMutationsToEnd(bytes, readGmsh);
  });
});
