import type { ElementType } from "@curved/geometry";

/** VTK's numbers for each shape's linear cell, complete quadratic cell and Lagrange cell. */
export const cellTypes: Record<ElementType, { linear: number; quadratic?: number; lagrange?: number }> = {
  vertex: { linear: 1 },
  line: { linear: 3, quadratic: 21, lagrange: 68 },
  triangle: { linear: 5, quadratic: 22, lagrange: 69 },
  quadrilateral: { linear: 9, quadratic: 28, lagrange: 70 },
  tetrahedron: { linear: 10, quadratic: 24, lagrange: 71 },
  hexahedron: { linear: 12, quadratic: 29, lagrange: 72 },
  prism: { linear: 13, quadratic: 32, lagrange: 73 },
  pyramid: { linear: 14, quadratic: 27 },
};

/** The cells that have any number of points and split into simple ones. */
export const composite = { empty: 0, polyVertex: 2, polyLine: 4, strip: 6, polygon: 7 } as const;

const refused: Record<number, string> = {
  15: "pentagonal prism",
  16: "hexagonal prism",
  36: "quadratic polygon",
  37: "triquadratic pyramid",
  41: "convex point set",
  42: "polyhedron",
  74: "Lagrange pyramid, which VTK itself does not define",
};

/** A cell type for messages. */
export function describeCellType(code: number): string {
  const name = refused[code] ?? (code >= 75 && code <= 81 ? "Bezier cell" : undefined);
  return `VTK cell type ${code}${name ? ` (${name})` : ""}`;
}
