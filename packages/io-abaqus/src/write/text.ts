import { quote, type Sink } from "@curved/bytes";

/** CalculiX reads no more of a number, and cuts off the rest in silence, exponent and all. */
const NUMBER_WIDTH = 20;
/** The most fields on a line of data. */
const FIELDS = 16;
const NAME_LENGTH = 79;

/** A number with all its digits, or else as many as fit: at least 14. */
export function numberText(x: number): string {
  let text = `${x}`;
  for (let digits = 17; text.length > NUMBER_WIDTH; digits--) {
    const plain = x.toPrecision(digits).replace(/^(-?)0\./, "$1.");
    const scientific = x.toExponential(digits - 1).replace("+", "");
    text = plain.length <= scientific.length ? plain : scientific;
  }
  return text;
}

/** Fields as lines. A record that `continues` ends each line but the last with a comma. */
export function fieldLines(fields: readonly (number | string)[], continues: boolean): string {
  if (fields.length <= FIELDS) return fields.length > 0 ? `${fields.join(", ")}\n` : "";
  const lines: string[] = [];
  for (let at = 0; at < fields.length; at += FIELDS) lines.push(fields.slice(at, at + FIELDS).join(", "));
  return `${lines.join(continues ? ",\n" : "\n")}\n`;
}

/** Writes the text for each index below `count`, in chunks. */
export async function writeRows(sink: Sink, count: number, row: (index: number) => string): Promise<void> {
  for (let i = 0; i < count; ) {
    let text = "";
    while (i < count && text.length < 2 ** 18) text += row(i++);
    await sink.write(text);
  }
}

/** Hands out the names of one kind of set. The solvers ignore letter case, and CalculiX spaces too. */
export class Names {
  readonly #given = new Map<string, string>();
  readonly #taken = new Set<string>();
  readonly #warnings: string[];

  constructor(warnings: string[]) {
    this.#warnings = warnings;
  }

  has(name: string): boolean {
    return this.#taken.has(name.replaceAll(" ", "").toUpperCase());
  }

  /** The name as the deck has it, in quotes if need be. Groups of one name get one set. */
  of(name: string): string {
    if (!this.#given.has(name)) {
      const clean = name
        .trim()
        .replace(/[,"=*\p{C}]/gu, "_")
        .replace(/^(?![\p{L}_])/u, "_");
      const cut = (bytes: number): string =>
        clean.slice(0, new TextEncoder().encodeInto(clean, new Uint8Array(bytes)).read).trimEnd();
      let free = cut(NAME_LENGTH - 2);
      for (let n = this.#taken.size + 1; this.has(free); n++) free = `${cut(NAME_LENGTH - 12)}_${n}`;
      this.#taken.add(free.replaceAll(" ", "").toUpperCase());
      this.#given.set(name, /^[\w.-]+$/.test(free) ? free : `"${free}"`);
      if (free !== name) {
        const rule =
          "a deck's names are short, start with a letter, have no commas and differ by more than letter case";
        this.#warnings.push(`Group ${quote(name)} is written as ${quote(free)}: ${rule}`);
      }
    }
    return this.#given.get(name) as string;
  }
}
