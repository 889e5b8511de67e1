import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bin, useCommand, workplace } from "./command.js";

useCommand();

test.concurrent("every command line of the manual works", async () => {
  const { ok } = workplace();
  const page = readFileSync(new URL("../../../docs/commands.md", import.meta.url), "utf8");
  const lines = Array.from(page.matchAll(/^curved (.*)$/gm), ([, line]) => line);
  expect(lines.length).toBeGreaterThan(10);
  // A line waits only for the earlier line that first names, and so makes, one of its files.
  const made = new Map<string, Promise<unknown>>(["sphere.msh", "genus2.vtu"].map((name) => [name, Promise.resolve()]));
  const runs = lines.map((line) => {
    const names = line.match(/\S+\.[a-z]{3,4}\b/g) ?? [];
    const run = Promise.all(names.map((name) => made.get(name))).then(() => ok(line));
    for (const name of names) if (!made.has(name)) made.set(name, run);
    return run;
  });
  for (const { stdout } of await Promise.all(runs)) expect(stdout).not.toMatch(/NaN|undefined/);
});

test.concurrent.each([
  ["curve sphere.msh old.vtu --order 2 --sphere 1 --refin 1", /Did you mean --refine/],
  ["curve sphere.msh old.vtu --order 2", /one of --sphere/],
  ["curve sphere.msh old.vtu --order 2 --sphere 1 --torus 2,1", /only one of/],
  ["curve sphere.msh old.vtu --order 2 --sphere 1 --refine 12", /limit is 50000000/],
  ["curve sphere.msh old.vtu --order 99 --sphere 1", /from 1 to 20/],
  ["curve sphere.msh old.vtu --order 2 --sphere 1 --center 0,0,1", /\(0, 0, 1\) has no single projection/],
  ["curve sphere.msh old.vtu --order 2 --level-set x^2+y^2-1", /\(0, 0, -?1\)/],
  ["curve sphere.msh old.vtu --order 2 --level-set x+sinn(y)", /position 3/],
  ["convert sphere.msh new.stl", /\.vtu, \.pvtu, \.pvd, \.inp or \.msh/],
  ["convert sphere.msh new.vtu --msh-version 2.2", /--msh-version needs a \.msh file/],
  ["convert sphere.msh new.msh --encoding zlib", /ascii or binary/],
  ["convert old.vtu old.vtu", /old\.vtu is in no format/],
  ["check missing.msh", /missing\.msh: no such file/],
  ["mesh old.vtu --order 2 --size 0.3 --level-set x^2+1 --box -1,1,-1,1,-1,1", /no zero in the box/],
  ["mesh old.vtu --order 2 --size 1e-5 --level-set x --box -1,1,-1,1,-1,1", /--max-elements/],
])("%s gives one line, the status 2, and no file", async (line, message) => {
  const { run, path, cwd } = workplace();
  writeFileSync(path("old.vtu"), "old");
  const { status, stdout, stderr } = await run(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^curved: .*\n$/);
  expect(stderr).toMatch(message);
  expect(readdirSync(cwd).sort()).toEqual(["genus2.vtu", "old.vtu", "sphere.msh"]);
  expect(readFileSync(path("old.vtu"), "utf8")).toBe("old");
});

// Windows ends a process without letting it clean up, unless the signal comes from its console.
test.skipIf(process.platform === "win32").each(["old.vtu", "old.pvd"])(
  "Ctrl-C while writing leaves %s as it was",
  async (name) => {
    const { path, cwd } = workplace();
    writeFileSync(path(name), "old");
    const watcher = watch(cwd);
    const child = spawn(
      process.execPath,
      [bin, "convert", "genus2.vtu", name, "--refine", "3", "--encoding", "ascii"],
      { cwd },
    );
    watcher.on("change", (_, file) => `${file}`.startsWith(".curved-") && !child.killed && child.kill("SIGINT"));
    const [status, signal] = await once(child, "exit");
    watcher.close();
    expect([130, "SIGINT"]).toContain(status ?? signal);
    expect(readdirSync(cwd).sort()).toEqual(["genus2.vtu", name, "sphere.msh"]);
    expect(readFileSync(path(name), "utf8")).toBe("old");
  },
);
