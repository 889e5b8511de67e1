// A soap film over a square. Its height u has the least area for its boundary values, and so solves
//
//     div( ∇u / √(1 + |∇u|²) ) = 0.
import { assembleScalar, grad, inner, maxError, solveNonlinear, sqrt, type Term } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { writeVtk } from "@curved/io-vtk";

// Scherk's surface is such a film. It gives the boundary values, and then the error.
const scherk = ([x, y]: number[]): number => Math.log(Math.cos(y) / Math.cos(x));

const grid = structuredGrid({ origin: [-1.3, -1.3], size: [2.6, 2.6], cells: [24, 24] });
const space = new LagrangeSpace(grid, { order: 3 });
const stretch = (u: Term): Term => sqrt(inner(grad(u), grad(u)).plus(1));

// The weak form is linear in v only. Newton's method derives the Jacobian from it.
const { solution, steps } = solveNonlinear(space, (u, v) => inner(grad(u), grad(v)).over(stretch(u)), {
  dirichlet: { value: scherk },
  // Near the solution, each correction is about the square of the one before.
  onProgress: ({ correction, damping }) => console.log(`damping ${damping}, correction`, correction),
});

console.log("steps", steps.length);
console.log(
  "area",
  assembleScalar(grid, (at) => stretch(at.value(solution))),
);
console.log("largest error", maxError(solution, scherk));
await writeVtk("out/minimal-surface.vtu", grid, { pointData: { height: solution } });
