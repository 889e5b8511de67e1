import { type ElementType, referenceElement } from "@curved/geometry";

type Node = readonly number[];

interface Shape {
  /** For each of Gmsh's corners, Dune's number. */
  corners: number[];
  /** Edges and faces by Gmsh's corners, one digit each. */
  edges: string;
  faces: string;
  /** The order that the element loses when its boundary nodes are taken away. */
  shell: number;
}

const shapes: Record<Exclude<ElementType, "vertex">, Shape> = {
  line: { corners: [0, 1], edges: "01", faces: "", shell: Infinity },
  triangle: { corners: [0, 1, 2], edges: "01 12 20", faces: "", shell: 3 },
  quadrilateral: { corners: [0, 1, 3, 2], edges: "01 12 23 30", faces: "", shell: 2 },
  tetrahedron: { corners: [0, 1, 2, 3], edges: "01 12 20 30 32 31", faces: "021 013 032 312", shell: 4 },
  hexahedron: {
    corners: [0, 1, 3, 2, 4, 5, 7, 6],
    edges: "01 03 04 12 15 23 26 37 45 47 56 67",
    faces: "0321 0154 0473 1265 2376 4567",
    shell: 2,
  },
  prism: {
    corners: [0, 1, 2, 3, 4, 5],
    edges: "01 02 03 12 14 25 34 35 45",
    faces: "021 345 0143 0352 1254",
    shell: 3,
  },
  pyramid: { corners: [0, 1, 3, 2, 4], edges: "01 03 04 12 14 23 24 34", faces: "014 304 124 234 0321", shell: 3 },
};

/** The inner nodes of an element: a smaller element of its shape, or for a prism a triangle times a line. */
function interior(type: Exclude<ElementType, "vertex">, order: number): Node[] {
  const inner = order - shapes[type].shell;
  if (inner < 0) return [];
  const nodes =
    type === "prism"
      ? gmshLattice("triangle", inner).flatMap((xy) => gmshLattice("line", order - 2).map((z) => [...xy, ...z]))
      : gmshLattice(type, inner);
  return nodes.map((node) => node.map((c) => c + 1));
}

/** The lattice coordinates of an element's nodes in Gmsh's order: corners, edges, faces, interior. */
export function gmshLattice(type: ElementType, order: number, complete = true): Node[] {
  const reference = referenceElement(type);
  if (type === "vertex" || order === 0) return [reference.corners[0]];
  const { edges, faces } = shapes[type];
  const corners = shapes[type].corners.map((c) => reference.corners[c]);
  const parts = (list: string): Node[][] => (list.match(/\d+/g) ?? []).map((part) => [...part].map((c) => corners[+c]));
  // i steps from a part's first corner towards its second, and j towards its last.
  const place = (part: Node[], [i, j]: Node): Node =>
    part[0].map((c, axis) => order * c + i * (part[1][axis] - c) + j * (part[part.length - 1][axis] - c));
  const outline = [
    ...corners.map((corner) => corner.map((c) => c * order)),
    ...parts(edges).flatMap((edge) => Array.from({ length: order - 1 }, (_, i) => place(edge, [i + 1, 0]))),
  ];
  if (!complete) return outline;
  const onFaces = parts(faces).flatMap((face) =>
    interior(face.length === 3 ? "triangle" : "quadrilateral", order).map((node) => place(face, node)),
  );
  return [...outline, ...onFaces, ...interior(type, order)];
}

/** Gmsh's local coordinates of a point: its lines and squares span [-1, 1], and its pyramid is upright. */
export function gmshLocal(type: ElementType, local: Node): number[] {
  const simplex = type === "triangle" || type === "tetrahedron";
  return local.map((c, axis) => {
    if (type === "pyramid") return axis < 2 ? 2 * c - 1 + local[2] : c;
    return simplex || (type === "prism" && axis < 2) ? c : 2 * c - 1;
  });
}
