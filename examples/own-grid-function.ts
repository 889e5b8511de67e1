// Write your own grid function: round a flat surface from nothing but the normals at its vertices.
import { checkGeometry, dot, type Mapping } from "@curved/geometry";
import { CurvedGrid, type Element, type GridFunction, measure } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { writeVtk } from "@curved/io-vtk";

/** Phong tessellation: each point moves half-way to the mean of its projections onto the corners' tangent planes. */
class PhongSurface implements GridFunction {
  // Optional: it says that the function is a polynomial, so its derivatives can come from a Lagrange basis.
  readonly order = 2;
  readonly normals: number[][];

  constructor(normals: number[][]) {
    this.normals = normals;
  }

  // The one required method: the function on an element, in its local coordinates.
  localFunction(element: Element): Mapping {
    const flat = element.geometry();
    const corners = flat.corners();
    const normals = element.vertexIndices().map((vertex) => this.normals[vertex]);
    return {
      evaluate(local, out = []) {
        const x = flat.global(local);
        const weights = [1 - local[0] - local[1], local[0], local[1]];
        const heights = normals.map((n, i) => weights[i] * (dot(n, corners[i]) - dot(n, x)));
        for (let c = 0; c < 3; c++) out[c] = normals.reduce((sum, n, i) => sum + 0.5 * heights[i] * n[c], x[c]);
        return out;
      },
    };
  }
}

// On the unit sphere, a vertex's normal is its position.
const { referenceGrid } = await readGmsh("benchmarks/data/sphere.msh");
const normals = Array.from(referenceGrid.vertices(), (vertex) => vertex.geometry().center());
const grid = new CurvedGrid(referenceGrid, new PhongSurface(normals));

for (const element of grid.elements()) checkGeometry(element.geometry());
console.log("flat area", measure(referenceGrid));
console.log("rounded area", measure(grid));
await writeVtk("out/phong.vtu", grid);
