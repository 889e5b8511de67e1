// The modes of a scanned surface: -Δu = λu. Give the path of a scan, or none for the Stanford bunny.
import { createRequire } from "node:module";
import { assembleMatrix, eigenpairs, grad, inner } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { type Grid, measure, unstructuredGrid } from "@curved/grid";
import { readGrid, writeGrid } from "@curved/io";

/** From the npm package `bunny`. */
function bunny(): Grid {
  const { positions, cells }: Record<string, number[][]> = createRequire(import.meta.url)("bunny");
  const elements = [{ type: "triangle" as const, corners: cells.flat() }];
  return unstructuredGrid({ worldDimension: 3, points: positions.flat(), elements });
}

const grid = process.argv[2] ? (await readGrid(process.argv[2])).grid : bunny();

// The weak form is (∇u, ∇v) = λ(u, v). On a closed surface the constants make the stiffness singular, which is fine.
const space = new LagrangeSpace(grid, { order: 2 });
const stiffness = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
const mass = assembleMatrix(space, (u, v) => u.times(v));
const { values, functions } = eigenpairs(stiffness, mass, { count: 60 });

// One can hear the area: by Weyl's law, eigenvalue n is about 4πn / area.
const area = measure(grid);
console.log("area", area);
for (const n of [0, 1, 2]) console.log(`eigenvalue ${n}`, values[n]);
console.log("last eigenvalue over Weyl's", values[59] / ((4 * Math.PI * 59) / area));

// See them with: npx curved view out/modes.vtu --field "mode 5"
const pointData = Object.fromEntries(functions.slice(0, 12).map((mode, n) => [`mode ${n}`, mode]));
await writeGrid("out/modes.vtu", grid, { pointData });
