// Stokes flow on the unit sphere, for a tangential velocity u and a pressure p:
//
//     -P div E(u) + u + ∇p = f,    div u = 0,
//
// where P projects onto the tangent plane, and E(u) is the symmetric part of the covariant gradient P∇(Pu).
import {
  assembleMatrix,
  assembleVector,
  dot,
  grad,
  inner,
  l2Error,
  product,
  solve,
  sum,
  sym,
  type Term,
} from "@curved/fem";
import { LagrangeSpace, MixedSpace, SphereProjection } from "@curved/functions";
import { CurvedGrid, fittedOrder, gridWidth } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { writeVtk } from "@curved/io-vtk";

// u = n × ∇(xyz) and p = xy solve it for f = 6u + ∇p.
const velocity = ([x, y, z]: number[]): number[] => [x * (y * y - z * z), y * (z * z - x * x), z * (x * x - y * y)];
const pressure = ([x, y]: number[]): number => x * y;

const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const widths: number[] = [];
const errors: { u: number[]; p: number[] } = { u: [], p: [] };
for (const level of [1, 2, 3]) {
  const grid = new CurvedGrid(referenceGrid.refined(level), new SphereProjection(1), { order: 2 });
  const h = gridWidth(grid);

  // Taylor-Hood elements: the pressure has one order less than the velocity.
  const space = new MixedSpace({
    u: new LagrangeSpace(grid, { order: 2, components: 3 }),
    p: new LagrangeSpace(grid, { order: 1 }),
  });

  // The trial and the test function have a term for each field.
  const matrix = assembleMatrix(space, ({ u, p }, { u: v, p: q }, at) => {
    const P = at.projection;
    const E = (w: Term): Term => sym(dot(P, grad(dot(P, w))));
    // The velocity has three components, and a penalty keeps it tangential. Its normal must be better than the grid's.
    const n = at.position.over(at.position.norm());
    const penalty = product(h ** -2, dot(n, u), dot(n, v));
    return sum(inner(E(u), E(v)), inner(dot(P, u), v), penalty, inner(grad(p), v), inner(grad(q), u));
  });
  const load = assembleVector(space, ({ u: v }, at) => {
    const [x, y] = at.position;
    return inner(
      at
        .value(velocity)
        .times(6)
        .plus(grad(x.times(y))),
      dot(at.projection, v),
    );
  });

  // The equations leave a constant in the pressure open.
  const { u, p } = solve(matrix, load, { zeroMean: "p" }).solution;
  widths.push(h);
  errors.u.push(l2Error(u, velocity));
  errors.p.push(l2Error(p, pressure));
  await writeVtk(`out/surface-stokes-${level}.vtu`, grid, { pointData: { u, p } });
}
console.log("order of the velocity", fittedOrder(widths, errors.u));
console.log("order of the pressure", fittedOrder(widths, errors.p));
