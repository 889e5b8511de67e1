import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { collectOutput, openSource, writeOutput } from "../src/index.js";

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "curved-bytes-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function bundle(contents, platform) {
  const stdin = { contents, resolveDir: fileURLToPath(new URL("../src", import.meta.url)) };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    format: "esm",
    platform,
    conditions: ["@curved/source"],
  });
  return outputFiles[0].text;
}

const posix = test.skipIf(process.platform === "win32");

test("every kind of source gives the same bytes", async () => {
  const path = join(scratch(), "a b#.txt");
  writeFileSync(path, "\ufeff\n\nOFF\n");
  const bytes = new Uint8Array(readFileSync(path));
  for (const source of [path, pathToFileURL(path), pathToFileURL(path).href, bytes, bytes.buffer, new Blob([bytes])]) {
    const file = await openSource(source, { name: "a" });
    expect([Buffer.from(file.bytes).toString(), file.format(), file.error("x", 0).message]).toEqual([
      "OFF\n",
      "off",
      "a, line 3: x",
    ]);
  }
  await expect(openSource(`${path}.none`)).rejects.toMatchObject({
    code: "FILE_ACCESS",
    message: expect.stringMatching(/no such file/),
  });
  await expect(openSource(tmpdir())).rejects.toThrow(/folder/);
  await expect(openSource("OFF\n3 1 0")).rejects.toThrow(/not a path/);
});

test.each([
  ["", /empty/],
  ["version https://git-lfs.github.com/spec/v1\n", /Git LFS/],
  ["// a\nlc = 1;\nPoint(1) = {0, 0, 0};", /\.geo script/],
  ['(0 "Fluent")\n(2 3)', /Fluent/],
  ["# vtk DataFile Version 3.0\n", /legacy VTK/],
  [gzipSync("$MeshFormat"), /gzip/],
  ["x,y,z\n1,2,3\n", /no format/],
])("foreign file %# is named for what it is", async (content, message) => {
  const file = await openSource(Buffer.from(content));
  expect(() => file.format()).toThrow(message);
});

test("siblings come from the caller, and are local", async () => {
  const file = await openSource(Buffer.from("a"), {
    siblings: (path) => (path.startsWith("sub/") ? Buffer.from(path) : undefined),
  });
  expect((await (await file.sibling("sub\\b.pvtu")).sibling("./c.vtu")).name).toBe("sub/c.vtu");
  await expect(file.sibling("d.vtu")).rejects.toThrow(/not supplied/);
  await expect(file.sibling("http://127.0.0.1/a.vtu")).rejects.toThrow(/only local/);
});

test("a file and memory get the same output", async () => {
  const produce = async (sink) => {
    await sink.write("é....");
    await sink.write(new Uint8Array(300_000).fill(97));
    await sink.patch(2, "size");
    await sink.write(`${sink.position}`);
  };
  const path = join(scratch(), "new/folder/a.txt");
  await writeOutput(path, produce);
  for (const bytes of [readFileSync(path), await collectOutput(produce)]) {
    expect(Buffer.from(bytes).toString()).toBe(`ésize${"a".repeat(300_000)}300006`);
  }
});

posix("a file is replaced only by a whole one, through links and with its permissions", async () => {
  const folder = scratch();
  const [path, link] = [join(folder, "a"), join(folder, "link")];
  writeFileSync(path, "old");
  chmodSync(path, 0o640);
  symlinkSync("a", link);
  const listeners = process.listenerCount("SIGINT");
  await expect(writeOutput(link, () => Promise.reject(new Error("stop")))).rejects.toThrow("stop");
  expect([readFileSync(path, "utf8"), ...readdirSync(folder)]).toEqual(["old", "a", "link"]);
  await writeOutput(link, (sink) => sink.write("new"));
  expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
    "new",
    0o640,
    true,
  ]);
  expect(process.listenerCount("SIGINT")).toBe(listeners);
});

posix.each([
  ["has no handler", "", [null, "SIGINT"], []],
  ["exits", 'process.once("SIGINT", () => process.exit(7));', [7, null], []],
  ["goes on", 'process.once("SIGINT", () => resume());', [0, null], ["a"]],
])("Ctrl-C leaves no temporary file in a program that %s", async (_, handler, ending, files) => {
  const folder = scratch();
  const program = `import { writeOutput } from "./index.ts"; let resume; const timer = setInterval(() => {}, 1000); ${handler}
    await writeOutput("a", () => new Promise((resolve) => { resume = resolve; console.log("open"); })); clearInterval(timer);`;
  const child = spawn(process.execPath, ["--input-type=module"], { cwd: folder });
  child.stdin.end(await bundle(program, "node"));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual(ending);
  expect(readdirSync(folder)).toEqual(files);
});

test("a browser's bundle needs nothing of Node", async () => {
  expect(await bundle('export * from "./index.ts";', "browser")).not.toMatch(/node:|process\./);
});
