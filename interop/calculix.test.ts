import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SphereProjection } from "../packages/functions/src/index.js";
import { readGrid, writeGrid } from "../packages/io/src/index.js";
import { scratch } from "../packages/io/test/helpers.js";
import { readAbaqusMesh } from "../packages/io-abaqus/src/index.js";
import { curveGrid } from "../packages/meshing/src/index.js";

const path = scratch();
const [INNER, OUTER, YOUNG, POISSON] = [1, 2, 1000, 0.3];

/** Lamé's radial displacement of a thick sphere under an inner pressure of 1. */
const lame = (r) =>
  (INNER ** 3 / (OUTER ** 3 - INNER ** 3) / YOUNG) *
  ((1 - 2 * POISSON) * r + ((1 + POISSON) * OUTER ** 3) / (2 * r * r));

const geometry = `SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, ${OUTER}, 0, Pi / 2, Pi / 2};
Sphere(2) = {0, 0, 0, ${INNER}};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
e = 1e-3;
Physical Volume("body") = {3};
x() = Surface In BoundingBox{-e, -3, -3, e, 3, 3};
y() = Surface In BoundingBox{-3, -e, -3, 3, e, 3};
z() = Surface In BoundingBox{-3, -3, -e, 3, 3, e};
i() = Surface In BoundingBox{-1.5, -1.5, -1.5, 1.5, 1.5, 1.5};
o() = Surface{:};
o() -= {x(), y(), z(), i()};
Physical Surface("x") = x(); Physical Surface("y") = y(); Physical Surface("z") = z();
Physical Surface("inner") = i(); Physical Surface("outer") = o();
Mesh.MeshSizeMax = 0.4;
`;

/** The largest relative error of the displacements that CalculiX finds on a mesh. */
async function solve(name) {
  const job = `*INCLUDE, INPUT=${name}.inp\n*MATERIAL, NAME=m\n*ELASTIC\n${YOUNG}, ${POISSON}\n*SOLID SECTION, ELSET=body, MATERIAL=m
*STEP\n*STATIC\n*BOUNDARY\nx, 1\ny, 2\nz, 3\n*DSLOAD\ninner, P, 1.\n*NODE PRINT, NSET=NALL\nU\n*END STEP\n`;
  writeFileSync(path(`${name}-job.inp`), job);
  expect(execFileSync("ccx", [`${name}-job`], { cwd: path(), encoding: "utf8" })).not.toMatch(/\*ERROR|\*WARNING/);
  const { points, nodeNumbers } = await readAbaqusMesh(path(`${name}.inp`));
  const rows = Array.from(readFileSync(path(`${name}-job.dat`), "utf8").matchAll(/^ +\d+( +\S+){3}$/gm), ([line]) =>
    line.trim().split(/ +/).map(Number),
  );
  expect(rows).toHaveLength(nodeNumbers.length);
  const errors = rows.map(([number, ...u]) => {
    const x = points.subarray(3 * nodeNumbers.indexOf(number)).slice(0, 3);
    const r = Math.hypot(...x);
    return Math.hypot(...u.map((c, i) => c - (lame(r) * x[i]) / r)) / lame(r);
  });
  return Math.max(...errors);
}

test("CalculiX comes closer to Lamé's thick sphere on a deck that we curved than on the straight one", async () => {
  writeFileSync(path("shell.geo"), geometry);
  execFileSync("gmsh", ["-3", "-v", "0", path("shell.geo")]);
  await writeGrid(path("linear.inp"), (await readGrid(path("shell.msh"))).grid);
  // Now the supports are plain node sets, as in a deck from anywhere, and have to gain the middle nodes.
  const linear = readFileSync(path("linear.inp"), "utf8").replace(
    /\*SURFACE, NAME=([xyz]|outer),[^*]*|\*\* Added.*\n/g,
    "",
  );
  writeFileSync(path("linear.inp"), linear);
  const { grid } = await readGrid(path("linear.inp"));
  const parts = Object.entries({ inner: INNER, outer: OUTER }).map(([group, radius]) => ({
    group,
    surface: new SphereProjection(radius),
  }));
  await writeGrid(path("straight.inp"), grid, { order: 2 });
  await writeGrid(path("curved.inp"), curveGrid(grid, parts, { order: 2 }).grid);
  const [straight, curved] = [await solve("straight"), await solve("curved")];
  expect(curved).toBeLessThan(straight / 2);
});

test("CalculiX solves a deck that Gmsh saved with its skin of plane elements, as it does Gmsh's own file", async () => {
  writeFileSync(path("skin.geo"), geometry);
  const errors = [];
  for (const extension of ["inp", "msh"]) {
    execFileSync("gmsh", ["-3", "-v", "0", path("skin.geo"), "-o", path(`skin.${extension}`)]);
    await writeGrid(path(`from-${extension}.inp`), (await readGrid(path(`skin.${extension}`))).grid, { order: 2 });
    errors.push(await solve(`from-${extension}`));
  }
  expect(errors[0]).toBeCloseTo(errors[1], 5);
});
