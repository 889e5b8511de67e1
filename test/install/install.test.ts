import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { build, preview } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launch } from "../../apps/viewer/browser/support.js";
import { libraries, packages, root } from "../../scripts/workspace.mjs";

const scratch = mkdtempSync(join(tmpdir(), "curved-install-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// A user's shell has neither the workspace's commands nor the settings of the npm that runs this test.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV)/.test(name)),
);
env.PATH = process.env.PATH.split(":")
  .filter((folder) => !folder.includes("node_modules"))
  .join(":");
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function project(name, ...specifiers) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...specifiers);
  return folder;
}

function expectWorkingCommands(folder) {
  const command = (name, ...args) => run(folder, join(folder, "node_modules", ".bin", name), ...args);
  const [row] = JSON.parse(command("curved-bench", "helmholtz", "--orders", "3", "--levels", "3", "--json"));
  const expected = readFileSync(join(root, "benchmarks/data/helmholtz-expected.tsv"), "utf8").match(
    /^3\t3\t.*\t(.*)$/m,
  )[1];
  expect(Math.abs(row.error / Number(expected) - 1)).toBeLessThan(0.005);
  expect(command("curved-bench", "helmholtz", "--orders", "3", "--levels", "3", "--threads", "2")).toMatch(
    /SIMD.* 2 threads/,
  );
  expect(JSON.parse(command("curved", "info", "out/helmholtz-sphere-k3-level3.vtu", "--json")).measure).toBeCloseTo(
    4 * Math.PI,
    5,
  );
  const scan = JSON.parse(command("curved-bench", "scan", "--json"));
  expect(scan.orders.map(({ status }) => status)).toEqual(["valid", "valid", "valid", "valid"]);
  expect(Math.abs(scan.orders[2].area / scan.scanArea - 1)).toBeLessThan(0.02);
  command("curved", "view", "out/helmholtz-sphere-k3-level3.vtu", "--html", "view.html");
  expect(readFileSync(join(folder, "view.html"), "utf8")).toContain("<canvas");
  expect(command("curved", "--version").trim()).toBe(packages.find((p) => p.folder === "apps/cli").manifest.version);
}

describe("the tarballs", () => {
  const tarballs = join(scratch, "tarballs");
  const tarball = ({ name, version }) => join(tarballs, `${name.slice(1).replace("/", "-")}-${version}.tgz`);
  let folder = "";
  beforeAll(() => {
    run(root, join(root, "node_modules/.bin/pnpm"), "--filter", "@curved/*", "pack", "--pack-destination", tarballs);
    folder = project("packed", ...readdirSync(tarballs).map((name) => join(tarballs, name)));
  });

  test.each(packages.filter(({ manifest }) => !manifest.private))(
    "$manifest.name passes publint, and is whole",
    async ({ manifest }) => {
      const pkgDir = join(folder, "node_modules", manifest.name);
      expect((await publint({ pkgDir, pack: false, strict: true, level: "warning" })).messages).toEqual([]);
      const files = readdirSync(pkgDir, { recursive: true }).join("\n");
      for (const part of [/^README.md$/m, /^LICENSE$/m, /\.d\.ts$/m, /\.js\.map$/m]) expect(files).toMatch(part);
    },
  );

  test.each(libraries)("$manifest.name loads with only what it declares", ({ manifest }) => {
    const needed = new Set([manifest]);
    for (const { dependencies = {} } of needed) {
      for (const other of packages) if (other.manifest.name in dependencies) needed.add(other.manifest);
    }
    const alone = project(manifest.name.slice(8), ...Array.from(needed, tarball));
    const count = run(
      alone,
      "node",
      "-e",
      `import("${manifest.name}").then((m) => console.log(Object.keys(m).length))`,
    );
    expect(Number(count)).toBeGreaterThan(0);
  });

  test("give both commands", () => expectWorkingCommands(folder));

  test("give libraries that Vite bundles and Chromium runs", async () => {
    copyFileSync(join(root, "test/install/page.js"), join(folder, "page.js"));
    writeFileSync(
      join(folder, "index.html"),
      '<link rel="icon" href="data:,"><script type="module" src="/page.js"></script>',
    );
    const warnings = [];
    const customLogger = {
      info() {},
      warn: (text) => warnings.push(text),
      warnOnce: (text) => warnings.push(text),
      error: (text) => warnings.push(text),
    };
    await build({ root: folder, configFile: false, customLogger, build: { chunkSizeWarningLimit: 2000 } });
    expect(warnings).toEqual([]);
    const server = await preview({
      root: folder,
      configFile: false,
      logLevel: "silent",
      preview: { host: "127.0.0.1", port: 0 },
    });
    const browser = await launch();
    try {
      const page = await browser.newPage();
      await page.goto(server.resolvedUrls.local[0]);
      const { areas, scanned, error } = await page.evaluate(() => globalThis.compute());
      for (const area of areas) expect(area).toBeCloseTo(4 * Math.PI, 3);
      expect(scanned).toBe(0.5);
      expect(error).toBeLessThan(1e-3);
    } finally {
      await browser.close();
      await server.close();
    }
  });
});

test("installing from git gives both commands", { timeout: 900_000 }, () => {
  expectWorkingCommands(project("git", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`));
});
