import { assembleMatrix, assembleVector, grad, inner, maxError, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { expect, test } from "vitest";
import { box } from "./grids.js";

// On equal elements the rounding of all rows has one sign, and looks like a true pivot on the coarsest level.
test.each([
  ["triangles without a hierarchy", () => box(2, 150), 2],
  ["refined triangles", () => box(2, 5).refined(5), 2],
  ["quadrilaterals", () => box(2, 60, "cube"), 4],
])("a large pure Neumann problem converges on %s", (_, grid, order) => {
  const space = new LagrangeSpace(grid(), { order });
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const load = assembleVector(space, (v, { position: [x] }) => x.times(v));
  const { solution } = solve(matrix, load, { zeroMean: true, maxIterations: 20, preconditioner: "multigrid" });
  // -u'' = x - 1/2 with u' = 0 at both ends.
  expect(maxError(solution, ([x]) => x ** 2 / 4 - x ** 3 / 6 - 1 / 24, { degree: 0 })).toBeLessThan(1e-8);
});
