import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { checkOrientation, integrate, measure } from "@curved/grid";
import { readVtk, readVtkMesh, vtkReferences } from "@curved/io-vtk";
import { describe, expect, test } from "vitest";
import { array, bytesOf, expectSamples, fixture, piece, scratchFolder, square, vtu } from "./helpers.js";

const expected = JSON.parse(readFileSync(new URL("fixtures/expected.json", import.meta.url), "utf8"));
const read = (text, options?) => readVtk(bytesOf(text), options);

test.each(Object.keys(expected))("%s has the positions and fields that VTK finds in it", async (name) => {
  const result = await readVtk(fixture(name));
  expect([Object.keys(result.pointData), Object.keys(result.cellData)]).toEqual([["u", "v"], ["id"]]);
  expectSamples(result, expected[name]);
});

describe("text", () => {
  const text = fixture("ascii.vtu").toString();
  test.each(
    Object.entries({
      CRLF: bytesOf(text.replaceAll("\n", "\r\n")),
      "a byte-order mark and blank lines": bytesOf(`\ufeff\n\n${text}`),
      "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
      "spaces around = and any version": bytesOf(
        text.replace(/version="0.1"|version="2.2"/, 'version="17.3b"').replaceAll('="', ' =\t"'),
      ),
      "single quotes": bytesOf(text.replaceAll('"', "'")),
      "comments inside arrays": bytesOf(text.replace(/(\d)\n/g, "$1<!-- <a> 7 -->\n")),
    }),
  )("%s changes nothing", async (_, bytes) => {
    expect(text).toContain("<InformationKey");
    expectSamples(await readVtk(bytes), expected["ascii.vtu"]);
  });
});

describe("binary layouts", () => {
  const withField = (root, type, payload) =>
    read(
      vtu(
        piece(
          square,
          [[9, 0, 1, 2, 3]],
          `<PointData><DataArray type="${type}" Name="u" format="binary">${payload}</DataArray></PointData>`,
        ),
        root,
      ),
    );
  const base64 = (...parts) =>
    Buffer.concat(parts.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength))).toString(
      "base64",
    );
  const types = {
    Int8: Int8Array,
    UInt8: Uint8Array,
    Int16: Int16Array,
    UInt16: Uint16Array,
    Int32: Int32Array,
    UInt32: Uint32Array,
    Int64: BigInt64Array,
    UInt64: BigUint64Array,
    Float32: Float32Array,
    Float64: Float64Array,
  };

  test.each(Object.entries(types))("%s, with its header encoded with it or apart", async (type, Type) => {
    const numbers = [1, type[0] === "U" ? 200 : -2, 3, 100];
    const values = Type.from(numbers, type.endsWith("Int64") ? BigInt : Number);
    const header = Uint32Array.of(values.byteLength);
    for (const payload of [
      base64(header, values),
      base64(header) + base64(values),
      base64(header, values).replace(/.{5}/g, "$&\n"),
    ]) {
      expect([...(await withField("", type, payload)).pointData.u.coefficients]).toEqual(numbers);
    }
  });

  const zlib = (values) => {
    const packed = deflateSync(values);
    return withField(
      'compressor="vtkZLibDataCompressor"',
      "UInt8",
      base64(Uint32Array.of(1, 4, 0, packed.length)) + base64(packed),
    );
  };

  test("a last block of size 0 is full", async () => {
    expect([...(await zlib(Uint8Array.of(5, 6, 7, 8))).pointData.u.coefficients]).toEqual([5, 6, 7, 8]);
  });

  test("a block must inflate to its stated size", async () => {
    await expect(zlib(new Uint8Array(1e7))).rejects.toThrow(
      /block 0 of the array "u" inflates past its stated 4 bytes/,
    );
    await expect(zlib(new Uint8Array(3))).rejects.toThrow(/holds 3 bytes/);
  });

  test("raw appended data may look like XML", async () => {
    const trap = "</AppendedData></VTKFile><a>_\0\r\n";
    const data = `<CellData><DataArray type="UInt8" Name="c" NumberOfComponents="${trap.length}" format="appended" offset="1"/></CellData>`;
    const appended = `<AppendedData encoding="raw">_x${String.fromCharCode(trap.length)}\0\0\0${trap}</AppendedData>$&`;
    const text = vtu(piece(square, [[9, 0, 1, 2, 3]], data)).replace("</VTKFile>", appended);
    expect([...(await read(text)).cellData.c.coefficients]).toEqual([...bytesOf(trap)]);
    await expect(read(text.slice(0, text.indexOf("<a>")))).rejects.toThrow(/cut short/);
  });
});

