/** The shapes of elements. Typed arrays store a shape as its index in this list. */
export const elementTypes = [
  "vertex",
  "line",
  "triangle",
  "quadrilateral",
  "tetrahedron",
  "hexahedron",
  "prism",
  "pyramid",
] as const;

export type ElementType = (typeof elementTypes)[number];
