import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure } from "@curved/grid";
import { readVtk, readVtkMesh } from "@curved/io-vtk";
import { expect, test } from "vitest";
import { expectCutsToFail, expectMutationsToEnd, textVariants } from "../../bytes/test/damage.js";
import { scratchFolder } from "./helpers.js";

const folder = scratchFolder();

const WRITERS = {
  float: "writeFloatBE",
  double: "writeDoubleBE",
  int: "writeInt32BE",
  long: "writeInt32BE",
  vtktypeint64: "writeBigInt64BE",
};

/** A file from its lines of text and its arrays, each a type and numbers. A long is as on Windows. */
function legacy(version, binary, ...parts) {
  const data = ([type, ...numbers]) => {
    if (!binary) return Buffer.from(`${numbers.join(" ")}\n`);
    const size = /double|64/.test(type) ? 8 : 4;
    const bytes = Buffer.alloc(size * numbers.length + 1, "\n");
    for (const [i, x] of numbers.entries()) bytes[WRITERS[type]](type === "vtktypeint64" ? BigInt(x) : x, size * i);
    return bytes;
  };
  const all = [`# vtk DataFile Version ${version}`, "", binary ? "BINARY" : "ASCII", ...parts];
  return Buffer.concat(all.map((part) => (typeof part === "string" ? Buffer.from(`${part}\n`) : data(part))));
}

const points = ["POINTS 4 float", ["float", 0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0]];

function rectangle(version, binary) {
  const cells =
    version < 5
      ? ["CELLS 2 8", ["int", 3, 0, 1, 2, 3, 0, 2, 3]]
      : [
          "CELLS 3 6",
          "OFFSETS vtktypeint64",
          ["vtktypeint64", 0, 3, 6],
          "CONNECTIVITY vtktypeint64",
          ["vtktypeint64", 0, 1, 2, 0, 2, 3],
        ];
  return legacy(
    version,
    binary,
    "DATASET UNSTRUCTURED_GRID",
    "FIELD FieldData 1",
    "TIME 1 1 double",
    ["double", 2.5],
    ...points,
    "METADATA\nCOMPONENT_NAMES\nx\n\nz\nINFORMATION 2\nNAME A LOCATION b\nDATA 2\nPOINTS\nb\nNAME C LOCATION d\nDATA 1\n",
    ...cells,
    "CELL_TYPES 2",
    ["int", 5, 5],
    "CELL_DATA 2",
    "SCALARS id long",
    "LOOKUP_TABLE default",
    ["long", 10, 32],
    "POINT_DATA 4",
    "FIELD FieldData 1",
    "d%C3%A9j%C3%A0%20vu 1 4 double",
    ["double", 1, 2, 3, 4],
  );
}

const kinds = [
  [2, false],
  [4.2, true],
  [5.1, false],
  [5.1, true],
];

async function expectRectangle(bytes) {
  const { grid, pointData, cellData, steps, warnings } = await readVtk(bytes);
  expect([measure(grid), steps[0].time, [...cellData.id.coefficients]]).toEqual([2, 2.5, [10, 32]]);
  expect([...pointData["déjà vu"].coefficients]).toEqual([1, 2, 3, 4]);
  return warnings;
}

test.each(kinds)("version %s, binary %s, with metadata and a time", async (version, binary) => {
  expect(await expectRectangle(rectangle(version, binary))).toEqual([]);
});

test.each([4.2, 5.1])(
  "binary arrays that take the place of their bytes are right at any alignment: %s",
  async (version) => {
    for (let shift = 0; shift < 8; shift++) {
      const bytes = Buffer.from(
        rectangle(version, true)
          .toString("latin1")
          .replace("\n\n", `\n${"t".repeat(shift)}\n`),
        "latin1",
      );
      writeFileSync(join(folder, "a.vtk"), bytes);
      const { blocks, fields } = await readVtkMesh(join(folder, "a.vtk"));
      expect([[...blocks[0].nodes], [...fields[1].values]]).toEqual([
        [0, 1, 2, 0, 2, 3],
        [1, 2, 3, 4],
      ]);
    }
  },
);

