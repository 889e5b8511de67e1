import { execFile } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { root } from "../scripts/workspace.mjs";

const run = promisify(execFile);

/** Tests that programs compile strictly, and run with no warning about an option. */
export function testPrograms(label, programs) {
  // Inside the workspace, so that they import the built packages as a user's program does.
  const folder = join(root, "examples", "out", label);

  beforeAll(async () => {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    for (const { name, code } of programs) writeFileSync(join(folder, `${name}.ts`), code);
    const compilerOptions = { strict: true, module: "NodeNext", target: "ES2023", types: ["node"], skipLibCheck: true };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    const compiled = await run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", folder]).catch(
      (error) => error,
    );
    expect(compiled.stdout).toBe("");
  });

  test.concurrent.each(programs)("the code of $name runs", async ({ name }) => {
    const cwd = join(folder, name);
    for (const place of [".", "benchmarks/data"])
      cpSync(join(root, "benchmarks/data"), join(cwd, place), { recursive: true });
    const { stdout, stderr } = await run(process.execPath, [join(folder, `${name}.js`)], { cwd });
    expect(stdout).not.toMatch(/NaN/);
    expect(stderr).not.toMatch(/has no option/);
  });
}
