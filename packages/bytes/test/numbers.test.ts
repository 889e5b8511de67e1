import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteReader, InputFile } from "../src/index.js";

const reader = (text) => new ByteReader(new InputFile("numbers.txt", new TextEncoder().encode(text)));

function expectLikeNumber(tokens) {
  const values = new Float64Array(tokens.length);
  reader(tokens.join(" ")).numbers(values, "a number");
  expect(tokens.filter((token, i) => !Object.is(values[i], Number(token)))).toEqual([]);
}

test("doubles in every notation are rounded as Number rounds them", () => {
  const uniform = fc
    .sample(fc.noBias(fc.integer()), { seed: 1, numRuns: 10_000 })
    .map((n, i) => Math.sin(n) * 10 ** ((i % 24) - 12));
  const any = fc.sample(fc.noBias(fc.double({ noNaN: true, noDefaultInfinity: true })), { seed: 2, numRuns: 5000 });
  expectLikeNumber(
    [...uniform, ...any].flatMap((x) => [
      `${x}`,
      x.toFixed(12),
      ...[6, 15, 16, 17, 19, 30].map((n) => x.toPrecision(n)),
    ]),
  );
});

test("numbers on and beside a rounding boundary", () => {
  const mantissas = fc.sample(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), { seed: 3, numRuns: 2000 });
  expectLikeNumber(
    mantissas.flatMap((m, i) => {
      const k = i % 40;
      const halfway = (2n * m + 1n) * 5n ** BigInt(k);
      return [-1n, 0n, 1n].map((step) => `${halfway + step}e-${k}`);
    }),
  );
  expectLikeNumber([
    "-0",
    "+.5",
    "5.",
    "1e400",
    "1e-400",
    "4.9e-324",
    "1e23",
    "0e99",
    "1e0000000002",
    `0.${"0".repeat(400)}1e400`,
  ]);
});

test("the spellings of C, Fortran and Windows", () => {
  const values = new Float64Array(6);
  reader("nan -nan(ind)\t-INF\r\nInfinity 1.#INF 1.5D+02").numbers(values, "a number");
  expect([...values]).toEqual([NaN, NaN, -Infinity, Infinity, Infinity, 150]);
});

test.each(["1,5", "-", ".", "1e", "1e+", "1.2.3", "0x10", "1-2", "12\0"])("%j is no number", (token) => {
  expect(() => reader(`\n\n1\n${token} 2`).numbers(new Float64Array(3), "a length")).toThrow(
    /numbers.txt, line 4: expected a length/,
  );
});

test("integers are exact or refused", () => {
  const values = new Float64Array(4);
  reader("0 -7 4294967297 9007199254740991").integers(values, "a tag");
  expect([...values]).toEqual([0, -7, 2 ** 32 + 1, 2 ** 53 - 1]);
  for (const text of ["1.5", "9007199254740993", "nan", ""])
    expect(() => reader(text).integer("a tag")).toThrow(/expected a tag/);
});
