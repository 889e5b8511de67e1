import { inElement } from "./patches.js";
import type { Layout, Part } from "./tessellate.js";

/** A point of a drawing, in the terms of the grid. */
export interface Place {
  part: Part;
  element: number;
  local: number[];
}

/** The point of a drawn cell with the given weights of its vertices. */
export function placeInCell({ parts, buffers }: Layout, cell: number, weights: readonly number[]): Place {
  const index = cell * buffers.cellSize;
  const part = parts.findLast(({ firstIndex }) => firstIndex <= index) ?? parts[0];
  const { cells, points } = part.pattern;
  const first = (index - part.firstIndex) % cells.length;
  const local = points[0].map((_, i) => weights.reduce((sum, w, j) => sum + w * points[cells[first + j]][i], 0));
  const element = part.elements[Math.floor((index - part.firstIndex) / cells.length)];
  return { part, element, local: inElement(part, local) };
}
