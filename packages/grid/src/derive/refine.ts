import { CurvedError } from "@curved/core";
import type { ReferenceGrid } from "../reference-grid.js";
import { markRepeatable } from "./adapt.js";
import { DIAGONALS, redPattern } from "./patterns.js";
import { subdivide } from "./subdivide.js";

/** Twelve edge slots for each element must fit a 32-bit index. */
export const MAX_ELEMENTS: number = 2 ** 27;

/** Cutting along the shortest diagonal keeps repeated refinement from flattening tetrahedra. */
function shortestDiagonal({ points, worldDimension, topology }: ReferenceGrid, e: number): number {
  let [best, shortest] = [0, Infinity];
  DIAGONALS.forEach((ends, diagonal) => {
    let squared = 0;
    for (let c = 0; c < worldDimension; c++) {
      const x = (j: number): number =>
        points[topology.corners[e * topology.cornerStride + ends[j]] * worldDimension + c];
      squared += (x(0) - x(2) + (x(1) - x(3))) ** 2;
    }
    // The margin settles ties the same way at every scale.
    if (squared < shortest * (1 - 1e-9)) [best, shortest] = [diagonal, squared];
  });
  return best;
}

function refineOnce(grid: ReferenceGrid): ReferenceGrid {
  const { topology } = grid;
  const patterns = topology.shapes.map((type) => redPattern(type));
  const choices = topology.types.map((_, e) => {
    const type = topology.elementType(e);
    const diagonal = type === "tetrahedron" ? shortestDiagonal(grid, e) : 0;
    return diagonal === 0 ? topology.shapes.indexOf(type) : topology.shapes.length + diagonal - 1;
  });
  if (topology.shapes.includes("tetrahedron"))
    patterns.push(redPattern("tetrahedron", 1), redPattern("tetrahedron", 2));
  const fine = subdivide(grid, patterns, choices);
  // For these shapes, local refinement of all elements is the same.
  return topology.shapes.every((type) => type === "line" || type === "triangle") ? markRepeatable(fine) : fine;
}

export function refineUniformly(grid: ReferenceGrid, levels: number): ReferenceGrid {
  const count = grid.size() * 2 ** (grid.dimension * levels);
  if (count > MAX_ELEMENTS) {
    const message = `Refining ${grid.size()} elements ${levels} times gives ${count.toPrecision(3)}; the limit is ${MAX_ELEMENTS}`;
    throw new CurvedError("LIMIT_EXCEEDED", message);
  }
  let fine = grid;
  for (let level = 0; level < levels; level++) fine = refineOnce(fine);
  return fine;
}
