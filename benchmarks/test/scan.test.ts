import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure } from "@curved/grid";
import { readVtk } from "@curved/io-vtk";
import { expect, test } from "vitest";
import { runScan } from "../src/scan/command.js";

test("curving brings the coarse bunny closer to the fine one", async () => {
  const { json, files } = await runScan({ orders: [1, 2, 3, 4] });
  expect(files).toEqual([]);
  expect(json.elements).toBeLessThan(json.scanElements / 2);
  const [flat, quadratic, cubic, quartic] = json.orders;
  expect(quadratic.rmsDistance).toBeLessThan(flat.rmsDistance / 2);
  expect(cubic.rmsDistance).toBeLessThan(quadratic.rmsDistance);
  expect(quartic.rmsDistance).toBeLessThan(0.9 * cubic.rmsDistance);
  expect(Math.abs(cubic.area / json.scanArea - 1)).toBeLessThan(0.02);
  expect(json.orders.map((row) => row.status)).toEqual(["valid", "valid", "valid", "valid"]);
}, 180_000);

test("a scan from a file is curved and written", async () => {
  const out = await mkdtemp(join(tmpdir(), "curved-scan-"));
  try {
    const surface = join(out, "corner.obj");
    await writeFile(surface, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    const { files, json } = await runScan({ surface, size: 0.4, orders: [2], out });
    expect(files.map(({ name }) => name)).toEqual(["scan-fine.vtu", "scan-order2.vtu"]);
    expect(json.orders[0].maxDistance).toBeLessThan(1e-12);
    expect(measure((await readVtk(join(out, "scan-order2.vtu"))).grid)).toBeCloseTo(1.5 + Math.sqrt(3) / 2, 10);
  } finally {
    await rm(out, { recursive: true });
  }
});
