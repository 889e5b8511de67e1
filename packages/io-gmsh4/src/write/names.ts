import { quote } from "@curved/bytes";

/** Gmsh cuts a group's name at 127 bytes, and misreads a field's that is twice as long. */
const longest = { Group: 127, Field: 250 };

/** A name in quotes, which is unlike those `taken` if it had to change. The format has no escapes. */
export function quotedName(kind: keyof typeof longest, name: string, taken: Set<string>, warnings: string[]): string {
  const cut = (text: string, bytes: number): string =>
    text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
  const clean = cut(name.replaceAll('"', "'").replace(/\p{Cc}/gu, " "), longest[kind]);
  if (clean === name) return `"${name}"`;
  let free = clean;
  for (let n = 2; taken.has(free); n++) free = `${cut(clean, longest[kind] - 12)} (${n})`;
  taken.add(free);
  warnings.push(
    `${kind} ${quote(name)} is written as ${quote(free)}: Gmsh's names are short, without quotes or line breaks`,
  );
  return `"${free}"`;
}
