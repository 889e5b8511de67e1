import { CurvedGrid, certifyGrid, integrate, measure, structuredGrid } from "@curved/grid";
import { abaqusReferences, encodeAbaqus, readAbaqus, readAbaqusMesh } from "@curved/io-abaqus";
import { describe, expect, test } from "vitest";
import { expectMutationsToEnd, textVariants } from "../../bytes/test/damage.js";
import { bytesOf, groupsOf, textOf } from "../../io/test/helpers.js";

const read = (text, options?) => readAbaqus(bytesOf(text), { name: "a.inp", ...options });
const centreOf = (grid) => integrate(grid, (x) => x).map((c) => c / measure(grid));
const near = (x) => x.map((c) => expect.closeTo(c, 12));
const nodeLines = (points) => points.map((x, i) => `${i + 1}, ${x.join(", ")}`).join("\n");

const square = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const triangle = square.toSpliced(2, 1);
const lifted = (points) => [...points, ...points.map(([x, y]) => [x, y, 1])];

/** One element on some corners, with a further node at the centre of each list of corners, as the manuals draw it. */
function element(type, corners, further = "") {
  const centres = further
    .match(/\d+/g)
    ?.map((digits) => [0, 1, 2].map((c) => [...digits].reduce((sum, j) => sum + corners[j - 1][c], 0) / digits.length));
  const points = [...corners, ...(centres ?? [])];
  return `*Node\n${nodeLines(points)}\n*Element, type=${type}\n1, ${points
    .map((_, i) => i + 1)
    .join(", ")
    .replace("15, ", "15,\n")}\n`;
}

const brickEdges = "12 23 34 41 56 67 78 85 15 26 37 48";
const brick = element("C3D8R", lifted(square));

/** Two bricks along x, with the numbers that a real deck might have. */
const bar = `*Heading
 A bar
*NODE, NSET=All
${[0, 1, 2].flatMap((x) => square.map(([y, z], j) => `${10 * x + j + 101}, ${x}., ${y}., ${z}.`)).join("\n")}
900, 5., 5., 5.
*element,
 type=c3d8r, elset="My bar"
7, 101, 102, 103, 104, 111, 112, 113, 114
** a comment
9, 111, 112, 113, 114,
 121, 122, 123, 124,
*Elset, elset=Both, generate
1, 1000000000, 2
*Nset, nset=Fixed
101, 102, 103,104
*Nset, nset=Rim
121, 122
*Surface, name=Middle
9, S1
*Material, name=Steel
*Elastic
2.1D5, .3
*elastic
`;

