import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BoundaryGridFunction, SphereProjection } from "@curved/functions";
import { CurvedGrid, certifyGrid, measure } from "@curved/grid";
import { readGmsh, writeGmsh } from "@curved/io-gmsh4";
import { afterAll, describe, expect, it } from "vitest";
import { runPythonPeer } from "../benchmarks/src/speed/peer.js";
import { randomlyBent } from "../benchmarks/src/speed/validity.js";
import { box, SHAPES } from "../packages/functions/test/boundary-grids.js";

const folder = mkdtempSync(join(tmpdir(), "curved-validity-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function meshed(shape) {
  const path = join(folder, `${shape}.msh`);
  const script = fileURLToPath(new URL("validity-meshes.py", import.meta.url));
  execFileSync("/usr/bin/python3", [script, shape, path]);
  return (await readGmsh(path)).referenceGrid;
}

async function pluginRatios(grids) {
  const paths = grids.map((_, i) => join(folder, `bent-${i}.msh`));
  for (const [i, grid] of grids.entries()) await writeGmsh(paths[i], grid);
  return runPythonPeer("time-quality.py", ...paths).map(({ ratios }) => ratios);
}

describe("beside Gmsh's AnalyseMeshQuality plugin", () => {
  // The plugin of Gmsh 4.8 gives 0 for every bent pyramid, and fails on cubic prisms.
  it.each(SHAPES.filter((type) => type !== "pyramid"))(
    "each randomly bent %s gets the same verdict and quality",
    async (type) => {
      const n = SHAPES.indexOf(type) < 2 ? 16 : 4;
      const flat = box(type, n, 1 - n)
        .oriented()
        .withGroups([]);
      const noise = type === "tetrahedron" ? 0.4 : 0.55;
      const grids = (type === "prism" ? [2] : [2, 3]).map((order) => randomlyBent(flat, order, noise));
      const theirs = await pluginRatios(grids);
      let invalid = 0;
      for (const [i, grid] of grids.entries()) {
        const certificate = certifyGrid(grid);
        const { scaledJacobians } = certificate;
        expect(certificate.undecided).toEqual([]);
        expect(certificate.invalid.map(({ element }) => element)).toEqual(
          theirs[i].flatMap((r, e) => (r > 0 ? [] : [e])),
        );
        // Both bound each extreme to 1e-3 of the largest.
        for (const [e, ratio] of theirs[i].entries())
          if (ratio > -1) expect(Math.abs(scaledJacobians[e] - ratio)).toBeLessThan(3e-3);
        invalid += certificate.invalid.length;
      }
      expect(invalid).toBeGreaterThan(0);
      expect(invalid).toBeLessThan(flat.size() * grids.length);
    },
  );

  it("a randomly bent surface gets the same verdicts", async () => {
    const plane = randomlyBent(box("triangle", 16, -15).withGroups([]), 2, 0.55);
    const grid = new CurvedGrid(plane, ([x, y]) => [x, y, 0.2 * x + Math.sin(y / 4)], { order: 2 });
    const [theirs] = await pluginRatios([grid]);
    const tangled = certifyGrid(grid).invalid.map(({ element }) => element);
    expect(tangled.length).toBeGreaterThan(0);
    // Gmsh measures against the normal of the corners, and Curved against the mean one.
    for (const [e, ratio] of theirs.entries()) if (Math.abs(ratio) > 1e-2) expect(tangled.includes(e)).toBe(ratio < 0);
  });
});

describe("on meshes from Gmsh", () => {
  it("a ball of size 0.45 has its volume to 1e-5 at order 4", async () => {
    const flat = await meshed("ball");
    const grid = new CurvedGrid(flat, new BoundaryGridFunction(flat, new SphereProjection(1)), { order: 4 });
    expect(certifyGrid(grid).status).toBe("valid");
    expect(Math.abs(measure(grid, { degree: 9 }) / ((4 * Math.PI) / 3) - 1)).toBeLessThan(1e-5);
  });

  it("a capsule with a flat foot has its volume, from tangent surfaces and an untagged plane", async () => {
    const flat = await meshed("capsule");
    const sphere = new SphereProjection(1);
    const parts = [
      { group: "wall", surface: ([x, y, z]) => [...sphere.evaluate([x, y]), z] },
      { group: "dome", surface: sphere },
    ];
    const grid = new CurvedGrid(flat, new BoundaryGridFunction(flat, parts), { order: 4 });
    expect(certifyGrid(grid).status).toBe("valid");
    expect(Math.abs(measure(grid, { degree: 9 }) / ((5 * Math.PI) / 3) - 1)).toBeLessThan(1e-5);
  });

  it("a thin lens has its volume, from two spheres or from one and a plane", async () => {
    const flat = await meshed("lens");
    const [top, bottom] = [-1.8, 1.8].map((z) => new SphereProjection(2, { center: [0, 0, z] }));
    const cap = (Math.PI * 0.2 ** 2 * (3 * 2 - 0.2)) / 3;
    const volume = (grid, parts) =>
      measure(new CurvedGrid(grid, new BoundaryGridFunction(grid, parts), { order: 4 }), { degree: 9 });
    const parts = [
      { group: "top", surface: top },
      { group: "bottom", surface: bottom },
    ];
    expect(Math.abs(volume(flat, parts) / (2 * cap) - 1)).toBeLessThan(1e-5);
    expect(Math.abs(volume(await meshed("cap"), parts.slice(0, 1)) / cap - 1)).toBeLessThan(1e-5);
  });
});
