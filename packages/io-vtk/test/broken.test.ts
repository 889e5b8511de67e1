import { deflateSync } from "node:zlib";
import { CurvedError } from "@curved/geometry";
import { readVtk } from "@curved/io-vtk";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as browser from "../src/platform.browser.js";
import * as node from "../src/platform.node.js";
import { array, bytesOf, fixture, piece, square, vtu } from "./helpers.js";

const good = vtu(piece(square, [[9, 0, 1, 2, 3]]));
const huge = fixture("zlib.vtu")
  .toString("latin1")
  .replace(/NumberOfPoints="\d+"/, 'NumberOfPoints="100000000"');

test.each([
  [good.replace('Points="4"', 'Points="4000000000"'), /line 2: 12000000000 numbers of the array "Points" cannot fit/],
  [good.replace('Points="4"', 'Points="-4"'), /NumberOfPoints is "-4"/],
  [good.replace(">0 1 2 3<", ">0 1 2 4<"), /line 3: entry 3 of the array "connectivity" is 4, but there are 4 points/],
  [good.replace(">0 1 2 3<", ">0 1 2<"), /one of the 4 numbers of the array "connectivity"/],
  [good.replace(">0 0 0", ">0 nan 0"), /point 0 has the coordinate NaN/],
  [good.replace(">0 0 0", ">0 0,5 0"), /found "0,5"/],
  [good.replace(">9<", ">42<"), /cell 0 has VTK cell type 42 \(polyhedron\)/],
  [good.replace(">9<", ">5<"), /cannot have 4 points/],
  [good.replace("</Cells>", "</Cell>"), /line 4: the XML is broken/],
  [good.replaceAll("UnstructuredGrid", "ImageData"), /"ImageData" is not supported/],
  [`<!DOCTYPE a [<!ENTITY b "c">]>${good}`, /DOCTYPE/],
  [vtu("<a>".repeat(100)), /64 levels/],
  [vtu(piece([], [])), /no cells/],
  ["# vtk DataFile Version 3.0\n", /expected ASCII or BINARY/],
  [
    vtu(
      piece(
        square,
        [[2, ...Array(9999).fill(0)]],
        `<CellData>${array("c", Array(9999).fill(0), { components: 9999 })}</CellData>`,
      ),
    ),
    /unpacks to more than/,
  ],
  [huge, /unpacks to more than/],
])("refusal %# names the file and the cause", async (text, message) => {
  const error = await readVtk(Buffer.from(text, "latin1"), { name: "a.vtu" }).catch((e) => e);
  expect(error).toBeInstanceOf(CurvedError);
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(/^a\.vtu/);
});

const files = [
  "ascii",
  "base64",
  "base64-zlib",
  "appended-base64",
  "appended-base64-lz4",
  "raw-big-endian",
  "zlib",
  "lzma-big-endian",
];

test.each(files)("%s cut short is never a success", async (name) => {
  const bytes = fixture(`${name}.vtu`);
  const last = bytes.lastIndexOf(">");
  const cuts = [...fc.sample(fc.nat(last), { seed: 1, numRuns: 60 }), last, last - 9, last - 12];
  for (const cut of cuts) await expect(readVtk(bytes.subarray(0, cut))).rejects.toBeInstanceOf(CurvedError);
});

test.each(files)("%s mutated gives a grid or a CurvedError", async (name) => {
  const bytes = fixture(`${name}.vtu`);
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 2 }),
    fc.constantFrom("9", "99999999", "-", "<", ">", '"', "/", " ", "=").map(bytesOf),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(bytes.length)), insertion, fc.boolean());
  const check = async (edits) => {
    const mutated = edits.reduce(
      (old, [at, put, overwrites]) =>
        Buffer.concat([old.subarray(0, at), put, old.subarray(at + (overwrites ? put.length || 1 : 0))]),
      bytes,
    );
    const outcome = await readVtk(mutated).catch((error) => error);
    if (!(outcome instanceof CurvedError)) expect(outcome).toHaveProperty("grid");
  };
  await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), check), { seed: 2, numRuns: 100 });
});

test.each(Object.entries({ node, browser }))("zlib in %s checks its blocks", async (_, { inflate, deflate }) => {
  const data = Uint8Array.from({ length: 600_000 }, (_, i) => (i * i) >> 9);
  const [packed, out] = [deflateSync(data), new Uint8Array(data.length)];
  await expect(inflate(packed.subarray(0, -2), out)).rejects.toThrow();
  await expect(
    inflate(packed.subarray(0, 0), out).then((n) => n || Promise.reject(new Error("empty"))),
  ).rejects.toThrow();
  await expect(inflate(packed.with(-1, packed.at(-1) ^ 1), out)).rejects.toThrow();
  expect(await inflate(packed, out.subarray(1))).toBe(Infinity);
  for (const block of [Buffer.concat([packed, Buffer.alloc(3)]), packed, await deflate(data)]) {
    expect(await inflate(block, out.fill(0))).toBe(data.length);
    expect(Buffer.compare(out, data)).toBe(0);
  }
});
