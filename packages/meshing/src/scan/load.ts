import { CurvedError } from "@curved/core";
import { lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { removeDegenerate } from "../mesh/degenerate.js";
import { areaNormal, cosine } from "../mesh/shape.js";
import { orient } from "../mesh/to-grid.js";
import { TriangleMesh } from "../mesh/triangle-mesh.js";

/** A quadrilateral's triangles, on the diagonal with the smaller fold, which is inside if it is not convex. */
function halvesOf(mesh: TriangleMesh, [a, b, d, c]: number[]): number[][] {
  const flatness = (p: number, q: number, r: number, s: number): number =>
    cosine(areaNormal(mesh, p, q, r), areaNormal(mesh, p, r, s));
  const [p, q, r, s] = flatness(a, b, c, d) >= flatness(b, c, d, a) - 1e-9 ? [a, b, c, d] : [b, c, d, a];
  return [
    [p, q, r],
    [p, r, s],
  ];
}

/** The triangles of a surface: each once, none without area, and oriented alike. `warnings` gets what that took. */
export function loadScan(scan: Grid, warnings: string[]): TriangleMesh {
  if (scan?.dimension !== 2 || scan.worldDimension !== 3) {
    const found = `this one has dimension ${scan?.dimension} in a world of dimension ${scan?.worldDimension}`;
    throw new CurvedError("DIMENSION_MISMATCH", `A scan is a grid of triangles or quadrilaterals in space; ${found}`);
  }
  const { topology } = scan;
  const { indices, stride, size } = topology.entities(2);
  const mesh = new TriangleMesh();
  for (let v = 0; v < size; v++) mesh.addVertex([0, 0, 0]);
  const nodes = new Float64Array(12);
  let repeated = 0;
  for (let e = 0; e < scan.size(); e++) {
    const basis = lagrangeBasis(topology.elementType(e), 1);
    scan.nodePositions(e, basis, nodes);
    const corners = basis.nodes.map((_, j) => indices[e * stride + j]);
    for (let j = 0; j < corners.length; j++) mesh.place(corners[j], [nodes[3 * j], nodes[3 * j + 1], nodes[3 * j + 2]]);
    for (const [a, b, c] of corners.length === 3 ? [corners] : halvesOf(mesh, corners)) {
      if (a === b || b === c || c === a || mesh.trianglesOn(a, b).some((t) => mesh.has(t, c))) repeated++;
      else mesh.addTriangle(a, b, c);
    }
  }
  const reversed = mesh.triangleCount > 0 ? orient(mesh) : 0;
  const degenerate = removeDegenerate(mesh);
  if (mesh.triangleCount === 0) throw new CurvedError("INVALID_GRID", "The scan has no triangle with an area");
  if (repeated > 0) warnings.push(`Repeated triangles of the scan were left out: ${repeated}`);
  if (degenerate > 0) warnings.push(`Triangles of the scan without area were removed: ${degenerate}`);
  if (reversed > 0) warnings.push(`Triangles of the scan were turned over: ${reversed}`);
  // A group of all elements, as files have by default, tells nothing apart.
  const groups = scan.groups.filter(({ dimension, entities }) => dimension < 2 || entities.length < scan.size());
  const names = groups.slice(0, 5).map(({ name, tag }) => (name === undefined ? tag : JSON.stringify(name)));
  if (groups.length > 5) names.push("...");
  if (groups.length > 0) warnings.push(`The groups of the scan are not kept: ${names.join(", ")}`);
  return mesh;
}
