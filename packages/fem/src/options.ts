import { CurvedError } from "@curved/core";

/** A misspelt or misplaced option would otherwise be ignored, and another problem solved. */
export function requireOptions(what: string, options: object, known: readonly string[]): void {
  const isObject = typeof options === "object" && options !== null;
  const unknown = isObject ? Object.keys(options).find((key) => !known.includes(key)) : undefined;
  if (isObject && unknown === undefined) return;
  const isPlace = unknown === "boundary" || unknown === "group";
  const hint = isPlace ? `; a place belongs in an integral { ${unknown}, integrand } or a Dirichlet condition` : "";
  const found = isObject ? `"${unknown}" is unknown${hint}` : `got ${String(options)}`;
  throw new CurvedError("INVALID_ARGUMENT", `The options of ${what} are { ${known.join(", ")} }; ${found}`);
}
