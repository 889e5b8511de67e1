import type { CellSpace } from "@curved/functions";
import { type ElementType, elementTypes, lagrangeBasis, type Point, referenceElement } from "@curved/geometry";
import { cellTypes } from "./cell-types.js";
import { type Node, vtkLattice } from "./lattice.js";

export const MOST_ORDER = 32;
/** Converting a cell whose order differs by axis takes a dense matrix. */
export const MOST_UNEVEN_ORDER = 10;

/** How the points of a VTK cell become the nodes of a block. */
export interface Layout {
  type: ElementType;
  order: number;
  /** For each node of the block, its place in the VTK cell. */
  places: Int32Array;
  /** The same for the cell's mirror image, in which x and y change places. Only for prisms. */
  mirrored?: Int32Array;
  /** The element, if it is not the complete Lagrange one. */
  space?: CellSpace;
}

function withMirror(layout: Layout, nodes: readonly Point[]): Layout {
  if (layout.type !== "prism") return layout;
  const numbers = new Map(nodes.map((x, n) => [[x[0], x[1], x[2]].join(), n]));
  return {
    ...layout,
    mirrored: Int32Array.from(nodes, (x) => layout.places[numbers.get([x[1], x[0], x[2]].join()) ?? -1]),
  };
}

function complete(type: ElementType, order: number, lattice: readonly (readonly number[])[]): Layout {
  const basis = lagrangeBasis(type, order);
  const places = new Int32Array(basis.size);
  lattice.forEach((node, place) => {
    places[basis.indexOf(node)] = place;
  });
  return withMirror({ type, order, places }, basis.lattice);
}

function incomplete(
  type: ElementType,
  order: number,
  nodes: Node[],
  span: CellSpace["span"],
  isNodal: boolean = false,
): Layout {
  return withMirror({ type, order, places: Int32Array.from(nodes.keys()), space: { nodes, span, isNodal } }, nodes);
}

function lagrange(type: ElementType, order: number, legacy: boolean = false): Layout {
  return complete(type, order, vtkLattice(type, [order, order, order], legacy));
}

/** The first `count` nodes of the quadratic cell, in local coordinates. */
function quadraticNodes(type: ElementType, count: number): Node[] {
  return vtkLattice(type, [2, 2, 2])
    .slice(0, count)
    .map((x) => x.map((c) => c / 2));
}

/** A quadratic cell with its first nodes alone, and the monomials xⁱyʲzᵏ of the complete one that `has` keeps. */
function reduced(type: ElementType, has: (i: number, j: number, k: number) => boolean): Layout {
  const powers = lagrangeBasis(type, 2).lattice.filter(([i, j, k = 0]) => has(i, j, k));
  return incomplete(type, 2, quadraticNodes(type, powers.length), (x) =>
    powers.map((power) => power.reduce((value, exponent, axis) => value * x[axis] ** exponent, 1)),
  );
}

function serendipity(...powers: number[]): boolean {
  return powers.filter((power) => power === 2).length < 2;
}

function tensor(a: number[], b: number[]): number[] {
  return b.flatMap((y) => a.map((x) => x * y));
}

/** A quadrilateral, hexahedron or prism whose order differs by axis. */
function uneven(type: ElementType, degrees: number[], legacy: boolean): Layout {
  const lattice = vtkLattice(type, degrees, legacy);
  const nodes = lattice.map((x) => x.map((c, axis) => c / degrees[axis]));
  // Each function is a product over the axes; in a prism, over the triangle and the height.
  const factors = (type === "prism" ? [[0, 1], [2]] : degrees.map((_, axis) => [axis])).map((axes) => {
    const basis = lagrangeBasis(axes.length > 1 ? "triangle" : "line", degrees[axes[0]]);
    return { axes, basis, numbers: lattice.map((node) => basis.indexOf(axes.map((axis) => node[axis]))) };
  });
  const span = (x: Point): number[] => {
    const products = lattice.map(() => 1);
    for (const { axes, basis, numbers } of factors) {
      const values = basis.values(axes.map((axis) => x[axis]));
      for (let n = 0; n < products.length; n++) products[n] *= values[numbers[n]];
    }
    return products;
  };
  return incomplete(type, Math.max(...degrees), nodes, span, true);
}

/** P₂ and the bubble λ₀λ₁λ₂. */
function triangleWithBubble(x: Point): number[] {
  return [...lagrangeBasis("triangle", 2).values([x[0], x[1]]), x[0] * x[1] * (1 - x[0] - x[1])];
}

