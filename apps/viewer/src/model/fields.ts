import type { CellFunction, DiscreteGridViewFunction } from "@curved/functions";
import type { Snapshot } from "./model.js";

export type Field = DiscreteGridViewFunction | CellFunction;

/** Point and cell data under one set of names. */
export function fieldsOf({ pointData, cellData }: Snapshot): Map<string, Field> {
  const fields = new Map<string, Field>(Object.entries(pointData));
  for (const [name, field] of Object.entries(cellData)) {
    let free = name;
    while (fields.has(free)) free += " (cells)";
    fields.set(free, field);
  }
  return fields;
}

export function isVector({ components }: Field): boolean {
  return components === 2 || components === 3;
}

/** x, y, z for a vector, xx to zz for a tensor, and else numbers. A scalar has none to choose from. */
export function componentNames({ components }: Field): string[] {
  const axes = ["x", "y", "z"];
  if (components === 1) return [];
  if (components <= 3) return axes.slice(0, components);
  if (components === 9) return axes.flatMap((row) => axes.map((column) => row + column));
  return Array.from({ length: components }, (_, c) => String(c));
}
