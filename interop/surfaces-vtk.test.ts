import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runImplicit } from "../benchmarks/src/implicit/command.js";
import { runPythonPeer } from "../benchmarks/src/speed/peer.js";

test("VTK finds the area and the total curvature of the genus-2 surface, refined once at order 4", async () => {
  const out = mkdtempSync(join(tmpdir(), "curved-surfaces-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  await runImplicit({ order: 4, refine: 1, out });
  const { elements, measure, fields } = runPythonPeer("measure.py", join(out, "genus2.vtu"));
  expect(elements).toBe(4 * 2004);
  expect(Math.abs(measure / 27.91601 - 1)).toBeLessThan(1e-5);
  // Gauss-Bonnet: the integral of K is 2π times the Euler characteristic.
  expect(Math.abs(fields.gaussianCurvature[0] / (-4 * Math.PI) - 1)).toBeLessThan(1e-4);
});
