import type { CellSpace } from "@curved/functions";
import { lagrangeBasis, type Point } from "@curved/geometry";
import type { ElementKind } from "./element-kinds.js";

/** The exponents (i, j, l) of the monomials that span Gmsh's element with edge nodes only. */
function exponents({ type, order, positions }: ElementKind): (readonly number[])[] {
  const { lattice } = lagrangeBasis(type, order);
  if (type === "triangle" || type === "tetrahedron") return Array.from(positions, (n) => lattice[n]);
  return lattice.filter(([i, j, l = 0]) => {
    if (type === "prism") return l > 1 ? i + j <= 1 : i === 0 || j === 0 || i + j === order;
    if (type === "pyramid") return Math.max(i, j) <= 1 || (l === 0 && Math.min(i, j) <= 1);
    return [i, j, l].filter((exponent) => exponent > 1).length <= 1;
  });
}

const spaces = new Map<ElementKind, CellSpace>();

/**
 * The functions of an incomplete element: xⁱ yʲ zˡ, and on a pyramid that divided by (1 - z)^min(i, j).
 * Gmsh has no functions for incomplete pyramids above order 2; these continue its pattern.
 */
export function serendipitySpace(kind: ElementKind): CellSpace {
  const known = spaces.get(kind);
  if (known) return known;
  const powers = exponents(kind);
  const span = (x: Point): number[] =>
    powers.map((power) => {
      const monomial = power.reduce((product, exponent, axis) => product * x[axis] ** exponent, 1);
      return kind.type === "pyramid" && monomial !== 0
        ? monomial / (1 - x[2]) ** Math.min(power[0], power[1])
        : monomial;
    });
  const space = { nodes: Array.from(kind.positions, (n) => lagrangeBasis(kind.type, kind.order).nodes[n]), span };
  spaces.set(kind, space);
  return space;
}
