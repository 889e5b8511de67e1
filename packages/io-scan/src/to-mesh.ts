import { NumberList } from "@curved/bytes";
import { type CellBlock, type CellMesh, type MeshField, pickRows, triangulatePolygon } from "@curved/functions";
import { firstEqualPoints } from "./equal-points.js";
import type { Attribute, Polygons } from "./polygons.js";

interface Cells {
  /** The file's vertices, cell after cell. */
  vertices: Int32Array;
  runs: { size: number; count: number }[];
  /** For each face, the first of its cells, and then the number of cells. */
  starts: Int32Array;
  collapsed: number;
}

/** Splits the faces into cells, and leaves out those that have a point twice. */
function splitFaces(polygons: Polygons, same: Int32Array, keepQuadrilaterals: boolean): Cells {
  const corners = polygons.corners.values();
  const ends = polygons.ends.values();
  const vertices = new NumberList(Int32Array);
  vertices.reserve(corners.length);
  const runs: Cells["runs"] = [];
  const starts = new Int32Array(ends.length + 1);
  let [count, collapsed] = [0, 0];
  const add = (list: ArrayLike<number>, at: number, size: number): boolean => {
    for (let j = 1; j < size; j++)
      for (let i = 0; i < j; i++) if (same[list[at + i]] === same[list[at + j]]) return false;
    for (let j = 0; j < size; j++) vertices.push(list[at + j]);
    if (runs[runs.length - 1]?.size !== size) runs.push({ size, count: 0 });
    runs[runs.length - 1].count++;
    count++;
    return true;
  };
  for (let face = 0, at = 0; face < ends.length; at = ends[face++]) {
    const size = ends[face] - at;
    if (size === 3) add(corners, at, 3);
    else if (
      !(
        size === 4 &&
        keepQuadrilaterals &&
        add(
          [0, 1, 3, 2].map((j) => corners[at + j]),
          0,
          4,
        )
      )
    ) {
      const ring = corners.subarray(at, at + size).filter((p, j, all) => same[p] !== same[all[(j + 1) % size]]);
      const triangles = triangulatePolygon(polygons.points.data, ring);
      for (let t = 0; t < triangles.length; t += 3) add(triangles, t, 3);
    }
    if (count === starts[face]) collapsed++;
    starts[face + 1] = count;
  }
  return { vertices: vertices.values(), runs, starts, collapsed };
}

/** The faces as cells on the points that they use. Points keep the file's order. */
export function toMesh(polygons: Polygons, weld: boolean, keepQuadrilaterals: boolean): CellMesh {
  const points = polygons.points.values();
  const identity = new Int32Array(polygons.vertexCount).map((_, p) => p);
  const same = weld ? firstEqualPoints(points) : identity;
  const { vertices, runs, starts, collapsed } = splitFaces(polygons, same, keepQuadrilaterals);
  const numbers = new Int32Array(same.length).fill(-1);
  for (let i = 0; i < vertices.length; i++) numbers[same[vertices[i]]] = 0;
  const kept = identity.filter((p) => numbers[p] === 0);
  for (let n = 0; n < kept.length; n++) numbers[kept[n]] = n;

  const nodes = vertices.map((p) => numbers[same[p]]);
  let at = 0;
  const blocks = runs.map(({ size, count }): CellBlock => {
    at += size * count;
    return { type: size === 3 ? "triangle" : "quadrilateral", order: 1, nodes: nodes.subarray(at - size * count, at) };
  });
  const faceOf = new Int32Array(starts[starts.length - 1]);
  for (let face = 0; face + 1 < starts.length; face++) {
    for (let cell = starts[face]; cell < starts[face + 1]; cell++) faceOf[cell] = face;
  }
  const field = (
    { name, components, values }: Attribute,
    location: MeshField["location"],
    rows: Int32Array,
  ): MeshField => ({
    name,
    components,
    location,
    values: pickRows(values, components, rows),
  });
  // Copies of a vertex may differ in their values, as normals do along a crease.
  const hasCopies = polygons.vertexData.length > 0 && vertices.some((p) => same[p] !== p);
  const fields = [
    ...polygons.vertexData.map((a) => (hasCopies ? field(a, "cellNode", vertices) : field(a, "point", kept))),
    ...polygons.faceData.map((a) => field(a, "cell", faceOf)),
  ];
  const groups = [...polygons.groups]
    .filter(([, faces]) => faces.length > 0)
    .map(([name, faces], g) => {
      const cells = new NumberList(Int32Array);
      for (const face of faces.values())
        for (let cell = starts[face]; cell < starts[face + 1]; cell++) cells.push(cell);
      return { dimension: 2, tag: g + 1, name, cells: cells.values() };
    });
  const warnings = [...polygons.warnings];
  if (collapsed > 0) warnings.push(`Faces with fewer than three distinct corners are left out: ${collapsed}`);
  const positions = field({ name: "", components: 3, values: points }, "point", kept);
  return { points: positions.values, blocks, groups, fields, warnings, connected: true };
}
