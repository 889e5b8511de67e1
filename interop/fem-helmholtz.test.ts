import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runHelmholtz } from "../benchmarks/src/helmholtz/command.js";
import { runPythonPeer } from "../benchmarks/src/speed/peer.js";

const out = mkdtempSync(join(tmpdir(), "curved-"));
afterAll(() => rmSync(out, { recursive: true }));

test.each([1, 2, 3])("VTK finds the cells of order %i on the sphere, with the solution on them", async (order) => {
  const { files } = await runHelmholtz({ orders: [order], levels: [1, 2], out });
  const [coarse, fine] = files.map(({ name }) => runPythonPeer("measure.py", join(out, name), "--sphere", "1"));
  expect(Math.log2(coarse.sphereDistance / fine.sphereDistance)).toBeGreaterThan(order + 0.6);
  // A field n × ∇ψ has the integral 0 over a closed surface.
  expect(Math.hypot(...fine.fields.u)).toBeLessThan(1e-3);
});
