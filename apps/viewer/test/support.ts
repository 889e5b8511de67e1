import { fileURLToPath } from "node:url";
import { SphereProjection } from "@curved/functions";
import { CurvedGrid, structuredGrid } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";

/** The paper's 112 triangles. */
export const spherePath = fileURLToPath(new URL("../../../benchmarks/data/sphere.msh", import.meta.url));

export async function sphere(order) {
  return new CurvedGrid((await readGmsh(spherePath)).referenceGrid, new SphereProjection(1), { order });
}

/** The torus with radii 2 and 1, whose normals point outwards. */
export function torus(order, cells = [16, 8], shape = "cube") {
  const square = structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells, periodic: [true, true], shape });
  const place = ([v, u]) => [(2 + Math.cos(u)) * Math.cos(v), (2 + Math.cos(u)) * Math.sin(v), Math.sin(u)];
  return new CurvedGrid(square, place, { order });
}

/** The unit ball, from a cube. */
export function ball(order, n, shape = "cube") {
  const cube = structuredGrid({ size: [2, 2, 2], origin: [-1, -1, -1], cells: [n, n, n], shape });
  const shrink = (a, b) => Math.sqrt(1 - (a * a) / 2 - (b * b) / 2 + (a * a * b * b) / 3);
  return new CurvedGrid(cube, ([x, y, z]) => [x * shrink(y, z), y * shrink(x, z), z * shrink(x, y)], { order });
}

export function circle(radius, order) {
  const line = structuredGrid({ size: [2 * Math.PI], cells: [8], periodic: [true] });
  return new CurvedGrid(line, ([t]) => [radius * Math.cos(t), radius * Math.sin(t)], { order });
}

export function triple(values, i) {
  return [values[3 * i], values[3 * i + 1], values[3 * i + 2]];
}

/** The vertices of a tessellation, in the world. */
export function vertices({ center, radius }, positions) {
  return Array.from({ length: positions.length / 3 }, (_, i) =>
    triple(positions, i).map((x, c) => center[c] + radius * x),
  );
}

export function worst(items, error) {
  let most = -Infinity;
  for (let i = 0; i < items.length; i++) most = Math.max(most, Math.abs(error(items[i], i)));
  return items.length === 0 ? Number.NaN : most;
}
