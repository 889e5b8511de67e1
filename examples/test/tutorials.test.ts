import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { integrate, structuredGrid } from "@curved/grid";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/workspace.mjs";

/** Runs a built tutorial. Returns the number that ends each line, by the text before it. */
async function run(name) {
  const cwd = mkdtempSync(join(tmpdir(), "curved-tutorial-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(join(root, "benchmarks/data"), join(cwd, "benchmarks/data"), { recursive: true });
  const env = { ...process.env, FORCE_COLOR: "0" };
  const { stdout } = await promisify(execFile)(process.execPath, [join(root, "examples/dist", `${name}.js`)], {
    cwd,
    env,
  });
  expect(readdirSync(join(cwd, "out"))).not.toEqual([]);
  return Object.fromEntries(
    Array.from(stdout.matchAll(/^(.*) (\S+)$/gm), ([, label, value]) => [label, Number(value)]),
  );
}

test("curve and integrate", async () => {
  const printed = await run("curve-and-integrate");
  expect(printed.area).toBeCloseTo(4 * Math.PI, 4);
  expect(printed["order of convergence"]).toBeGreaterThan(3.9);
});

test("a surface PDE", async () => {
  expect((await run("surface-pde"))["order of convergence"]).toBeGreaterThan(2.9);
});

test("move a surface", async () => {
  expect((await run("move-a-surface")).radius).toBeCloseTo(Math.sqrt(0.6), 2);
});

test("curve a boundary", async () => {
  const printed = await run("curve-a-boundary");
  const volume = integrate(structuredGrid({ cells: [2, 2] }), ([x, y]) => Math.sqrt(4 - x * x - y * y), { degree: 20 });
  expect(printed["curved volume"]).toBeCloseTo(volume, 6);
  expect(printed["straight cells"]).toBeGreaterThanOrEqual(2 * 9 * 6);
  expect(printed["valid, with the worst scaled Jacobian"]).toBeGreaterThan(0);
});

test("an own grid function", async () => {
  const printed = await run("own-grid-function");
  expect(Math.abs(printed["rounded area"] - 4 * Math.PI)).toBeLessThan((4 * Math.PI - printed["flat area"]) / 5);
});

test("the modes of a scan", async () => {
  const printed = await run("modes-of-a-scan");
  expect(printed["eigenvalue 0"]).toBeCloseTo(0, 9);
  // Hersch: no surface of genus 0 has a higher first tone for its area than the sphere.
  expect(printed["eigenvalue 1"] * printed.area).toBeLessThan(8 * Math.PI);
  expect(printed["eigenvalue 1"]).toBeGreaterThan(1e-3);
  expect(Math.abs(printed["last eigenvalue over Weyl's"] - 1)).toBeLessThan(0.1);
});

test("surface Stokes flow", async () => {
  const printed = await run("surface-stokes");
  expect(printed["order of the velocity"]).toBeGreaterThan(2.9);
  expect(printed["order of the pressure"]).toBeGreaterThan(1.9);
});

test("interior penalty", async () => {
  expect((await run("interior-penalty"))["order of convergence"]).toBeGreaterThan(2.9);
});

test("a minimal surface", async () => {
  const printed = await run("minimal-surface");
  const square = structuredGrid({ origin: [-1.3, -1.3], size: [2.6, 2.6], cells: [24, 24] });
  expect(printed.area).toBeCloseTo(
    integrate(square, ([x, y]) => Math.hypot(1, Math.tan(x), Math.tan(y)), { degree: 12 }),
    4,
  );
  expect(printed.steps).toBeLessThan(10);
});

test("adaptive refinement", async () => {
  expect((await run("adaptive-refinement"))["power of N"]).toBeLessThan(-0.93);
});
