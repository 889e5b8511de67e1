// -Δu = 0 on an L-shaped domain, where u = r^(2/3) sin(2φ/3) has an unbounded gradient at the inner corner. The loop
// solves, estimates, marks and refines, by the squared indicators
//
//     η² = h² ‖Δu‖² on the element  +  ½ Σ h ‖[∂u/∂n]‖² on its inner edges.
//
// With N unknowns of order k the error then falls as N^(-k/2), and on uniform grids only as N^(-1/3).
import { assembleCells, assembleMatrix, div, dot, grad, inner, jump, markElements, pow, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { fittedOrder, unstructuredGrid } from "@curved/grid";
import { writeVtk } from "@curved/io-vtk";

const exact = ([x, y]: number[]): number =>
  Math.hypot(x, y) ** (2 / 3) * Math.sin((2 / 3) * (Math.atan2(-x - y, y - x) + 0.75 * Math.PI));

// Six triangles around the corner.
let grid = unstructuredGrid({
  worldDimension: 2,
  points: [0, 0, 1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1],
  elements: [{ type: "triangle", corners: [1, 2, 3, 4, 5, 6].flatMap((i) => [0, i, i + 1]) }],
});

const unknowns: number[] = [];
const estimates: number[] = [];
for (;;) {
  const space = new LagrangeSpace(grid, { order: 2 });
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const { solution } = solve(matrix, new Float64Array(space.size), { dirichlet: { value: exact } });

  // One number for each element. An inner edge gives half of its integral to each side.
  const indicators = assembleCells(grid, [
    (at) => pow(div(grad(at.value(solution))).times(at.size), 2),
    { interior: true, integrand: (at) => pow(dot(jump(grad(at.value(solution))), at.outerNormal), 2).times(at.size) },
  ]);
  const estimate = Math.sqrt(indicators.coefficients.reduce((sum, value) => sum + value));
  console.log(`${space.size} unknowns, estimate`, estimate);
  unknowns.push(space.size);
  estimates.push(estimate);
  if (estimate < 2e-3) {
    await writeVtk("out/adaptive-refinement.vtu", grid, { pointData: { u: solution }, cellData: { indicators } });
    break;
  }

  // The fewest elements that have half of the squared estimate. A time step would go on with solution.transferredTo(grid).
  grid = grid.refinedAt(markElements(indicators, { share: 0.5 }));
}
console.log("power of N", fittedOrder(unknowns.slice(-6), estimates.slice(-6)));
