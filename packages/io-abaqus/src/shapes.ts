import type { CellSpace } from "@curved/functions";
import { type ElementType, lagrangeBasis, referenceElement } from "@curved/geometry";

/** A shape in a deck's terms. Edges and faces are lists of corners, each a digit from 1 as in the manuals. */
interface Outline {
  /** The reference element's corner for each of the deck's. */
  corners: number[];
  /** In the order of their middle nodes. */
  edges: string[];
  /** S1, S2 and so on: the faces of a solid, seen from inside, or the edges of a plane element. */
  sides: string[];
}

const words = (text: string): string[] => text.split(" ");

const OUTLINES: Record<Exclude<ElementType, "vertex">, Outline> = {
  line: { corners: [0, 1], edges: ["12"], sides: ["1", "2"] },
  triangle: { corners: [0, 1, 2], edges: words("12 23 31"), sides: words("12 23 31") },
  quadrilateral: { corners: [0, 1, 3, 2], edges: words("12 23 34 41"), sides: words("12 23 34 41") },
  tetrahedron: { corners: [0, 1, 2, 3], edges: words("12 23 31 14 24 34"), sides: words("123 142 243 341") },
  pyramid: { corners: [0, 1, 3, 2, 4], edges: words("12 23 34 41 15 25 35 45"), sides: words("1234 152 253 354 451") },
  prism: {
    corners: [0, 1, 2, 3, 4, 5],
    edges: words("12 23 31 45 56 64 14 25 36"),
    sides: words("123 465 1452 2563 3641"),
  },
  hexahedron: {
    corners: [0, 1, 3, 2, 4, 5, 7, 6],
    edges: words("12 23 34 41 56 67 78 85 15 26 37 48"),
    sides: words("1234 5876 1562 2673 3784 4851"),
  },
};

export type Shape = keyof typeof OUTLINES;

/** The nodes of an element of a deck. */
export interface Layout {
  type: Shape;
  order: 1 | 2;
  /** For each node in the deck's order, its number in `lagrangeBasis(type, order)`. */
  positions: Int32Array;
  /** The element, if it lacks the nodes inside faces. */
  space?: CellSpace;
}

function cornersOf(type: Shape, digits: string): number[] {
  return Array.from(digits, (digit) => OUTLINES[type].corners[Number(digit) - 1]);
}

/** The places of all nodes that a deck's element can have, in its order. Each is the centre of some corners. */
function placesOf(type: Shape, order: number): number[][] {
  const { corners, edges, sides } = OUTLINES[type];
  const all = corners.map((_, j) => `${j + 1}`);
  const inner = type === "quadrilateral" ? [all.join("")] : type === "hexahedron" ? [all.join(""), ...sides] : [];
  const parts = order === 1 ? all : type === "line" ? ["1", "12", "2"] : [...all, ...edges, ...inner];
  const reference = referenceElement(type).corners;
  return parts.map((digits) =>
    reference[0].map(
      (_, axis) => cornersOf(type, digits).reduce((sum, j) => sum + reference[j][axis], 0) / digits.length,
    ),
  );
}

/** The monomials of the quadratic serendipity element: those that are quadratic along at most one direction. */
function serendipity(type: Shape, nodes: number[][]): CellSpace {
  const powers = lagrangeBasis(type, 2).lattice.filter(
    ([i, j, k = 0]) => (type === "prism" ? [i + j, k] : [i, j, k]).filter((power) => power === 2).length < 2,
  );
  return { nodes, span: (x) => powers.map((power) => power.reduce((value, p, axis) => value * x[axis] ** p, 1)) };
}

const layouts = new Map<string, Layout>();

/** The element of a shape with so many nodes. */
export function layoutOf(type: Shape, count: number): Layout {
  const key = `${type} ${count}`;
  if (!layouts.has(key)) {
    const order = count === OUTLINES[type].corners.length ? 1 : 2;
    const [basis, nodes] = [lagrangeBasis(type, order), placesOf(type, order).slice(0, count)];
    const positions = Int32Array.from(nodes, (x) => basis.indexOf(x.map((c) => c * order)));
    const space = count < basis.size && type !== "pyramid" ? serendipity(type, nodes) : undefined;
    layouts.set(key, { type, order, positions, space });
  }
  return layouts.get(key) as Layout;
}

/** The nodes at the corners, and for order 2 on the edges: what every solver has. */
export function usualCount(type: Shape, order: number): number {
  return OUTLINES[type].corners.length + (order > 1 ? OUTLINES[type].edges.length : 0);
}

/** A face of an element, or an edge of a plane one. */
export interface Side {
  type: ElementType;
  /** The element's nodes, in the order of `lagrangeBasis(type, order)`. It faces outwards. */
  nodes: number[];
  /** Those at its corners, in turn around it. */
  cycle: number[];
}

const sideLists = new Map<string, Side[]>();

/** The sides S1, S2 and so on of a complete element. */
export function sidesOf(shape: Shape, order: number): Side[] {
  const key = `${shape} ${order}`;
  const [basis, { corners, dimension }] = [lagrangeBasis(shape, order), referenceElement(shape)];
  const nodeAt = (x: readonly number[]): number => basis.indexOf(x.map((c) => Math.round(c * order) + 0));
  const sideOf = (digits: string): Side => {
    const around = cornersOf(shape, digits);
    if (dimension === 3) around.reverse();
    const type = (["vertex", "line", "triangle", "quadrilateral"] as const)[around.length - 1];
    const ordered = type === "quadrilateral" ? around.with(2, around[3]).with(3, around[2]) : around;
    const map = lagrangeBasis(type, 1).interpolant(ordered.flatMap((j) => corners[j]));
    const nodes = lagrangeBasis(type, order).nodes.map((x) => nodeAt(map.evaluate(x)));
    return { type, nodes, cycle: around.map((j) => nodeAt(corners[j])) };
  };
  if (!sideLists.has(key)) sideLists.set(key, OUTLINES[shape].sides.map(sideOf));
  return sideLists.get(key) as Side[];
}
