import { type ElementType, lagrangeBasis, ParametrizedGeometry, referenceElement } from "@curved/geometry";
import { mirrored } from "../embedding.js";

/** How an element splits. Each new point is the mean of some of the element's corners. */
export interface Pattern {
  /** For each point of the pattern, the corners whose mean it is. */
  points: number[][];
  children: { geometry: ParametrizedGeometry; points: number[] }[];
}

/** A child with its corners on the lattice of order 2: twice their local coordinates. */
export type Child = [type: ElementType, corners: (readonly number[])[]];

/** The pattern with these children, each turned to have its parent's orientation. */
export function pattern(type: ElementType, children: Child[]): Pattern {
  const quadratic = lagrangeBasis(type, 2);
  const used = [...new Set(children.flatMap(([, corners]) => corners.map((x) => quadratic.indexOf(x))))];
  const linear = lagrangeBasis(type, 1);
  return {
    points: used.map((n) => linear.values(quadratic.nodes[n]).flatMap((w, corner) => (w > 1e-9 ? [corner] : []))),
    children: children.map(([childType, corners]) => {
      const geometryOf = (nodes: number[]): ParametrizedGeometry =>
        new ParametrizedGeometry(childType, 1, Float64Array.from(nodes.flatMap((n) => quadratic.nodes[n])));
      let nodes = corners.map((x) => quadratic.indexOf(x));
      if (geometryOf(nodes).jacobianDeterminant(referenceElement(childType).center) < 0)
        nodes = mirrored(childType, nodes);
      return { geometry: geometryOf(nodes), points: nodes.map((n) => used.indexOf(n)) };
    }),
  };
}

/** The reference element scaled by `scale` and moved by `shift`, in lattice coordinates. */
export function copy(type: ElementType, shift: readonly number[], scale: readonly number[] = [1, 1, 1]): Child {
  return [type, referenceElement(type).corners.map((x) => x.map((c, i) => c * scale[i] + shift[i]))];
}

/** The opposite edges of a tetrahedron whose midpoints a diagonal of the inner octahedron joins. */
export const DIAGONALS: number[][] = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
];

function middle(type: ElementType, a: number, b: number): number[] {
  const { corners } = referenceElement(type);
  return corners[a].map((c, i) => c + corners[b][i]);
}

/** The children that fill what the half-size copies at the corners leave open. */
function innerChildren(type: ElementType, diagonal: number): Child[] {
  const mid = (a: number, b: number): number[] => middle(type, a, b);
  switch (type) {
    case "triangle":
      return [copy(type, [1, 1], [-1, -1])];
    case "prism":
      return [0, 1].map((z) => copy(type, [1, 1, z], [-1, -1, 1]));
    case "tetrahedron": {
      const [a, b, c, d] = DIAGONALS[diagonal];
      const ring = [mid(a, c), mid(a, d), mid(b, d), mid(b, c)];
      return ring.map((x, i) => [type, [mid(a, b), mid(c, d), x, ring[(i + 1) % 4]]]);
    }
    case "pyramid": {
      const sides = referenceElement("quadrilateral").subEntities(1);
      return [
        [type, [mid(0, 4), mid(1, 4), mid(2, 4), mid(3, 4), mid(0, 3)]],
        ...sides.map(({ corners: [a, b] }): Child => ["tetrahedron", [mid(a, b), mid(0, 3), mid(a, 4), mid(b, 4)]]),
      ];
    }
    default:
      return [];
  }
}

/** The pattern that halves every edge. */
export function redPattern(type: ElementType, diagonal: number = 0): Pattern {
  const atCorners = referenceElement(type).corners.map((corner) => copy(type, corner));
  return pattern(type, [...atCorners, ...innerChildren(type, diagonal)]);
}
