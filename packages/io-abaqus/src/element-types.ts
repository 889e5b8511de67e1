import { type Layout, layoutOf, type Shape } from "./shapes.js";

export type Family = "solid" | "plane" | "shell" | "beam";

/** An element type such as C3D8R, in its parts. */
export interface DeckType {
  family: Family;
  /** "C3D". */
  prefix: string;
  /** "R". */
  suffix: string;
  /** Whether the digit after the prefix is the order, as in B32, and not the number of nodes. */
  countsOrder: boolean;
  layout: Layout;
}

const SOLIDS: Record<number, Shape> = {
  4: "tetrahedron",
  10: "tetrahedron",
  5: "pyramid",
  6: "prism",
  15: "prism",
  8: "hexahedron",
  20: "hexahedron",
  27: "hexahedron",
};
const SHEETS: Record<number, Shape> = {
  3: "triangle",
  6: "triangle",
  4: "quadrilateral",
  8: "quadrilateral",
  9: "quadrilateral",
};
const LINES: Record<number, Shape> = { 2: "line", 3: "line" };

/** The prefixes of the types, for stress, heat, sound and so on. The number of nodes follows, unless the order does. */
const FAMILIES: { family: Family; pattern: RegExp; shapes: Record<number, Shape>; countsOrder?: boolean }[] = [
  { family: "solid", pattern: /^((?:C|DC|DCC|AC|EC|EMC|Q|QEC|COH|GK)3D|SC|CSS)(\d+)(.*)/, shapes: SOLIDS },
  { family: "plane", pattern: /^(CPS|CPE|CPEG|CG?AX|(?:DC|DCC|AC|COH|EMC|WARP)(?:2D|AX))(\d)(.*)/, shapes: SHEETS },
  { family: "shell", pattern: /^(S|DS|STRI|M3D|R3D|SFM3D)(\d)(.*)/, shapes: SHEETS },
  { family: "beam", pattern: /^((?:T|R|RB)[23]D|(?:DC|DCC|AC)1D|RAX)(\d)(.*)/, shapes: LINES },
  { family: "beam", pattern: /^(B[23]|PIPE[23]|ELBOW3|D?SAX|MG?AX|SFMG?AX)(\d)(.*)/, shapes: LINES, countsOrder: true },
];

/** The type with this name in upper case, or undefined if it is no solid, shell, plane element or beam. */
export function deckType(name: string): DeckType | undefined {
  for (const { family, pattern, shapes, countsOrder = false } of FAMILIES) {
    const [, prefix, digits, suffix] = pattern.exec(name) ?? [];
    // A cubic beam, B33, has two nodes.
    const count = countsOrder ? (digits === "2" ? 3 : 2) : Number(digits);
    if (prefix && shapes[count]) return { family, prefix, suffix, countsOrder, layout: layoutOf(shapes[count], count) };
  }
  return undefined;
}

/** The plainest type for stresses. */
export function usualType(shape: Shape, count: number, isPlane: boolean): string {
  if (shape === "line") return `B${isPlane ? 2 : 3}${count - 1}`;
  if (shape !== "triangle" && shape !== "quadrilateral") return `C3D${count}`;
  // Abaqus has no S8, and both solvers have S8R.
  return isPlane ? `CPS${count}` : `S${count}${count === 8 ? "R" : ""}`;
}

/** The prefixes that have linear and quadratic elements. */
const TWO_ORDERS =
  /^(?:(?:C|DC|AC|Q)3D|CP[SE]G?|CG?AX|(?:DC|AC)(?:[12]D|AX)|D?S|M3D|SFM3D|T[23]D|B[23]|PIPE[23]|D?SAX|MG?AX)$/;

/** The type of the same kind as `name` with another shape or number of nodes, and whether it is all that the other is. */
export function likeType(
  name: string,
  shape: Shape,
  count: number,
  isPlane: boolean,
): { name: string; isAlike: boolean } {
  const { family, prefix, suffix, countsOrder, layout } = deckType(name) as DeckType;
  if (layout.type === shape && layout.positions.length === count) return { name, isAlike: true };
  // These names are Abaqus's alone, and its quadratic triangle is not CalculiX's S6.
  if (family === "shell" && shape === "triangle" && /^(?:STRI|S3R)/.test(name)) {
    return { name: count === 6 ? "STRI65" : "S3", isAlike: true };
  }
  if (!TWO_ORDERS.test(prefix)) return { name: usualType(shape, count, isPlane), isAlike: false };
  // Hybrid, thermal, pore-pressure and piezoelectric variants exist at both orders, and reduced integration on cubes.
  const isCube = shape === "quadrilateral" || shape === "hexahedron";
  const kept = suffix.replace(/[^RHTPE]/g, "").replace("R", isCube ? "R" : "");
  const reduced = prefix === "S" && count === 8 && !kept.includes("R") ? "R" : "";
  return { name: `${prefix}${countsOrder ? count - 1 : count}${reduced}${kept}`, isAlike: kept === suffix };
}
