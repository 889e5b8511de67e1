import { measure } from "@curved/grid";
import { encodeAbaqus, readAbaqus, readAbaqusMesh } from "@curved/io-abaqus";
import { describe, expect, test } from "vitest";
import { bytesOf, groupsOf, textOf } from "../../io/test/helpers.js";

const read = (text, options?) => readAbaqus(bytesOf(text), { name: "a.inp", ...options });
const groupsIn = async (text) => groupsOf(await readAbaqusMesh(bytesOf(text)));
const nodes = (list) =>
  `*NODE\n${list
    .split(" ")
    .map((x, i) => `${i + 1},${x}\n`)
    .join("")}`;
const brick = `${nodes("0,0,0 1,0,0 1,2,0 0,2,0 0,0,3 1,0,3 1,2,3 0,2,3")}*ELEMENT,TYPE=C3D8,ELSET=E\n1,1,2,3,4,5,6,7,8\n`;
const quadratic = `${nodes("0,0 2,0 2,2 0,2 1,0 2,1 1,2 0,1 4,0 4,2")}*ELEMENT,TYPE=CPE8R\n1,1,2,3,4,5,6,7,8\n`;

describe("sets and surfaces", () => {
  test("a set takes another as it stands at that line, or whole if it comes later", async () => {
    const sets = "*NSET,NSET=C\nA\n*NSET,NSET=A\n1,2\n*NSET,NSET=B\nA,3\n*NSET,NSET=A\nA,7,8\n*NSET,NSET=N,ELSET=T\n";
    const beam = (number, ends) => `*ELEMENT,TYPE=T3D2,ELSET=T\n${number},${ends}\n`;
    expect((await groupsIn(brick + beam(2, "1,7") + sets + beam(3, "2,8"))).slice(2)).toEqual([
      ["C", 0, 4],
      ["A", 0, 4],
      ["B", 0, 3],
      ["N", 0, 2],
    ]);
  });

  test("surfaces are combined, and those that list no faces are named", async () => {
    const combined = ["UNION", "INTERSECTION", "DIFFERENCE"].map((how) => `*SURFACE,NAME=${how},COMBINE=${how}\na,B\n`);
    const { grid, warnings } = await read(`${brick}*SURFACE,NAME=a\n1,S1\n1,S4\n*SURFACE,NAME=b\n1,S4\n1,S3
${combined.join("")}*SURFACE,NAME=rigid,TYPE=SEGMENTS\nSTART,0,0\n*SURFACE,NAME=both,COMBINE=UNION\na,rigid\n`);
    expect(["UNION", "INTERSECTION", "DIFFERENCE"].map((name) => measure(grid.subGrid(name)))).toEqual(
      [2 + 6 + 3, 6, 2].map((area) => expect.closeTo(area, 12)),
    );
    expect(warnings).toEqual([expect.stringMatching(/left out: "rigid", "both"$/)]);
    await expect(read(`${brick}*SURFACE,NAME=a,COMBINE=UNION\na\n`)).rejects.toThrow(/combined from itself/);
    await expect(read(`${brick}*SURFACE,NAME=a,COMBINE=UNION\nb\n`)).rejects.toThrow(/no surface "b"/);
  });

  test("a member may have its assembly's name, or a decimal point", async () => {
    const text = `*PART,NAME=P\n${brick}*END PART\n*ASSEMBLY,NAME=A\n*INSTANCE,NAME=P-1,PART=P\n*END INSTANCE
*NSET,NSET=dots,INSTANCE=P-1\n1.0,2.\n*END ASSEMBLY\n*NSET,NSET=long\na.P-1.5,A.dots\n`;
    expect((await groupsIn(text)).slice(1)).toEqual([
      ["dots", 0, 2],
      ["long", 0, 3],
    ]);
  });
});

test("an exponent needs no letter", async () => {
  expect(measure((await read(brick.replaceAll(",3\n", ",0.3+1\n").replace("2,1,0", "2,10.-1,0"))).grid)).toBeCloseTo(
    6,
    12,
  );
});