describe("cells", () => {
  test("Lagrange hexahedra below version 2.1 have two upright edges swapped", async () => {
    const nodes =
      "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111".split(
        " ",
      );
    const modern = nodes.map((digits) => [...digits].map(Number));
    const legacy = modern.with(18, modern[19]).with(19, modern[18]);
    for (const [points, root] of [
      [legacy, ""],
      [legacy, 'version="0.1"'],
      [legacy, 'version="2.0"'],
      [modern, 'version="2.1"'],
      [modern, 'version="10.0"'],
    ]) {
      const { grid } = await read(vtu(piece(points, [[72, ...nodes.keys()]]), root));
      expect(grid.elementGeometry(0).affine, root).toBe(true);
    }
  });

  test.each([13, 73])("wedges of type %i are read in both orientations", async (type) => {
    const points = [0, 1].flatMap((z) => [
      [0, 0, z],
      [1, 0, z],
      [0, 1, z],
    ]);
    for (const ids of [
      [0, 1, 2, 3, 4, 5],
      [0, 2, 1, 3, 5, 4],
    ]) {
      const { grid, warnings } = await read(vtu(piece(points, [[type, ...ids]])));
      expect(grid.elementGeometry(0).jacobianDeterminant([0.2, 0.2, 0.5])).toBeCloseTo(1, 12);
      expect(warnings).toEqual([]);
    }
  });

  test("poly data: each part of a split cell gets its cell data", async () => {
    const section = (name, ids) =>
      `<${name}>${array("connectivity", ids, { type: "Int64" })}${array("offsets", [ids.length], { type: "Int64" })}</${name}>`;
    const points = [
      [0, 0],
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
      [2, 2],
      [3, 1],
      [3, 2],
    ].map((x) => [...x, 0]);
    const { grid, cellData } = await read(`<VTKFile type="PolyData"><PolyData>
      <Piece NumberOfPoints="9" NumberOfVerts="1" NumberOfLines="1" NumberOfStrips="1" NumberOfPolys="1">
      <CellData>${array("c", [1, 2, 10, 100])}</CellData><Points>${array("p", points, { components: 3 })}</Points>
      ${section("Verts", [0, 1])}${section("Lines", [0, 1, 2])}${section("Strips", [4, 3, 6, 2, 8, 7])}${section("Polys", [2, 3, 4, 5, 0, 1])}
      </Piece></PolyData></VTKFile>`);
    expect([grid.size(), checkOrientation(grid).reversed.length]).toEqual([8, 0]);
    expect(integrate(grid, cellData.c)).toBeCloseTo(3 * 10 + 2 * 100, 10);
  });

  test("a concave polygon of four corners is split", async () => {
    const { grid, warnings } = await read(
      vtu(
        piece(
          [
            [0, 0],
            [2, 0],
            [0.5, 0.5],
            [0, 2],
          ],
          [[7, 0, 1, 2, 3]],
        ),
      ),
    );
    expect([grid.size(), measure(grid), warnings]).toEqual([2, expect.closeTo(1, 12), []]);
  });
});

