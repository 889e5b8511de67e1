import { CurvedError } from "./errors.js";

/** A list of names that the compiler accepts only if it has every key of `Options`. */
type AllKeys<Options, Names extends readonly string[]> = [Exclude<keyof Options, Names[number]>] extends [never]
  ? Names
  : { missing: Exclude<keyof Options, Names[number]> };

/** Levenshtein's distance, without regard to letter case. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (const letter of a.toLowerCase()) {
    const next = [row[0] + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(letter !== b[j].toLowerCase())));
    }
    row = next;
  }
  return row[b.length];
}

/** Words that the field's libraries use for one thing. */
const SYNONYMS = [
  ["order", "degree"],
  ["center", "origin"],
  ["encoding", "format", "binary"],
];

/** The share of their letters in which two names differ. It counts a tenth if one has the other in it, as "tol". */
function unlikeness(a: string, b: string): number {
  if (SYNONYMS.some((words) => words.includes(a) && words.includes(b))) return 0;
  const [shorter, longer] = [a, b].map((name) => name.toLowerCase()).sort((x, y) => x.length - y.length);
  return editDistance(a, b) / longer.length / (shorter.length > 2 && longer.includes(shorter) ? 10 : 1);
}

function describeUnknown(what: string, key: string, known: readonly string[]): string {
  const nearest = known.reduce((best, name) => (unlikeness(key, name) < unlikeness(key, best) ? name : best));
  const all = known.length > 1 ? ` Its options are ${known.join(", ")}.` : "";
  return `${/^an? /.test(what) ? what.replace("a", "A") : what} has no option ${JSON.stringify(key)}: the nearest is "${nearest}".${all}`;
}

/** Throws unless `options` is an object with none but the `known` keys. */
export function requireOptions<Options extends object, const Names extends readonly string[]>(
  what: string,
  options: Options,
  known: Names & AllKeys<Options, Names>,
): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const message = `The options of ${what} are an object { ${known.join(", ")} }; got ${String(options)}`;
    throw new CurvedError("INVALID_ARGUMENT", message);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new CurvedError("INVALID_ARGUMENT", describeUnknown(what, unknown, known));
}

const warned = new Set<string>();

/** For a likely slip in a call that was released without a check, and has no result to carry a warning. */
export function warnOnce(message: string): void {
  if (!warned.has(message)) console.warn(`Curved: ${message}`);
  warned.add(message);
}

/**
 * Warns on the console, once for each function and key, of options that are not `known`. It is for functions that were
 * released without a check, where an error would break programs that run. `tolerated` keys pass in silence.
 */
export function warnOfUnknownOptions<Options extends object, const Names extends readonly string[]>(
  what: string,
  options: Options | undefined,
  known: Names & AllKeys<Options, Names>,
  tolerated?: readonly string[],
): void {
  if (options === undefined || options === null) return;
  if (typeof options !== "object" || Array.isArray(options) || ArrayBuffer.isView(options)) {
    warnOnce(`${what} takes its options as an object { ${known.join(", ")} }, and ignores anything else there.`);
    return;
  }
  for (const key in options) {
    if (!known.includes(key) && !tolerated?.includes(key))
      warnOnce(`${describeUnknown(what, key, known)} It is ignored.`);
  }
}
