import { quote } from "@curved/bytes";

/** The names that a warning gives. */
const SHOWN = 5;

export function listOf(names: string[]): string {
  return names.slice(0, SHOWN).map(quote).join(", ") + (names.length > SHOWN ? " and more" : "");
}
