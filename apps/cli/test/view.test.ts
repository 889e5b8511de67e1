import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { bin, useCommand, workplace } from "./command.js";

useCommand();

const launchOf = (page) => JSON.parse(/id="launch">(.*?)<\/script>/.exec(page)[1]);

test("--html writes one page that holds the file", async () => {
  const { ok, path } = workplace();
  expect((await ok("view sphere.msh --html new/sphere.html --field validity")).stdout).toBe("");
  const { files, field } = launchOf(readFileSync(path("new/sphere.html"), "utf8"));
  expect([files.length, field]).toEqual([1, "Validity"]);
  expect(gunzipSync(Buffer.from(files[0].content.split(",")[1], "base64"))).toEqual(readFileSync(path("sphere.msh")));
});

test("bad input gets one line and status 2, and changes no file", async () => {
  const { run, path } = workplace();
  const mesh = readFileSync(path("sphere.msh"), "utf8");
  writeFileSync(path("cut.msh"), mesh.slice(0, 2000));
  for (const [line, message] of [
    ["view cut.msh", /cut.msh/],
    ["view sphere.msh --field u --html a.html", /no field "u"/],
    ["view genus2.vtu --html sphere.msh", /sphere.msh is a mesh/],
  ]) {
    const { status, stderr } = await run(line);
    expect([status, stderr.trim().split("\n")]).toEqual([2, [expect.stringMatching(message)]]);
  }
  expect([existsSync(path("a.html")), readFileSync(path("sphere.msh"), "utf8")]).toEqual([false, mesh]);
});

test("without --html it prints an address, and serves the file until Ctrl-C", async () => {
  const { cwd, path } = workplace();
  const child = spawn(process.execPath, [bin, "view", "sphere.msh"], { cwd });
  onTestFinished(() => void child.kill());
  const url = String((await once(child.stdout, "data"))[0]).trim();
  const { files } = launchOf(await (await fetch(url)).text());
  expect(await (await fetch(new URL(files[0].content, url))).text()).toBe(readFileSync(path("sphere.msh"), "utf8"));
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(process.platform === "win32" ? null : 0);
});
