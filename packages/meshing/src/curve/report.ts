import { measure } from "@curved/grid";
import { flood } from "../mesh/curves.js";
import { DEGREE, worstQuality } from "../mesh/shape.js";
import type { Draft } from "../remesh/surface.js";
import type { RepairedGrid } from "./repair.js";

/** The figures of a generated mesh. */
export interface MeshReport {
  /** Parts that share no edge. */
  components: number;
  boundaryEdges: number;
  /** Vertices - edges + elements: 2 - 2g for a closed surface of genus g. */
  eulerCharacteristic: number;
  /** The smallest angle of the reference grid, in degrees. */
  minAngle: number;
  area: number;
  /** The largest distance from the surface that samples between the nodes show. */
  distance: number;
}

export function report({ mesh }: Draft, { grid }: RepairedGrid, distance: number): MeshReport {
  const triangles = mesh.triangles();
  const seen = new Uint8Array(mesh.slots);
  let components = 0;
  for (const seed of triangles) {
    if (seen[seed]) continue;
    components++;
    for (const t of flood(mesh, seed, () => true)) seen[t] = 1;
  }
  return {
    components,
    boundaryEdges: grid.topology.nextOnFace.filter((next, slot) => next === slot).length,
    eulerCharacteristic: grid.size(2) - grid.size(1) + grid.size(),
    minAngle: Math.asin(worstQuality(mesh, triangles)) / DEGREE,
    area: measure(grid, { degree: 2 * (grid.order as number) + 2 }),
    distance,
  };
}
