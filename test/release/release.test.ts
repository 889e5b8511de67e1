import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { exportedNames, offeredBy, runCommand } from "../../scripts/public-surface.mjs";
import { root } from "../../scripts/workspace.mjs";
import { testPrograms } from "../programs.js";

// Each folder is what scripts/freeze-release.mjs found in a release. Never edit one: mend the code.
const fixtures = join(root, "test/release/fixtures");
const today = await exportedNames();
const missing = (released, offered) => released.filter((name) => !offered.includes(name));

describe.each(readdirSync(fixtures))("release %s", (commit) => {
  const read = (name) => readFileSync(join(fixtures, commit, name), "utf8");

  const files = readdirSync(join(fixtures, commit, "programs"));
  testPrograms(
    commit,
    files.map((file) => ({ name: file.slice(0, -3), code: read(`programs/${file}`) })),
  );

  test.each(Object.entries(JSON.parse(read("exports.json"))))("%s has all its exports", (name, released) => {
    expect(missing(released, today[name])).toEqual([]);
  });

  // In order and in one folder, since later commands read what earlier ones wrote.
  const cwd = mkdtempSync(join(tmpdir(), "curved-release-"));
  cpSync(join(root, "benchmarks/data"), cwd, { recursive: true });
  afterAll(() => rmSync(cwd, { recursive: true }));

  test.each(JSON.parse(read("commands.json")))("$line", async ({ line, status, offers }) => {
    const result = await runCommand(line, cwd);
    expect(result.status, result.stderr).toBe(status);
    expect(result.stderr).not.toMatch(/has no option/);
    expect(missing(offers, offeredBy(line, result.stdout))).toEqual([]);
  });
});
