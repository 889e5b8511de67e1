import { CurvedError } from "@curved/core";
import fc from "fast-check";
import { expect } from "vitest";

/** A text as Windows, editors and shells store it. */
export function textVariants(text) {
  const utf16 = (marked) => Buffer.from(marked, "utf16le");
  const plain = [
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    `\ufeff${text}`,
    `\n \r\n${text}`,
    text.trimEnd(),
  ];
  return [...plain.map((t) => Buffer.from(t)), utf16(text), utf16(`\ufeff${text}`), utf16(`\ufeff${text}`).swap16()];
}

/** Every head of the file is refused, unless `isWhole` says that its text is a whole file. */
export async function expectCutsToFail(bytes, read, isWhole = (_head: string) => false) {
  for (const length of fc.sample(fc.noBias(fc.nat(bytes.length - 1)), { seed: 1, numRuns: 200 })) {
    const head = bytes.subarray(0, length);
    if (isWhole(Buffer.from(head).toString("latin1"))) continue;
    expect(await read(head).catch((error) => error), `the first ${length} bytes`).toBeInstanceOf(CurvedError);
  }
}

/** Changed, inserted and removed bytes give a result or a CurvedError. */
export async function expectMutationsToEnd(bytes, read, numRuns = 150) {
  const patch = fc.oneof(
    fc.uint8Array({ maxLength: 2 }),
    fc
      .constantFrom("0", "1", "2", "9", "-", "-1 ", " ", "\n", "e99", "2147483647", "nan", "\xff\xff\xff\x7f")
      .map((t) => Buffer.from(t, "latin1")),
  );
  const edit = fc.tuple(fc.nat(bytes.length), patch, fc.boolean());
  const property = fc.asyncProperty(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), async (edits) => {
    const damaged = edits.reduce(
      (b, [at, added, replaces]) =>
        Buffer.concat([b.subarray(0, at), added, b.subarray(at + (replaces ? added.length || 1 : 0))]),
      bytes,
    );
    await read(damaged).catch((error) => {
      if (!(error instanceof CurvedError)) throw error;
    });
  });
  await fc.assert(property, { seed: 2, numRuns });
}
