// Move a surface: a sphere shrinks by its mean curvature.
import { assembleVector, grad, inner, SparseMatrix, solve } from "@curved/fem";
import { interpolate, SphereProjection } from "@curved/functions";
import { CurvedGrid, measure } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { PvdWriter } from "@curved/io-vtk";

// The surface is a discrete function X on the flat grid. The curved grid follows its coefficients.
const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const X = interpolate(referenceGrid.refined(), new SphereProjection(1), { order: 2 });
const grid = new CurvedGrid(X.grid, X);

const tau = 0.002;
const matrix = new SparseMatrix(X.space);
const series = new PvdWriter("out/shrinking.pvd");
for (let step = 1; step <= 50; step++) {
  // (Xₛ, Y) + τ(∇Xₛ, ∇Y) = (Xₛ₋₁, Y). The option `grid` integrates over the surface as it is now.
  matrix.assemble((u, v) => inner(u, v).plus(inner(grad(u), grad(v)).times(tau)), { grid });
  const load = assembleVector(X.space, (v, at) => inner(at.position, v), { grid });
  // With a boundary, give solve() the option `grid` too, so that Dirichlet values are taken on the moved surface.
  X.coefficients.set(solve(matrix, load, { initialGuess: X.coefficients }).solution.coefficients);
  if (step % 5 === 0) await series.write(step * tau, grid);
}

// The exact radius at t = 0.1 is sqrt(1 - 4t) = 0.7746.
console.log("radius", Math.sqrt(measure(grid) / (4 * Math.PI)));
