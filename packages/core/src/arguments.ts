import { CurvedError } from "./errors.js";

/** Throws unless `value` is a whole number from `least` to `most`. */
export function requireInteger(what: string, value: number, least: number, most: number = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new CurvedError("INVALID_ARGUMENT", `${what} must be a whole number ${range}, not ${value}`);
}

/** A point as it appears in error messages. */
export function formatPoint(x: ArrayLike<number>): string {
  return `(${Array.from(x, (c) => (typeof c === "number" ? Number(c.toPrecision(9)) : String(c))).join(", ")})`;
}
