// Curve a mesh and integrate over it.
import { SphereProjection } from "@curved/functions";
import { quadratureRule } from "@curved/geometry";
import { CurvedGrid, fittedOrder, gridWidth, integrate } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { writeVtk } from "@curved/io-vtk";

// A flat mesh gives the connectivity, and a mapping says where its points go.
const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const grid = new CurvedGrid(referenceGrid, new SphereProjection(1), { order: 3 });

// The loop that a Dune user knows. The area of the unit sphere is 12.566371.
let area = 0;
for (const element of grid.refined(2).elements()) {
  const geometry = element.geometry();
  for (const { position, weight } of quadratureRule(element.type, 8)) {
    area += weight * geometry.integrationElement(position);
  }
}
console.log("area", area);

// `integrate` is that loop. Refining approaches the true sphere, where the integral of z² is 4π/3.
const grids = [1, 2, 3].map((level) => grid.refined(level));
const errors = grids.map((level) => Math.abs(integrate(level, ([, , z]) => z * z) - (4 * Math.PI) / 3));
console.log("order of convergence", fittedOrder(grids.map(gridWidth), errors));

// The file has cubic cells, with the field on their nodes.
await writeVtk("out/sphere.vtu", grid, { pointData: { height: (x) => x[2] } });