describe("pieces and series", () => {
  const folder = scratchFolder();
  const strip = [...square, [2, 0], [2, 1]];
  const cells = [
    [9, 0, 1, 2, 3],
    [9, 1, 4, 5, 2],
  ];
  const ghosts = (flags) =>
    `<CellData>${array("vtkGhostType", flags, { type: "UInt8" })}${array("c", [3, 4])}</CellData>`;
  const pieces = [piece(strip, cells, ghosts([0, 1])), piece([], []), piece(strip, cells, ghosts([1, 0]))];
  const pvtu = (...sources) =>
    `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>${sources.map((s) => `<Piece Source="${s}"/>`).join("")}</PUnstructuredGrid></VTKFile>`;
  const files = {
    "sub/0.vtu": vtu(pieces[0]),
    "sub/1.vtu": vtu(pieces[1]),
    "sub/2.vtu": vtu(pieces[2]),
    "all.pvtu": pvtu("sub/0.vtu", "./sub/1.vtu", "sub\\2.vtu"),
    "self.pvtu": pvtu("self.pvtu"),
    "series.pvd":
      '<VTKFile type="Collection"><Collection><DataSet timestep="2" file="missing.vtu"/><DataSet timestep="0.5" file="all.pvtu"/></Collection></VTKFile>',
  };
  mkdirSync(join(folder, "sub"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  test.each(
    Object.entries({
      "one file": () => read(vtu(pieces.join(""))),
      "a subfolder": () => readVtk(join(folder, "all.pvtu")),
      memory: () => read(files["series.pvd"], { siblings: (name) => bytesOf(files[name]) }),
    }),
  )("pieces in %s merge, each cell once", async (_, load) => {
    const { grid, cellData } = await load();
    expect([grid.size(), grid.size(2), Object.keys(cellData), [...cellData.c.coefficients]]).toEqual([
      2,
      6,
      ["c"],
      [3, 4],
    ]);
  });

  test("steps are sorted, and opened only when read", async () => {
    const path = join(folder, "series.pvd");
    const { steps } = await readVtk(path);
    expect(steps.map(({ time }) => time)).toEqual([0.5, 2]);
    await expect(steps[1].read()).rejects.toThrow(/missing.vtu/);
    await expect(readVtkMesh(path, { step: -1 })).rejects.toThrow(/missing.vtu/);
    await expect(readVtk(path, { step: 2 })).rejects.toThrow(/from -2 to 1/);
    expect(await vtkReferences(path)).toEqual(["missing.vtu", "all.pvtu", "sub/0.vtu", "sub/1.vtu", "sub/2.vtu"]);
  });

  test("a piece counts once, however its path is spelled", async () => {
    writeFileSync(join(folder, "twice.pvtu"), pvtu(`${folder}/sub/0.vtu`, `${folder}/./sub/0.vtu`, "sub//0.vtu"));
    expect((await readVtk(join(folder, "twice.pvtu"))).grid.size()).toBe(1);
  });

  test("references are local and cannot loop", async () => {
    await expect(read(pvtu("http://localhost/a.vtu"))).rejects.toThrow(/only local files/);
    await expect(readVtk(join(folder, "self.pvtu"))).rejects.toThrow(/cannot hold/);
  });
});

describe("what other programs add", () => {
  const single = (name, value) => array(name, [value]).replace("format", 'NumberOfTuples="1" format');

  test.each(["TimeValue", "TIME"])("%s is the time, and other field data get a warning", async (name) => {
    const fieldData = `<FieldData>${single(name, 2.5)}${single("Re", 100)}</FieldData>`;
    const { steps, grid, warnings } = await read(vtu(fieldData + piece(square, [[9, 0, 1, 2, 3]])));
    expect(steps.map(({ time }) => time)).toEqual([2.5]);
    expect((await steps[0].read()).grid).toBe(grid);
    expect(warnings).toEqual([expect.stringMatching(/left out: "Re"/)]);
  });

  test("bodies that each count their GlobalIds from 0 stay apart", async () => {
    const ids = `<PointData GlobalIds="id">${array("id", [0, 1, 2, 3])}</PointData>`;
    const body = (shift) =>
      piece(
        square.map(([x, y]) => [x + shift, y]),
        [[9, 0, 1, 2, 3]],
        ids,
      );
    const { referenceGrid } = await read(vtu(body(0) + body(5)));
    expect([referenceGrid.size(2), Math.max(...referenceGrid.points)]).toEqual([8, 6]);
  });

  test("point ids that a filter left behind are not trusted", async () => {
    const ids = array("curved:pointIds", [0, 1, 2, 0, 2, 3]).replace("format", 'NumberOfTuples="6" format');
    const points = [0, 1, 2, 2, 3, 0].map((p) => square[p]);
    const { referenceGrid } = await read(
      vtu(
        `<FieldData>${ids}</FieldData>${piece(points, [
          [5, 0, 1, 2],
          [5, 3, 4, 5],
        ])}`,
      ),
    );
    expect([referenceGrid.size(2), measure(referenceGrid)]).toEqual([4, expect.closeTo(1, 14)]);
    expect(checkOrientation(referenceGrid).reversed).toHaveLength(0);
  });

  test("a later release's file gets a warning", async () => {
    const { warnings } = await read(vtu(piece(square, [[9, 0, 1, 2, 3]]), 'CurvedFormat="2"'));
    expect(warnings).toEqual([expect.stringMatching(/later release/)]);
  });
});

test("content that a reader might pass over is refused", async () => {
  const cells = [[9, 0, 1, 2, 3]];
  await expect(read(vtu(piece(square, cells, "<Points></Points>")))).rejects.toThrow(/Points/);
  await expect(read(vtu(piece(square, cells)).repeat(2))).rejects.toThrow(/several files in one/);
});

test.each([1e-200, 1e-9, 1e200])("cells of size %s that repeat their points are welded", async (size) => {
  const points = [0, 1, 2, 0, 2, 3].map((p) => square[p].map((x) => size * x));
  expect(
    (
      await read(
        vtu(
          piece(points, [
            [5, 0, 1, 2],
            [5, 3, 4, 5],
          ]),
        ),
      )
    ).grid.size(2),
  ).toBe(4);
});