describe("reading", () => {
  test.each([
    ["C3D4", [...triangle, [0, 0, 1]], "", 1 / 6],
    ["C3D10M", [...triangle, [0, 0, 1]], "12 23 31 14 24 34", 1 / 6],
    ["C3D5", [...square, [0, 0, 1]], "", 1 / 3],
    ["DC3D6", lifted(triangle), "", 1 / 2],
    ["C3D15", lifted(triangle), "12 23 31 45 56 64 14 25 36", 1 / 2],
    ["C3D20RH", lifted(square), brickEdges, 1],
    ["C3D27", lifted(square), `${brickEdges} 12345678 1234 5678 1256 2367 3478 1458`, 1],
    ["CAX3", triangle, "", 1 / 2],
    ["STRI65", triangle, "12 23 31", 1 / 2],
    ["CPE8R", square, "12 23 34 41", 1],
    ["S9R5", square, "12 23 34 41 1234", 1],
    ["B33", square.slice(0, 2), "", 1],
    ["B32", [square[0], [0.5, 0, 0], square[1]], "", 1],
  ])("%s is flat where its nodes are, and is written as it was", async (type, corners, further, size) => {
    const text = element(type, corners, further);
    const { grid } = await read(text);
    expect([measure(grid), certifyGrid(grid).status]).toEqual([expect.closeTo(size, 12), "valid"]);
    expect(integrate(grid, ([x, y]) => x * x * y)).toBeCloseTo(
      integrate(grid.referenceGrid, ([x, y]) => x * x * y),
      12,
    );
    expect(textOf(await encodeAbaqus(grid)).replace(/,\s+/g, ",")).toContain(text.toUpperCase().replace(/,\s+/g, ","));
  });

  test("sets and surfaces are groups, and the rest is named once", async () => {
    for (const bytes of [bytesOf(bar), ...textVariants(bar)]) {
      const mesh = await readAbaqusMesh(bytes);
      expect(groupsOf(mesh)).toEqual([
        ["My bar", 3, 2],
        ["Both", 3, 2],
        ["Middle", 2, 1],
        ["All", 0, 13],
        ["Fixed", 0, 4],
        ["Rim", 0, 2],
      ]);
      expect(mesh.warnings).toEqual([expect.stringMatching(/passed over: \*Material, \*Elastic$/)]);
    }
  });

  test("a brick's faces are numbered as in the manuals, and without a label they are the free ones", async () => {
    const centres = [
      [0.5, 0.5, 0],
      [0.5, 0.5, 1],
      [0.5, 0, 0.5],
      [1, 0.5, 0.5],
      [0.5, 1, 0.5],
      [0, 0.5, 0.5],
    ];
    for (const [i, centre] of centres.entries()) {
      expect(centreOf((await read(`${brick}*Surface, name=s\n1, s${i + 1}\n`)).grid.subGrid("s"))).toEqual(
        near(centre),
      );
    }
    expect(measure((await read(`${bar}*Surface, name=skin\nboth,\n`)).grid.subGrid("skin"))).toBeCloseTo(10, 12);
  });

  const assembly = `*Part, name=P\n${brick}*Elset, elset=body\n1\n*End Part\n*Assembly, name=A
*Instance, name=a, part=p\n*End Instance
*Instance, name=b, part=P\n2., 0., 0.\n1., 0., 0., 1., 0., 1., 90.\n*End Instance
*Elset, elset=_top_S2, internal, instance=b\n1,\n*Surface, type=ELEMENT, name=top\n_top_S2, S2
*Elset, elset=all\na.body, B.1\n*Nset, nset=nodes, elset=all\n*End Assembly\n`;

  test("an instance is translated, then turned, and has its own sets", async () => {
    const { grid } = await read(assembly);
    expect(groupsOf(grid)).toEqual([
      ["a.body", 3, 1],
      ["b.body", 3, 1],
      ["all", 3, 2],
      ["top", 2, 1],
      ["nodes", 0, 16],
    ]);
    expect(centreOf(grid.subGrid("top"))).toEqual(near([0.5, 1.5, 1]));
    expect(groupsOf((await readAbaqus((await encodeAbaqus(grid)).bytes)).grid)).toEqual(groupsOf(grid));
  });

  test("nodes may be cylindrical, and in a local system", async () => {
    const { grid } = await read(
      "*SYSTEM\n1,0,0, 1,1,0\n1,0,1\n*NODE,SYSTEM=C\n1,2,90\n2,,,4\n*ELEMENT,TYPE=T3D2\n1,1,2\n",
    );
    expect(grid.elementGeometry(0).corners()).toEqual([near([1, 0, 2]), near([5, 0, 0])]);
  });

  test("an included file stands in the place of its line, also amid data", async () => {
    const [nodes, cells] = brick.replace("*Node\n", "").split(/(?=\*Element)/);
    const files = {
      "mesh/all.msh": "*include,input=nodes.txt\n*INCLUDE, INPUT=Cells",
      "mesh/nodes.txt": nodes,
      Cells: cells,
      steel: "*Material\n",
      loop: "*include,input=loop",
    };
    const siblings = (path) => files[path] && bytesOf(files[path]);
    const text = '*Node\n*Include, input=".\\mesh\\all.msh"\n*Include, input=steel\n';
    expect(measure((await read(text, { siblings })).grid)).toBe(1);
    const references = await abaqusReferences(bytesOf(text), { siblings });
    expect(references.filter(({ needed }) => !needed)).toEqual([{ path: "steel", needed: false }]);
    await expect(read(files.loop, { siblings })).rejects.toThrow(/"loop" includes itself/);
    await expect(read(`${brick}*include,input=gone`, { siblings })).rejects.toThrow(
      /a.inp, line 12: it includes "gone"/,
    );
  });

  test("elements of other kinds are counted in a warning", async () => {
    const { grid, warnings } = await read(`${brick}*Element, type=SPRINGA, elset=k\n2, 1,\n2\n3, 2, 3\n`);
    expect([grid.size(), warnings]).toEqual([1, [expect.stringMatching(/2 of the type "SPRINGA"/)]]);
  });

  test.each([
    [brick.replace("7, 8\n", "7, 99\n"), /element 1 refers to node 99/],
    [brick.replace("7, 8\n", "7\n"), /line 11: element 1 has 7 nodes, but the type C3D8R has 8/],
    [brick.replace("7, 8\n", "7,\n"), /cut short/],
    [brick.replace("7, 8\n", "7, 8, 1\n"), /more than the 8 nodes/],
    [brick.replace("2, 1, 0, 0", "2, 1,5, 0,25, 0,75"), /more than three coordinates/],
    [brick.replace("2, 1, 0", "2, nan, 0"), /line 3: a coordinate is NaN/],
    [brick + brick, /two elements have the number 1/],
    [`${brick}*NGEN\n1, 5\n`, /"\*NGEN" is not supported/],
    [`${brick}*Surface, name=s\n1, S7\n`, /no face "S7"/],
    [`${brick}*Nset, nset=s\nother\n`, /no node set "other"/],
    [`*Part, name=p\n${brick}`, /does not end/],
    ["*Heading\n", /no elements/],
    ["$MeshFormat\n", /a Gmsh mesh/],
    [
      `*Part, name=p\n${brick}*Node\n${"9,0\n".repeat(9999)}*End part\n${Array.from({ length: 999 }, (_, i) => `*Instance,name=${i},part=p\n*End instance\n`).join("")}`,
      /too large/,
    ],
  ])("refusal %#", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test.each([bar, assembly])("cuts and mutations end in an error or a result: %#", async (text) => {
    const convert = async (bytes) => encodeAbaqus((await readAbaqus(bytes)).grid, { order: 2 });
    await expectMutationsToEnd(Buffer.from(text), convert, 300);
    for (let length = 0; length < text.length; length += 3) {
      await read(text.slice(0, length)).catch((error) => expect(error.name).toBe("CurvedError"));
    }
  });
});

describe("writing", () => {
  /** The positions of the nodes of a set. */
  const pointsOf = (mesh, name) => {
    const cells = mesh.blocks.flatMap(({ type, nodes }) => (type === "vertex" ? [...nodes] : []));
    const first = mesh.groups.find((group) => group.name === "All").cells[0];
    return Array.from(mesh.groups.find((group) => group.name === name).cells, (cell) =>
      mesh.points.subarray(3 * cells[cell - first], 3 * cells[cell - first] + 3),
    );
  };

  test("a raised deck keeps its numbers, its kind of element and the side of its surfaces", async () => {
    const written = await encodeAbaqus((await read(bar)).grid, { order: 2 });
    const text = textOf(written);
    expect(text).toMatch(/\n900, 5, 5, 5\n.*TYPE=C3D20R\n7, 101, 102, 103, 104, 111, 112, 113, 114, 9\d\d,/s);
    expect(text).toContain('*ELSET, ELSET="My bar"\n7, 9\n');
    expect(text).toContain("*SURFACE, NAME=Middle, TYPE=ELEMENT\n9, S1\n");
    expect(written.warnings).toEqual([expect.stringMatching(/Node sets gain .*"Fixed", "Rim"/)]);
  });

  test.each([
    [0, { All: 33, Fixed: 8, Rim: 3 }],
    [1, { All: 142, Fixed: 21, Rim: 5 }],
  ])("node sets gain the nodes on their faces and edges, refined %i times", async (levels, sizes) => {
    const mesh = await readAbaqusMesh((await encodeAbaqus((await read(bar)).grid.refined(levels), { order: 2 })).bytes);
    for (const [name, size] of Object.entries(sizes)) expect(pointsOf(mesh, name), name).toHaveLength(size);
    expect(pointsOf(mesh, "Fixed").every(([x]) => x === 0)).toBe(true);
  });

  test("a chord between two nodes of a boundary set stays out of it", async () => {
    const text = `*Node\n${nodeLines(square)}\n*Element, type=CAX3\n1, 1, 2, 3\n2, 1, 3, 4\n*Nset, nset=L\n1, 2, 3\n`;
    const written = await encodeAbaqus((await read(text)).grid, { order: 2 });
    expect([groupsOf(await readAbaqusMesh(written.bytes)), /TYPE=CAX6/.test(textOf(written))]).toEqual([
      [["L", 0, 5]],
      true,
    ]);
  });

  test("a shell on a solid's face stays a shell, and faces as it did", async () => {
    const text = `${brick}*Element, type=S4R, elset=skin\n5, 5, 8, 7, 6\n*Surface, name=top\n1, S2\n*Surface, name=in\nskin, SNEG\n`;
    const written = textOf(await encodeAbaqus((await read(text)).grid, { order: 2 }));
    for (const part of [
      "TYPE=S8R\n5, 5, 8, 7, 6,",
      "ELSET=skin\n5\n",
      "top, TYPE=ELEMENT\n1, S2\n",
      "in, TYPE=ELEMENT\n5, SNEG\n",
    ])
      expect(written).toContain(part);
  });

  test("a collapsed element stays joined to its neighbour", async () => {
    const text = `*Node\n${nodeLines(square)}\n*Element, type=CPS4\n1, 2, 3, 1, 1\n2, 3, 4, 1, 1\n`;
    expect(
      (await readAbaqusMesh((await encodeAbaqus((await read(text)).grid, { order: 2 })).bytes)).nodeNumbers,
    ).toHaveLength(9);
  });

  test("it says what it approximates, and by how much", async () => {
    const bent = (order, height) =>
      new CurvedGrid(structuredGrid({ cells: [1, 1], shape: "cube" }), ([x, y]) => [x, y, height(x, y)], { order });
    expect((await encodeAbaqus(bent(3, (x, y) => x * x * y))).warnings).toEqual([]);
    expect((await encodeAbaqus(bent(2, (x, y) => 4 * x * (1 - x) * y * (1 - y)))).warnings).toEqual([
      expect.stringMatching(/order 2: .* 0.25$/),
    ]);
    // x³ less its parabola through 0, 1/2 and 1 is 1/27 at x = 1/3.
    expect((await encodeAbaqus(bent(3, (x) => x ** 3))).warnings).toEqual([
      expect.stringMatching(/order 3: .* 0.037$/),
    ]);
  });

  test("numbers fit CalculiX's 20 characters, and names cannot break a line", async () => {
    const name = 'a,"b"\n*Step';
    const flat = structuredGrid({ cells: [1, 1] }).withGroups([{ name, dimension: 2, tag: 1, entities: [0] }]);
    const written = await encodeAbaqus(new CurvedGrid(flat, (x) => x.map((c) => (-1e-7 * (c + 1)) / 7), { order: 1 }));
    expect(textOf(written)).not.toMatch(/[\d.e-]{21}|\*Step/);
    const { grid } = await readAbaqus(written.bytes);
    expect([measure(grid) * 49e14, grid.groups.length, written.warnings.length]).toEqual([expect.closeTo(1, 12), 1, 1]);
  });
});
