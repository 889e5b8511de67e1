// -Δu + u = f on the unit sphere, with functions that jump between elements: the symmetric interior penalty method
//
//     Σ_elements (∇u, ∇v) + (u, v)  +  Σ_edges (σ/h [u], [v]) - ({∂u}, [v]) - ([u], {∂v})  =  (f, v),
//
// where [u] is the jump across an edge, and {∂u} the mean slope across it.
import {
  assembleMatrix,
  assembleVector,
  dot,
  type FormPoint,
  grad,
  inner,
  jump,
  l2Error,
  product,
  solve,
  type Term,
} from "@curved/fem";
import { LagrangeSpace, SphereProjection } from "@curved/functions";
import { CurvedGrid, fittedOrder, gridWidth } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { writeVtk } from "@curved/io-vtk";

const order = 2;
const sigma = 10 * order ** 2;
const exact = ([x, y, z]: number[]): number => x * y * z;

// Two curved elements meet at a slight kink, so each has its own conormal. They point against each other, which makes
// half the jump of the outward slopes their mean.
const meanSlope = (w: Term, at: FormPoint): Term => jump(dot(grad(w), at.outerNormal)).times(0.5);

const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const widths: number[] = [];
const errors: number[] = [];
for (const level of [1, 2, 3]) {
  const grid = new CurvedGrid(referenceGrid.refined(level), new SphereProjection(1), { order });
  const space = new LagrangeSpace(grid, { order, continuous: false });

  const matrix = assembleMatrix(space, [
    (u, v) => inner(grad(u), grad(v)).plus(u.times(v)),
    {
      // Each inner edge counts once, and at.size is its length.
      interior: true,
      integrand: (u, v, at) =>
        product(sigma, jump(u), jump(v))
          .over(at.size)
          .minus(meanSlope(u, at).times(jump(v)))
          .minus(jump(u).times(meanSlope(v, at))),
    },
  ]);
  const load = assembleVector(space, (v, at) => product(13, at.value(exact), v));

  const { solution } = solve(matrix, load);
  widths.push(gridWidth(grid));
  errors.push(l2Error(solution, exact));
  await writeVtk(`out/interior-penalty-${level}.vtu`, grid, { pointData: { u: solution } });
}
console.log("order of convergence", fittedOrder(widths, errors));
