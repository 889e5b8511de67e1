import { type ElementType, lagrangeBasis, referenceElement } from "@curved/geometry";
import { gmshLattice } from "./node-order.js";

/** Gmsh's numbers for each shape at orders 1, 2, ...: the complete elements, then those with edge nodes only. */
const numbers: Record<ElementType, [complete: number[], incomplete: number[]]> = {
  vertex: [[15], []],
  line: [[1, 8, 26, 27, 28, 62, 63, 64, 65, 66], []],
  triangle: [
    [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  ],
  quadrilateral: [
    [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  ],
  tetrahedron: [
    [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  ],
  hexahedron: [
    [5, 12, 92, 93, 94, 95, 96, 97, 98],
    [5, 17, 99, 100, 101, 102, 103, 104, 105],
  ],
  prism: [
    [6, 13, 90, 91, 106, 107, 108, 109, 110],
    [6, 18, 111, 112, 113, 114, 115, 116, 117],
  ],
  pyramid: [
    [7, 14, 118, 119, 120, 121, 122, 123, 124],
    [7, 19, 125, 126, 127, 128, 129, 130, 131],
  ],
};

/** One of Gmsh's element types. */
export interface ElementKind {
  readonly number: number;
  readonly type: ElementType;
  readonly order: number;
  readonly dimension: number;
  readonly complete: boolean;
  /** For each node in Gmsh's order, its number in `lagrangeBasis(type, order)`. */
  readonly positions: Int32Array;
}

const kinds = new Map<number, ElementKind>();

/** The element type with this number, if it is a Lagrange element. */
export function kindOfNumber(number: number): ElementKind | undefined {
  if (kinds.has(number)) return kinds.get(number);
  for (const type of Object.keys(numbers) as ElementType[]) {
    const complete = numbers[type][0].includes(number);
    const order = numbers[type][complete ? 0 : 1].indexOf(number) + 1;
    if (order === 0) continue;
    const basis = lagrangeBasis(type, order);
    const positions = Int32Array.from(gmshLattice(type, order, complete), (node) => basis.indexOf(node));
    kinds.set(number, { number, type, order, dimension: referenceElement(type).dimension, complete, positions });
  }
  return kinds.get(number);
}

/** The complete element of a shape, for an order up to {@link highestOrder}. */
export function kindOf(type: ElementType, order: number): ElementKind {
  return kindOfNumber(numbers[type][0][type === "vertex" ? 0 : order - 1]) as ElementKind;
}

/** The highest order for which Gmsh has an element of this shape. */
export function highestOrder(type: ElementType): number {
  return numbers[type][0].length;
}
