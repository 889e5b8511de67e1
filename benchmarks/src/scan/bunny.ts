import { createRequire } from "node:module";
import { type ReferenceGrid, unstructuredGrid } from "@curved/grid";

/** The Stanford bunny of the npm package `bunny`: closed, with 3674 triangles. */
export function bunny(): ReferenceGrid {
  const { positions, cells }: Record<string, number[][]> = createRequire(import.meta.url)("bunny");
  return unstructuredGrid({
    worldDimension: 3,
    points: positions.flat(),
    elements: [{ type: "triangle", corners: cells.flat() }],
  });
}