/** The quadratic cells with a bubble on each triangle and inside: 7, 15 and 21 nodes. */
function enriched(type: ElementType, count: number): Layout | undefined {
  const t = 1 / 3;
  if (type === "triangle" && count === 7) {
    return incomplete(type, 3, [...quadraticNodes(type, 6), [t, t]], triangleWithBubble);
  }
  if (type === "prism" && count === 21) {
    const nodes = quadraticNodes(type, 18).toSpliced(15, 0, [t, t, 0], [t, t, 1]);
    return incomplete(type, 3, [...nodes, [t, t, 0.5]], (x) => tensor(triangleWithBubble(x), [1, x[2], x[2] ** 2]));
  }
  if (type !== "tetrahedron" || count !== 15) return undefined;
  const centres = [0, 1, 3, 2].map((face) => referenceElement(type).position(1, face));
  return incomplete(type, 4, [...quadraticNodes(type, 10), ...centres, [0.25, 0.25, 0.25]], (local) => {
    const [x, y, z] = Array.from(local);
    const w = 1 - x - y - z;
    return [...lagrangeBasis(type, 2).values(local), x * y * w, x * z * w, y * z * w, x * y * z, x * y * z * w];
  });
}

/** VTK's quadratic pyramid lacks the centre of the base, where it is the serendipity quadrilateral. */
function quadraticPyramid(): Layout {
  return incomplete("pyramid", 2, quadraticNodes("pyramid", 13), (local) => {
    const [x, y, z] = Array.from(local);
    return [1, x, y, x * x, x * y, y * y, x * x * y, x * y * y, z, x * z, y * z, x * y * z, z * z];
  });
}

/** The cells with a fixed number of points that are not in `cellTypes`, or not complete. */
const classic: Record<number, () => Layout | undefined> = {
  8: () => complete("quadrilateral", 1, lagrangeBasis("quadrilateral", 1).lattice),
  11: () => complete("hexahedron", 1, lagrangeBasis("hexahedron", 1).lattice),
  23: () => reduced("quadrilateral", serendipity),
  25: () => reduced("hexahedron", serendipity),
  26: () => reduced("prism", (i, j, k) => serendipity(i + j, k)),
  27: quadraticPyramid,
  30: () => uneven("quadrilateral", [2, 1], false),
  31: () => uneven("prism", [2, 2, 1], false),
  33: () => reduced("hexahedron", (i, j) => serendipity(i, j)),
  34: () => enriched("triangle", 7),
  35: () => lagrange("line", 3),
};

/** The number of nodes of a Lagrange cell, without building it. */
function nodeCount(type: ElementType, [p, q, r]: number[]): number {
  const triangle = ((p + 1) * (p + 2)) / 2;
  if (type === "triangle" || type === "prism") return type === "prism" ? triangle * (r + 1) : triangle;
  if (type === "tetrahedron") return (triangle * (p + 3)) / 3;
  return (p + 1) * (type === "line" ? 1 : q + 1) * (type === "hexahedron" ? r + 1 : 1);
}

function lagrangeLayout(
  type: ElementType,
  count: number,
  given: number[] | undefined,
  legacy: boolean,
): Layout | undefined {
  const degrees = given?.slice(0, referenceElement(type).dimension) ?? [];
  const isUneven = ["quadrilateral", "hexahedron", "prism"].includes(type) && degrees.some((d) => d !== degrees[0]);
  if (isUneven && degrees.every((d) => d >= 1)) {
    const fits =
      degrees.every((d) => Number.isInteger(d) && d <= MOST_UNEVEN_ORDER) && nodeCount(type, degrees) === count;
    return fits && (type !== "prism" || degrees[0] === degrees[1]) ? uneven(type, degrees, legacy) : undefined;
  }
  for (let order = 1; order <= MOST_ORDER; order++) {
    if (nodeCount(type, [order, order, order]) === count) return lagrange(type, order, legacy);
  }
  return enriched(type, count);
}

const cache = new Map<string, Layout>();

function shapeOf(code: number): ElementType | undefined {
  return elementTypes.find((shape) => Object.values(cellTypes[shape]).includes(code));
}

export function isKnownCellType(code: number): boolean {
  return code in classic || shapeOf(code) !== undefined;
}

/** The layout of a VTK cell, or undefined if its type is unknown or cannot have `count` points. */
export function cellLayout(
  code: number,
  count: number,
  degrees?: number[],
  legacy: boolean = false,
): Layout | undefined {
  const key = `${code} ${count} ${degrees} ${legacy}`;
  let layout = cache.get(key);
  if (layout) return layout;
  const type = shapeOf(code);
  if (code in classic) layout = classic[code]();
  else if (type && code === cellTypes[type].lagrange) layout = lagrangeLayout(type, count, degrees, legacy);
  else if (type) layout = lagrange(type, code === cellTypes[type].linear ? 1 : 2);
  if (layout?.places.length !== count) return undefined;
  if (cache.size > 4096) cache.clear();
  cache.set(key, layout);
  return layout;
}
