// Solve your own surface PDE: -Δu + u = f on the unit sphere.
import { assembleMatrix, assembleVector, grad, inner, l2Error, solve } from "@curved/fem";
import { LagrangeSpace, SphereProjection } from "@curved/functions";
import { CurvedGrid, fittedOrder, gridWidth } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { writeVtk } from "@curved/io-vtk";

// xyz is a spherical harmonic of degree 3, so -Δu = 12u.
const exact = ([x, y, z]: number[]): number => x * y * z;
const f = (x: number[]): number => 13 * exact(x);

const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const widths: number[] = [];
const errors: number[] = [];
for (const level of [1, 2, 3]) {
  // The orders of the geometry and of the solution are independent. Equal orders k give errors of order k + 1.
  const grid = new CurvedGrid(referenceGrid.refined(level), new SphereProjection(1), { order: 2 });
  const space = new LagrangeSpace(grid, { order: 2 });

  // The weak form (∇u, ∇v) + (u, v) = (f, v). On a surface, `grad` is the tangential gradient.
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)).plus(inner(u, v)));
  const load = assembleVector(space, (v, at) => inner(at.value(f), v));

  // Multigrid uses the coarser grids that `refined` keeps, so the iterations do not grow with the level.
  const { solution, iterations } = solve(matrix, load);
  widths.push(gridWidth(grid));
  errors.push(l2Error(solution, exact));
  console.log(`level ${level}: ${space.size} unknowns, ${iterations} iterations, error`, errors.at(-1));
  await writeVtk(`out/surface-pde-${level}.vtu`, grid, { pointData: { u: solution } });
}
console.log("order of convergence", fittedOrder(widths, errors));
