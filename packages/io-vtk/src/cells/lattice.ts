import type { ElementType } from "@curved/geometry";

/** A node's integer coordinates: its position in the reference element times the order along each axis. */
export type Node = number[];

function inner(order: number): number[] {
  return Array.from({ length: Math.max(order - 1, 0) }, (_, i) => i + 1);
}

/** The lattice points strictly between two, from the first. */
function between(a: Node, b: Node): Node[] {
  const steps = Math.max(...a.map((c, i) => Math.abs(b[i] - c)));
  return inner(steps).map((s) => a.map((c, i) => c + ((b[i] - c) / steps) * s));
}

/** The corners of the simplex that the inner nodes of a simplex form. */
function shrunk(corners: Node[], order: number): Node[] {
  return corners.map((x) => x.map((c, i) => c + corners.reduce((sum, y) => sum + (y[i] - c) / order, 0)));
}

const SIMPLEX_EDGES = ["01", "12", "20", "03", "13", "23"];
const TETRAHEDRON_FACES = ["013", "231", "032", "021"];

function pick(corners: Node[], digits: string): Node[] {
  return Array.from(digits, (digit) => corners[Number(digit)]);
}

/** Corners, edges, faces, and then the inner nodes as a simplex of their own. */
function simplex(corners: Node[], order: number): Node[] {
  if (order <= 0) return order === 0 ? [corners[0]] : [];
  const inside = (part: Node[]): Node[] => simplex(shrunk(part, order), order - part.length);
  const isSolid = corners.length === 4;
  return [
    ...corners,
    ...SIMPLEX_EDGES.slice(0, isSolid ? 6 : 3).flatMap((edge) => between(...(pick(corners, edge) as [Node, Node]))),
    ...(isSolid ? TETRAHEDRON_FACES.flatMap((face) => inside(pick(corners, face))) : []),
    ...inside(corners),
  ];
}

/** All combinations, the first axis fastest. */
function product(...axes: number[][]): Node[] {
  return axes.reduce<Node[]>((nodes, axis) => axis.flatMap((c) => nodes.map((x) => [...x, c])), [[]]);
}

function lifted(nodes: Node[], heights: number[]): Node[] {
  return heights.flatMap((z) => nodes.map((x) => [...x, z]));
}

/** Corners counterclockwise; every edge runs along its axis. */
function square(p: number, q: number): { corners: Node[]; edges: Node[][]; inside: Node[] } {
  const [x, y] = [inner(p), inner(q)];
  return {
    corners: [...product([0, p], [0]), ...product([p, 0], [q])],
    edges: [product(x, [0]), product([p], y), product(x, [q]), product([0], y)],
    inside: product(x, y),
  };
}

function unitSimplex(dimension: number, order: number): Node[] {
  const origin = Array.from({ length: dimension }, () => 0);
  return [origin, ...origin.map((_, i) => origin.with(i, order))];
}

/** The corners and edges of a prism over a base: bottom, top, and then the upright edges. */
function frame(corners: Node[], edges: Node[][], uprights: Node[], height: number): Node[] {
  return [
    ...lifted(corners, [0, height]),
    ...lifted(edges.flat(), [0, height]),
    ...uprights.flatMap((x) => lifted([x], inner(height))),
  ];
}

/**
 * The nodes of a VTK Lagrange cell in VTK's order, for an order along each axis. `legacy` is the order of
 * hexahedra in files of a version below 2.1. A pyramid has the nodes of type 14 or 27.
 */
export function vtkLattice(type: ElementType, [p, q, r]: readonly number[], legacy: boolean = false): Node[] {
  switch (type) {
    case "vertex":
      return [[]];
    case "line":
      return product([0, p, ...inner(p)]);
    case "triangle":
    case "tetrahedron":
      return simplex(unitSimplex(type === "triangle" ? 2 : 3, p), p);
    case "quadrilateral": {
      const { corners, edges, inside } = square(p, q);
      return [...corners, ...edges.flat(), ...inside];
    }
    case "hexahedron": {
      const { corners, edges, inside } = square(p, q);
      return [
        ...frame(corners, edges, legacy ? pick(corners, "0132") : corners, r),
        ...[3, 1, 0, 2].flatMap((edge) => lifted(edges[edge], inner(r))),
        ...lifted(inside, [0, r, ...inner(r)]),
      ];
    }
    case "prism": {
      const corners = unitSimplex(2, p);
      const edges = corners.map((x, i) => between(x, corners[(i + 1) % 3]));
      const inside = product(inner(p), inner(p)).filter(([i, j]) => i + j < p);
      return [
        ...frame(corners, edges, corners, r),
        ...lifted(inside, [0, r]),
        ...[...edges, inside].flatMap((part) => lifted(part, inner(r))),
      ];
    }
    case "pyramid": {
      const { corners, edges } = square(p, p);
      const [base, apex] = [lifted(corners, [0]), [0, 0, p]];
      return [...base, apex, ...lifted(edges.flat(), [0]), ...base.flatMap((x) => between(x, apex))];
    }
  }
}
