// Curve a solid's boundary: a column of tetrahedra gets a spherical top.
import { BoundaryGridFunction, SphereProjection } from "@curved/functions";
import { CurvedGrid, certifyGrid, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { writeGmsh } from "@curved/io-gmsh4";

// A flat mesh, as a mesher would give it: a column over the unit square, with the vertices of its top on the sphere
// of radius 2. The sides of a structured grid are the groups "xmin" to "zmax".
const box = structuredGrid({ cells: [3, 3, 3], shape: "simplex" });
const points = box.points.map((value, i, x) =>
  i % 3 === 2 ? value * Math.sqrt(4 - x[i - 2] ** 2 - x[i - 1] ** 2) : value,
);
const elements = [{ type: "tetrahedron" as const, corners: box.topology.corners }];
const flat = unstructuredGrid({ worldDimension: 3, points, elements }).withGroups(box.groups);

// The faces of the group go to the surface. The cells behind them bend along, and the flat sides stay in their planes.
const boundary = new BoundaryGridFunction(flat, [{ group: "zmax", surface: new SphereProjection(2) }]);
const grid = new CurvedGrid(flat, boundary, { order: 4 });
console.log("straight cells", [...grid.elements()].filter((element) => element.geometry().affine).length);
console.log("flat volume", measure(flat));
console.log("curved volume", measure(grid));

// Bounds of the Jacobian prove that no cell is tangled.
const { status, worst } = certifyGrid(grid);
console.log(`${status}, with the worst scaled Jacobian`, worst.scaledJacobian);
await writeGmsh("out/cap.msh", grid);