test("refusals say what to do", async () => {
  await expect(read(brick.replace("4,5,6", "4\n5,6"))).rejects.toThrow(/end this one with a comma/);
  await expect(read(brick.replace("C3D8", "C3D6"))).rejects.toThrow(/SecondOrderIncomplete/);
  const text = `${brick}*INCLUDE,INPUT=steel\n`;
  await expect(read(text)).rejects.toThrow(/an empty file/);
  expect((await read(text, { siblings: () => new Uint8Array(0) })).grid.size()).toBe(1);
});

describe("the deck that is handed back", () => {
  test("a surface stays on its side of a shell that is turned over", async () => {
    const shells = `${nodes("0,0 1,0 1,1 0,1 2,0 2,1 3,0 3,1")}*ELEMENT,TYPE=S4R\n1,1,2,3,4\n2,2,5,6,3\n3,5,6,8,7\n`;
    for (const [up, down] of [
      ["SPOS", "SNEG"],
      ["S2", "S1"],
    ]) {
      const { grid } = await read(`${shells}*SURFACE,NAME=up\n1,${up}\n2,${up}\n3,${down}\n`, { orient: true });
      expect(textOf(await encodeAbaqus(grid))).toContain(`TYPE=ELEMENT\n1, ${up}\n2, ${up}\n3, ${up}\n`);
      expect(textOf(await encodeAbaqus(grid.refined())).match(new RegExp(`, ${up}\n`, "g"))).toHaveLength(12);
    }
  });

  test("a node set that loses nodes is named", async () => {
    const { grid } = await read(`${quadratic}*NSET,NSET=mid\n5\n*NSET,NSET=corners\n1,2\n`);
    expect((await encodeAbaqus(grid, { order: 1 })).warnings).toContainEqual(expect.stringMatching(/lose .*: "mid"$/));
    expect((await encodeAbaqus(grid)).warnings).toEqual([]);
  });

  test("two corners without the node between them are no edge", async () => {
    const { grid } = await read(`${quadratic}*NSET,NSET=ends\n1,2\n*NSET,NSET=edge\n1,5,2\n*NSET,NSET=four\n1,2,3,4\n`);
    expect(await groupsIn(textOf(await encodeAbaqus(grid.refined())))).toEqual([
      ["ends", 0, 2],
      ["edge", 0, 5],
      ["four", 0, 4],
    ]);
  });

  test("an unsorted set keeps its order", async () => {
    const { grid } = await read(`${brick}*NSET,NSET=u,UNSORTED\n3,1,2\n`);
    expect(textOf(await encodeAbaqus(grid))).toContain("NSET=u, UNSORTED\n3, 1, 2\n");
  });

  test("a beam keeps the node that turns its section, and a surface on its end", async () => {
    const { grid } = await read(`${nodes("0,0,0 1,0,1 0,0,7")}*ELEMENT,TYPE=B31\n1,1,2,3\n*SURFACE,NAME=end\n1,END2\n`);
    expect(textOf(await encodeAbaqus(grid))).toMatch(/\n3, 0, 0, 7\n.*B31\n1, 1, 2, 3\n.*TYPE=ELEMENT\n1, END2\n/s);
    expect(textOf(await encodeAbaqus(grid, { order: 2 }))).toContain("B32\n1, 1, 4, 2, 3\n");
    expect(textOf(await encodeAbaqus(grid.refined()))).toMatch(/B31\n1, 1, 4, 3\n2, 4, 2, 3\n.*\n2, END2\n/s);
  });

  test("linear elements beside quadratic ones are raised with a warning", async () => {
    const { grid } = await read(`${quadratic}*ELEMENT,TYPE=CPE4R\n2,2,9,10,3\n`);
    expect((await encodeAbaqus(grid)).warnings).toEqual([expect.stringMatching(/all are written as quadratic/)]);
  });

  test("plane elements on a solid's faces become a surface", async () => {
    const written = await encodeAbaqus((await read(`${brick}*ELEMENT,TYPE=CPS4,ELSET=top\n2,5,6,7,8\n`)).grid);
    expect(textOf(written)).toContain("NAME=top, TYPE=ELEMENT\n1, S2\n");
    expect([/CPS/.test(textOf(written)), written.warnings]).toEqual([false, [expect.stringMatching(/as surfaces/)]]);
  });
});
