import { CurvedError, formatPoint } from "@curved/core";
import { crossProduct, dot } from "@curved/geometry";
import { between } from "../mesh/shape.js";
import { TriangleMesh } from "../mesh/triangle-mesh.js";
import { crossing } from "./edges.js";
import { type Field, halves, type Lattice } from "./lattice.js";

/** The edges that the surface crosses, in order around it, when the first 1, 2 or 3 corners are negative. */
const POLYGONS = ["01 02 03", "02 03 13 12", "03 13 23"].map((edges) =>
  edges.split(" ").map((edge) => [...edge].map(Number)),
);

function isRightHanded({ indices }: Lattice, [a, ...others]: number[]): boolean {
  const [u, v, w] = others.map((b) => [0, 1, 2].map((c) => indices[3 * b + c] - indices[3 * a + c]));
  return dot(u, crossProduct([v, w])) > 0;
}

/** Marching tetrahedra: a manifold mesh of the zero set, with normals towards the positive side. */
export function contour(lattice: Lattice, field: Field): TriangleMesh {
  const { values } = lattice;
  const mesh = new TriangleMesh();
  const vertices = new Map<number, number>();
  const vertexOn = (a: number, b: number): number => {
    let v = vertices.get(a * values.length + b);
    if (v === undefined) {
      const t = Number.isNaN(values[b]) ? Number.NaN : crossing(lattice, field, a, b);
      v = Number.isNaN(t) ? -1 : mesh.addVertex(between(lattice, a, b, t));
      vertices.set(a * values.length + b, v);
    }
    return v;
  };
  const visit = (corners: number[], depth: number): void => {
    const m = lattice.middle(corners[0], corners[3 - (depth % 3)], false);
    if (m >= 0) {
      halves(corners, depth, m, (half) => visit(half, depth + 1));
      return;
    }
    let count = 0;
    for (const v of corners) if (values[v] < 0) count++;
    if (count % 4 === 0) return;
    const sorted = [...corners.filter((v) => values[v] < 0), ...corners.filter((v) => !(values[v] < 0))];
    const polygon = POLYGONS[count - 1].map(([i, j]) => vertexOn(sorted[i], sorted[j]));
    const found = polygon.find((v) => v >= 0);
    if (found === undefined) return;
    if (polygon.includes(-1)) {
      const where = `The surface runs into a place where the level set is undefined or jumps, near ${formatPoint(mesh.point(found))}`;
      throw new CurvedError(
        "NOT_FINITE",
        `${where}: leave that out of the box, or write it without roots and quotients`,
      );
    }
    if (!isRightHanded(lattice, sorted)) polygon.reverse();
    for (let i = 2; i < polygon.length; i++) mesh.addTriangle(polygon[0], polygon[i - 1], polygon[i]);
  };
  lattice.forRoots((corners) => visit(corners, 0));
  return mesh;
}
