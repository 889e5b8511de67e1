import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, describe, expect, it } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "curved-curving-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function json(program, script, ...args) {
  const { stdout } = await promisify(execFile)(program, [fileURLToPath(new URL(script, import.meta.url)), ...args]);
  return JSON.parse(stdout);
}
const gmsh = (...args) => json("/usr/bin/python3", "curving-peer.py", ...args);
const curved = (...args) => json(process.execPath, "../apps/cli/bin/curved.js", ...args.map(String), "--json");

/** How far Gmsh's own nodes are from the true wall: it knows the aerofoils only as splines. */
const SPLINES = 2e-5;

/** How exact the curves are in which the model's faces meet. */
const INTERSECTIONS = 1e-6;

// The orders at which each mesh is curved, and those at which Gmsh's tangled mesh is optimised.
describe.concurrent.each([
  ["cylinder-quads", [4], [3]],
  ["cylinder-triangles", [3], [4]],
  ["aerofoil", [2, 4], [3]],
  ["flap", [3], [4]],
  ["sphere-prisms", [2, 3, 4], [3, 4]],
  ["pipe-hexahedra", [2, 4], [3]],
  ["pipe-tetrahedra", [3], [2]],
  ["prisms-tetrahedra", [3], [2]],
  ["hexahedra-pyramids", [3], [2]],
  ["sphere-box", [2, 4], [3, 4]],
  ["inclusion", [3], [2]],
  ["sector", [3], [2]],
  ["can", [3], []],
  ["can-formula", [4], []],
  ["tee", [4], [3]],
  ["tee-formula", [3], []],
  ["bracket", [2, 3], [4]],
  ["nozzle", [3], [2]],
  ["rounded-box", [2], [3]],
  ["rounded-formula", [3], []],
  ["shell", [3], [4]],
  ["cone", [2, 3], []],
])("Gmsh judges %s", (name, curving, optimising) => {
  const stem = join(folder, name);
  let made: Promise<{ flags: string[]; quality: number; facets: number; offsets: Record<number, number> }> | undefined;
  const rows = [...curving.map((order) => ["curve", order]), ...optimising.map((order) => ["optimize", order])];

  it.each(rows)("after %s at order %i", async (command, order) => {
    made ??= gmsh("make", name, stem);
    const { flags, quality, facets, offsets } = await made;
    const out = `${stem}-${command}-${order}.msh`;
    const group = name === "shell" ? [] : ["--group", "wall"];
    const ours = await (command === "curve"
      ? curved(command, `${stem}.msh`, out, "--order", order, ...group, ...flags)
      : curved(command, `${stem}-${order}.msh`, out));
    expect(ours).toMatchObject({ valid: true, curvingGivenUp: false });

    const { wall, edges = 0, layer = [1, 1], periodic, ...judged } = await gmsh("judge", name, stem, out);
    expect(judged.quality).toBeGreaterThan(quality);
    // The nodes of a surface slide on the input, which is only so close to the true one.
    const slid = command === "optimize" ? offsets[order] : 0;
    const tolerance = command === "curve" || facets < SPLINES ? facets : SPLINES;
    expect(wall).toBeLessThan(slid + tolerance);
    expect(edges).toBeLessThan(Math.max(tolerance, INTERSECTIONS));
    expect(layer[0]).toBeGreaterThan(0.7);
    expect(layer[1]).toBeLessThan(1.4);
    expect(periodic.count).toBe(name === "sector" ? 2 : 0);
    expect(periodic.gap).toBeLessThan(1e-9);
  });
});

it("a coarse torus that Gmsh has folded is refused by optimize, and mended by curve as it advises", async () => {
  const stem = join(folder, "coarse-shell");
  const { flags, quality, facets } = await gmsh("make", "coarse-shell", stem);
  const [tangled, out] = [`${stem}-3.msh`, `${stem}-out.msh`];
  await expect(curved("optimize", tangled, out)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/onto its true surface \(curved curve/),
  });
  expect(await curved("curve", tangled, out, "--order", 3, ...flags)).toMatchObject({ curvingGivenUp: false });
  const judged = await gmsh("judge", "coarse-shell", stem, out);
  expect(judged.quality).toBeGreaterThan(quality);
  expect(judged.wall).toBeLessThan(facets);
});
