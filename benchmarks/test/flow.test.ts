import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { interpolate, SphereProjection } from "@curved/functions";
import { fittedOrder, measure } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { readVtk } from "@curved/io-vtk";
import { expect, onTestFinished, test } from "vitest";
import { assetPath } from "../src/assets.js";
import { runFlow } from "../src/flow/command.js";
import { evolve } from "../src/flow/evolve.js";

test("each step takes a sphere of radius R to R / (1 + 2τ/R²)", async () => {
  const { referenceGrid } = await readGmsh(assetPath("data/sphere.msh"));
  let radius = 2;
  for (const { area } of evolve(interpolate(referenceGrid.refined(), new SphereProjection(2), { order: 2 }), 0.5, 5)) {
    expect(Math.sqrt(area / (4 * Math.PI))).toBeCloseTo(radius, 3);
    radius /= 1 + 0.2 / radius ** 2;
  }
});

test("the flow rounds and shrinks the surface, stops at its collapse, and leaves a whole series", async () => {
  const out = mkdtempSync(join(tmpdir(), "curved-flow-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  const { json, warnings } = await runFlow({ refine: 1, time: 0.4, steps: 100, out });
  const { frames, collapse } = json.perturbed;
  for (const [i, frame] of frames.slice(1).entries()) expect(frame.area).toBeLessThan(frames[i].area);
  expect(frames[0].sphericity).toBeLessThan(0.95);
  expect(frames.at(-2).sphericity).toBeGreaterThan(0.999);
  // The surface starts between the spheres of radius 0.7 and 1.3, and stays between them.
  expect(collapse.time).toBeGreaterThan(0.7 ** 2 / 4);
  expect(warnings[0]).toMatch(/collapses at t = 0\.\d+/);
  const { steps } = await readVtk(join(out, "flow.pvd"));
  expect(steps.map(({ time }) => time)).toEqual(frames.map(({ time }) => time));
  expect(measure((await steps.at(-1).read()).grid)).toBeCloseTo(frames.at(-1).area, 5);
  expect(
    fittedOrder(
      json.sphere.map((row) => row.timeStep),
      json.sphere.map((row) => Math.abs(row.radius - Math.sqrt(0.2))),
    ),
  ).toBeGreaterThan(0.9);
});
