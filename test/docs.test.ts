import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { packages, root } from "../scripts/workspace.mjs";

const run = promisify(execFile);
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...packages.map(({ folder }) => `${folder}/README.md`),
];
const read = (page) => readFileSync(join(root, page), "utf8");
const blocks = pages.flatMap((page) =>
  Array.from(read(page).matchAll(/^```(?:ts|typescript)\n(.*?)^```/gms), ([, code], i) => ({
    name: `${page.replace(/\W/g, "-")}-${i + 1}`,
    code,
  })),
);

// Inside the workspace, so that the blocks import the built packages as a user's program does.
const folder = join(root, "examples", "out", "docs");

beforeAll(async () => {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const { name, code } of blocks) writeFileSync(join(folder, `${name}.ts`), code);
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2023", types: ["node"], skipLibCheck: true };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const compiled = await run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", folder]).catch(
    (error) => error,
  );
  expect(compiled.stdout).toBe("");
});

test.concurrent.each(blocks)("the code of $name runs", async ({ name }) => {
  const cwd = join(folder, name);
  cpSync(join(root, "benchmarks", "data"), cwd, { recursive: true });
  const { stdout } = await run(process.execPath, [join(folder, `${name}.js`)], { cwd });
  expect(stdout).not.toMatch(/NaN/);
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = Array.from(
    read(page)
      .replace(/^```.*?^```/gms, "")
      .replace(/`[^`]*`/g, "")
      .matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g),
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
