import { endProgress } from "./progress.js";

/** Text from a file or a flag with its control characters escaped, so that a terminal shows and does not obey them. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function write(stream: NodeJS.WriteStream, text: string): void {
  endProgress();
  stream.write(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** A result, on stdout. */
export function printResult(text: string): void {
  write(process.stdout, text);
}

export function printJson(value: unknown): void {
  endProgress();
  process.stdout.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** A warning or remark, on stderr. */
export function printNote(text: string): void {
  write(process.stderr, text);
}

const warned = new Set<string>();

/** A warning, on stderr. One that repeats, as for each step of a series, is printed once. */
export function printWarning(text: string): void {
  if (!warned.has(text)) printNote(`Warning: ${printable(text)}`);
  warned.add(text);
}

/** Rows as aligned columns: to the right if a column below its first row holds only numbers, else to the left. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const columns = rows[0].map((_, c) => ({
    width: rows.reduce((widest, row) => Math.max(widest, row[c].length), 0),
    numeric: rows.slice(1).every((row) => /^([-+]?[\d.,]+(e[-+]?\d+)?[x%]?|-|)$/.test(row[c])),
  }));
  const align = (cell: string, c: number): string =>
    columns[c].numeric ? cell.padStart(columns[c].width) : cell.padEnd(columns[c].width);
  return rows.map((row) => row.map(align).join("  ").trimEnd()).join("\n");
}
