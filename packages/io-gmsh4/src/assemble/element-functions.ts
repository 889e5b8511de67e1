import { completeCells } from "@curved/functions";
import { type ElementType, lagrangeBasis, type Point } from "@curved/geometry";
import { type ElementKind, highestOrder, kindOf } from "../element-kinds.js";
import { gmshLocal } from "../node-order.js";
import type { Scheme } from "../parse/content.js";
import { serendipitySpace } from "../serendipity.js";

/** The functions on an element that the values of `$ElementNodeData` are coefficients of. */
export interface ElementFunctions {
  /** The Lagrange order that holds them. */
  order: number;
  values(local: Point): number[];
}

/** The shapes as `$InterpolationScheme` numbers them, from 1. */
const topologies: ElementType[] = [
  "vertex",
  "line",
  "triangle",
  "quadrilateral",
  "tetrahedron",
  "pyramid",
  "prism",
  "hexahedron",
];

function nodalFunctions(kind: ElementKind): ElementFunctions {
  const { type, order, positions } = kind;
  const basis = lagrangeBasis(type, order);
  if (kind.complete) {
    return {
      order,
      values: (local) => {
        const all = basis.values(local);
        return Array.from(positions, (n) => all[n]);
      },
    };
  }
  // Completing one cell whose field is the identity gives each function at all Lagrange nodes.
  const size = positions.length;
  const identity = new Float64Array(size * size).map((_, i) => (i % (size + 1) === 0 ? 1 : 0));
  const { fields } = completeCells({
    points: new Float64Array(3 * size),
    blocks: [{ type, order, nodes: positions.map((_, n) => n), space: serendipitySpace(kind) }],
    groups: [],
    fields: [{ name: "", components: size, location: "cellNode", values: identity }],
  });
  const functions = basis.interpolant(fields[0].values);
  return { order, values: (local) => functions.evaluate(local) };
}

function schemeFunctions(type: ElementType, { coefficients, exponents }: Scheme): ElementFunctions {
  const degree = ([i = 0, j = 0, l = 0]: Iterable<number>): number => {
    if (type === "triangle" || type === "tetrahedron") return i + j + l;
    return type === "prism" ? Math.max(i + j, l) : Math.max(i, j, l);
  };
  return {
    order: exponents.reduce((most, powers) => Math.max(most, Math.ceil(degree(powers)) || 1), 1),
    values: (local) => {
      const u = gmshLocal(type, Array.from(local));
      const monomials = exponents.map((powers) =>
        u.reduce((product, c, axis) => product * c ** (powers[axis] ?? 0), 1),
      );
      return coefficients.map((row) => row.reduce((sum, c, j) => sum + c * monomials[j], 0));
    },
  };
}

/** The functions for `size` values on an element: by its scheme if it has one, else by the nodes of that many. */
export function elementFunctions(
  kind: ElementKind,
  size: number,
  schemes: Map<number, Scheme> | undefined,
): ElementFunctions | undefined {
  const { type } = kind;
  const scheme = schemes?.get(topologies.indexOf(type) + 1);
  // A pyramid's functions are rational, and always nodal.
  if (scheme?.coefficients.length === size && type !== "pyramid") return schemeFunctions(type, scheme);
  if (size === kind.positions.length) return nodalFunctions(kind);
  if (size === 1) return { order: 1, values: () => [1] };
  for (let order = 1; order <= highestOrder(type); order++) {
    if (lagrangeBasis(type, order).size === size) return nodalFunctions(kindOf(type, order));
  }
  return undefined;
}
