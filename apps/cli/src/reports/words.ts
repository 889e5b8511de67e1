import type { ElementType } from "@curved/geometry";
import type { Grid } from "@curved/grid";

const PLURALS: Record<string, string> = { vertex: "vertices", tetrahedron: "tetrahedra", hexahedron: "hexahedra" };

/** What `measure` is, by dimension. */
export const MEASURES: readonly string[] = ["count", "length", "area", "volume"];

export function counted(count: number, noun: string): string {
  return `${count} ${count === 1 ? noun : (PLURALS[noun] ?? `${noun}s`)}`;
}

export function rounded(value: number, digits: number): string {
  return `${Number(value.toPrecision(digits))}`;
}

/** A name from a file, kept on one line. */
export function oneLine(name: string): string {
  return name.replaceAll("\n", "\\x0a");
}

/** The first few of a list. */
export function some(items: readonly number[], most: number = 10): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ", ..." : "");
}

/** Labels with their values in a column. */
export function formatFacts(facts: readonly (readonly [string, string])[]): string {
  return facts.map(([label, value]) => `  ${label.padEnd(16)}${value}`).join("\n");
}

/** The number of elements of each shape. */
export function countShapes({ topology }: Grid): Partial<Record<ElementType, number>> {
  const counts: Partial<Record<ElementType, number>> = {};
  for (let e = 0; e < topology.elementCount; e++) {
    const type = topology.elementType(e);
    counts[type] = (counts[type] ?? 0) + 1;
  }
  return counts;
}

/** For example "12 triangles and 1 quadrilateral of order 3". */
export function describeElements(grid: Grid, order: number | undefined = grid.order): string {
  const parts = Object.entries(countShapes(grid)).map(([type, count]) => counted(count, type));
  const last = parts.pop();
  return `${parts.length > 0 ? `${parts.join(", ")} and ` : ""}${last} of order ${order}`;
}
