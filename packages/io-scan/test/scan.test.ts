import { enclosedVolume, integrate, measure } from "@curved/grid";
import { expect, test } from "vitest";
import { expectCutsToFail, expectMutationsToEnd, textVariants } from "../../bytes/test/damage.js";
import { readScan, readScanMesh } from "../src/index.js";

const points = [
  [0, 0, 0],
  [2, 0, 0],
  [0, 3, 0],
  [0, 0, 1],
  [9, 9, 9],
];
const faces = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [2, 0, 3],
];
const lines = (rows, start = "") => rows.map((row) => `${start}${row.join(" ")}\n`).join("");
const read = (text, options?) => readScan(Buffer.from(text), options);
const facets = (list) =>
  list
    .map(
      (f) =>
        `facet normal 0 0 0\nouter loop\n${lines(
          f.map((p) => points[p]),
          "vertex ",
        )}endloop\nendfacet\n`,
    )
    .join("");
const plyHeader = (format) =>
  `ply\nformat ${format} 1.0\ncomment a\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n` +
  "element face 4\nproperty list uchar int vertex_indices\nend_header\n";

const texts = {
  stl: `solid a b\n${facets(faces)}endsolid a b\n`,
  obj: `# a\nmtllib a.mtl\n${lines(points, "v ")}vn 0 0 1\n${lines(
    faces.map((f) => f.map((p) => `${p + 1}//1`)),
    "f ",
  )}`,
  off: `OFF\n# a\n5 4 0\n${lines(points)}${lines(faces, "3 ")}`,
  ply: `${plyHeader("ascii")}${lines(points)}${lines(faces, "3 ")}`,
};

function words(Type, values, little = true) {
  const bytes = Buffer.from(Type.from(values).buffer);
  return little ? bytes : bytes.swap32();
}
const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
const binaryPly = (little) =>
  join(
    plyHeader(`binary_${little ? "little" : "big"}_endian`),
    words(Float32Array, points.flat(), little),
    faces.map((f) => join("\x03", words(Int32Array, f, little))),
  );
const binaries = {
  stl: join(
    "solid, but binary".padEnd(80),
    words(Int32Array, [4]),
    faces.map((f) => join(words(Float32Array, [-0, 0, 0, ...f.flatMap((p) => points[p])]), "\0\0")),
  ),
  "little-endian ply": binaryPly(true),
  "big-endian ply": binaryPly(false),
  off: join(
    "OFF BINARY\n",
    words(Int32Array, [5, 4, 0], false),
    words(Float32Array, points.flat(), false),
    faces.map((f) => words(Int32Array, [3, ...f, 0], false)),
  ),
};

async function expectTetrahedron(bytes) {
  const { grid } = await readScan(bytes);
  expect([0, 1, 2].map((codim) => grid.size(codim))).toEqual([4, 6, 4]);
  expect(enclosedVolume(grid)).toBeCloseTo(1, 13);
}

test.each(Object.entries(texts))("%s as text, however it is stored", async (_, text) => {
  for (const bytes of [Buffer.from(text), ...textVariants(text)]) await expectTetrahedron(bytes);
  expect((await read(text)).warnings).toEqual([]);
  await expectMutationsToEnd(Buffer.from(text), readScan);
});

test.each(Object.entries(binaries))("binary %s", async (_, bytes) => {
  await expectTetrahedron(bytes);
  await expectCutsToFail(bytes, readScan);
  await expectMutationsToEnd(bytes, readScan);
});

test("text that is cut short is refused, or gets a warning where the format cannot tell", async () => {
  await expectCutsToFail(Buffer.from(texts.stl), readScan, (head) => head.includes("endsolid"));
  for (const text of [texts.off, texts.ply])
    await expectCutsToFail(Buffer.from(text), readScan, (head) => head === text.trimEnd());
  expect((await read(texts.obj.slice(0, -2))).warnings).toEqual([expect.stringMatching(/no line break/)]);
});

test("OBJ: a concave polygon, relative indices, continued lines and groups", async () => {
  const ell = lines(
    [
      [0, 0, 0],
      [2, 0, 0],
      [2, 1, 0],
      [1, 1, 0],
      [1, 2, 0],
      [0, 2, 0],
    ],
    "v ",
  );
  const { grid, warnings } = await read(
    `${ell}g ell all\nf 3/1 4/1 5/1 \\\n 6 1 2 # six\ng all\nv 2 2 0\nf -1 -3 -4\nl 1 2\n`,
  );
  expect(measure(grid)).toBeCloseTo(3.5, 13);
  expect(grid.groups.map(({ name, entities }) => [name, entities.length])).toEqual([
    ["ell", 4],
    ["all", 5],
  ]);
  expect([grid.worldDimension, ...warnings]).toEqual([3, expect.stringMatching(/skipped "l"/)]);
});

test("quadrilaterals are split unless they are to be kept", async () => {
  const text = "COFF4 1 0\n0 0 0 1 1 1 1\n2 0 0 1 1 1 1\n2 1 0 1 1 1 1\n0 1 0 1 1 1 1\n4 0 1 2 3 255 0 0\n";
  expect((await read(text)).grid.size()).toBe(2);
  const { grid } = await read(text, { keepQuadrilaterals: true });
  expect([grid.size(), measure(grid)]).toEqual([1, expect.closeTo(2, 13)]);
});

test("STL: solids become groups, and collapsed facets are left out", async () => {
  const text = `solid floor\n${facets(faces.slice(0, 1))}endsolid\nSOLID roof\n${facets([...faces.slice(1), [0, 0, 1]])}ENDSOLID`;
  const { grid, warnings } = await read(text);
  expect(grid.groups.map(({ name, entities }) => [name, ...entities])).toEqual([
    ["floor", 0],
    ["roof", 1, 2, 3],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/left out: 1/)]);
  expect((await readScanMesh(Buffer.from(texts.stl), { weld: false })).points).toHaveLength(36);
});

test("PLY: properties become fields, and strips triangles", async () => {
  const properties = ["x", "y", "z", "quality"].map((name) => `property double ${name}\n`).join("");
  const { grid, pointData, warnings } = await read(
    `ply\nformat ascii 1.0\nelement vertex 4\n${properties}element tristrips 1\nproperty list int int vertex_indices\nend_header\n` +
      "0 0 0 0\n1 0 0 4\n0 1 0 0\n1 1 0 4\n5 0 1 2 3 -1\n",
  );
  expect([integrate(grid, pointData.quality), ...warnings]).toEqual([expect.closeTo(2, 13)]);
});

test.each([
  ["v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", /line 4: a face refers to vertex 4/],
  ["v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n", /count from 1/],
  ["v 0 0 0\nv 1 nan 0\n", /line 2: a vertex has the coordinate NaN/],
  ["v 0 0 0\n", /point cloud/],
  ["OFF\n2000000000 1 0\n", /cannot fit/],
  [texts.ply.replace("3 2 0 3", "3 2 0 5"), /vertex 5, but there are 5/],
])("broken file %#", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
