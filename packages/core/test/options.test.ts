import { requireOptions, warnOfUnknownOptions } from "@curved/core";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

test.each([
  ["centre", "center"],
  ["tol", "tolerance"],
  ["maxIter", "maxIterations"],
  ["iterations", "maxIterations"],
  ["Order", "order"],
  ["degree", "order"],
])("the option nearest to %s is %s", (typed, meant) => {
  const known = ["components", "order", "tolerance", "maxIterations", ...(meant === "center" ? ["center"] : [])];
  expect(() => requireOptions("f", { [typed]: 1 }, known)).toThrow(`no option "${typed}": the nearest is "${meant}"`);
});

test.each([4, null, "fast", [1]])("%s is no object of options", (options) => {
  expect(() => requireOptions("f", options, ["order"])).toThrow(/are an object \{ order \}/);
});

test("a warning comes once for each function and key", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const what of ["first", "first", "second"]) warnOfUnknownOptions(what, { order: 1, a: 1, b: 1 }, ["order"]);
  warnOfUnknownOptions("first", undefined, ["order"]);
  expect(warn.mock.calls.map(([text]) => /(\w+) has no option "(\w)"/.exec(text).slice(1).join())).toEqual([
    "first,a",
    "first,b",
    "second,a",
    "second,b",
  ]);
});