test("text as editors store it, in lower case, and without a title", async () => {
  const text = rectangle(2, false).toString();
  for (const bytes of textVariants(text)) await expectRectangle(bytes);
  await expectRectangle(Buffer.from(text.replace("\n\n", "\n").replace(/^[A-Z_]{5,}/gm, (word) => word.toLowerCase())));
});

test("the cell data of poly data go by the kind of cell, not by the order of the sections", async () => {
  const bytes = legacy(
    3,
    false,
    "DATASET POLYDATA",
    ...points,
    "TRIANGLE_STRIPS 1 5",
    "4 0 1 3 2",
    "LINES 1 3",
    "2 0 1",
    "CELL_DATA 2",
    "SCALARS c int 1",
    "7 8",
  );
  expect([...(await readVtkMesh(bytes)).fields[0].values]).toEqual([7, 8, 8]);
});

test.each([
  ["3 0 2 3", "3 0 2 4", /cell 1 refers to point 4, but there are 4/],
  ["CELLS 2 8", "CELLS 3 8", /cell 2 goes beyond/],
  ["POINTS 4", "POINTS 4000000000", /cannot fit/],
  ["POINTS 4", "POINTS 3", /expected a keyword .* after as many numbers/],
  ["0 0 0 2", "0 nan 0 2", /point 0 has the coordinate NaN/],
  ["5 5", "5 42", /polyhedron/],
  ["UNSTRUCTURED_GRID", "STRUCTURED_POINTS", /"STRUCTURED_POINTS" is not supported/],
  [
    "CELL_DATA 2\nSCALARS id long\nLOOKUP_TABLE default\n10",
    "CELL_DATA 1\nSCALARS id long\n",
    /CELL_DATA is for 1 cells, but there are 2/,
  ],
])("%j as %j is refused", async (from, to, message) => {
  await expect(
    readVtk(Buffer.from(rectangle(2, false).toString().replace(from, to)), { name: "a.vtk" }),
  ).rejects.toThrow(message);
});

test.each(kinds)("cuts and mutations end in an error or a result: version %s, binary %s", async (version, binary) => {
  const bytes = rectangle(version, binary);
  // A file may end after any array, once it has its cells.
  const ends = ["CELL_DATA", "SCALARS", "POINT_DATA", "FIELD FieldData 1\nd"].map((next) => bytes.indexOf(next));
  await expectCutsToFail(bytes, readVtk, ({ length }) =>
    [...ends, bytes.length].some((end) => length === end || length === end - 1),
  );
  await expectMutationsToEnd(bytes, readVtk);
});

test("Fortran's exponents of three digits have no letter", async () => {
  const field = ["POINT_DATA 4", "SCALARS u double", ["double", 1, 2, "-0.5+101", "0.1234-100"]];
  const cells = ["CELLS 1 4", ["int", 3, 0, 1, 2], "CELL_TYPES 1", ["int", 5]];
  const { fields } = await readVtkMesh(legacy(2, false, "DATASET UNSTRUCTURED_GRID", ...points, ...cells, ...field));
  expect([...fields[0].values]).toEqual([1, 2, -0.5e101, 0.1234e-100]);
});

test("long lists of indices are read in any spelling, and one out of range is found", async () => {
  const count = 9000;
  const file = (index) => {
    const list = Array.from({ length: count }, (_, i) => [1, i === 7001 ? index : `${"0".repeat(i % 9)}${i % 4}`]);
    const cells = [
      `CELLS ${count} ${2 * count}`,
      ["int", ...list.flat()],
      `CELL_TYPES ${count}`,
      ["int", "1\t".repeat(count)],
    ];
    return legacy(2, false, "DATASET UNSTRUCTURED_GRID", ...points, ...cells);
  };
  for (const one of ["1", "+1", "1.0", "000000000001"]) {
    expect((await readVtkMesh(file(one))).blocks[0].nodes).toEqual(new Int32Array(count).map((_, i) => i % 4));
  }
  await expect(readVtkMesh(file(2 ** 32 + 1))).rejects.toThrow(/entry 14003 .* is 4294967297/);
});
