import { openSource } from "@curved/bytes";
import { CurvedError, formatPoint } from "@curved/core";
import { norm } from "@curved/geometry";
import { type ReferenceGrid, unstructuredGrid } from "@curved/grid";

/** Vertices are projected anyway, so few digits in a file do no harm. */
const RADIUS_TOLERANCE = 1e-2;

/** Why a grid is no triangulated unit sphere, if it is none. */
function fault(grid: ReferenceGrid): string | undefined {
  const { topology, points, worldDimension } = grid;
  const other = topology.shapes.find((shape) => shape !== "triangle");
  if (other) return `it has elements of type ${other}`;
  if (worldDimension !== 3) return "it is plane";
  for (const point of topology.corners) {
    const x = points.subarray(3 * point, 3 * point + 3);
    if (!(Math.abs(norm(x) - 1) <= RADIUS_TOLERANCE))
      return `its vertex ${formatPoint(x)} is not at distance 1 from the origin`;
  }
  const closed = topology.nextOnFace.every((next, slot, all) => next !== slot && all[next] === slot);
  if (!closed) return "it has an edge that is not between exactly two triangles";
  const euler = grid.size(2) - grid.size(1) + grid.size(0);
  return euler === 2 ? undefined : `its Euler characteristic is ${euler}`;
}

/** The triangulated unit sphere in a file, stretched along the axes. */
export async function readSphere(path: string, axes: readonly number[]): Promise<ReferenceGrid> {
  const file = await openSource(path);
  const format = file.format(["gmsh", "vtk", "stl", "obj", "ply", "off"]);
  // Loading a reader takes longer than reading a small file.
  const { referenceGrid } = await (format === "gmsh"
    ? (await import("@curved/io-gmsh4")).readGmsh(file)
    : format === "vtk"
      ? (await import("@curved/io-vtk")).readVtk(file)
      : (await import("@curved/io-scan")).readScan(file));
  const reason = fault(referenceGrid);
  if (reason) throw new CurvedError("INVALID_GRID", `${path} is no triangulated unit sphere: ${reason}`);
  return unstructuredGrid({
    worldDimension: 3,
    points: referenceGrid.points.map((value, k) => value * axes[k % 3]),
    elements: [{ type: "triangle", corners: referenceGrid.topology.corners }],
  });
}
