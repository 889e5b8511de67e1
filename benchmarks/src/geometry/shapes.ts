import { EllipsoidProjection, parseFormula, SphereProjection, type Surface, TorusProjection } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { CurvedGrid, type Grid, structuredGrid, unstructuredGrid } from "@curved/grid";

export interface Shape {
  title: string;
  surface: Surface;
  /** The coarsest flat grid, with outward normals. Refining it keeps the vertices on the surface. */
  flatGrid(): Grid;
}

const AXES = [1, 1.25, 0.75] as const;

/** An icosahedron, refined once and stretched, with its vertices on the ellipsoid. */
function ellipsoidGrid(axes: readonly number[]): Grid {
  const golden = (1 + Math.sqrt(5)) / 2;
  const rectangle = [-1, 1].flatMap((y) => [-golden, golden].map((z) => [0, y, z]));
  const points = [0, 1, 2].flatMap((turn) => rectangle.map((p) => p.map((_, c) => p[(c + turn) % 3])));
  // The edges have length 2, and the next larger distance is above 3.
  const later = points.map((p, i) => [...points.keys()].filter((j) => j > i && distance(p, points[j]) < 3));
  const corners = later.flatMap((js, i) =>
    js.flatMap((j) => later[j].filter((k) => js.includes(k)).flatMap((k) => [i, j, k])),
  );
  const icosahedron = unstructuredGrid({
    worldDimension: 3,
    points: points.flat(),
    elements: [{ type: "triangle", corners }],
  });
  const stretch = (x: number[]): number[] => x.map((value, c) => (axes[c] * value) / norm(x));
  return new CurvedGrid(icosahedron.oriented().refined(), stretch, { order: 1 });
}

function torusGrid(): Grid {
  const square = structuredGrid({
    size: [2 * Math.PI, 2 * Math.PI],
    cells: [12, 6],
    periodic: [true, true],
    shape: "simplex",
  });
  const torus = parseFormula(["(2 + cos(v)) * cos(u)", "(2 + cos(v)) * sin(u)", "sin(v)"], { variables: ["u", "v"] });
  return new CurvedGrid(square, torus, { order: 1 });
}

/** The paper's three surfaces. */
export const SHAPES: Record<ShapeName, Shape> = {
  sphere: { title: "Unit sphere", surface: new SphereProjection(1), flatGrid: () => ellipsoidGrid([1, 1, 1]) },
  ellipsoid: {
    title: `Ellipsoid (${AXES.join(", ")})`,
    surface: new EllipsoidProjection(...AXES),
    flatGrid: () => ellipsoidGrid(AXES),
  },
  torus: { title: "Torus (2, 1)", surface: new TorusProjection(2, 1), flatGrid: torusGrid },
};

export type ShapeName = "sphere" | "ellipsoid" | "torus";
