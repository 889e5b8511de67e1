import { FormulaError, LevelSet, parseFormula } from "@curved/functions";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { errorOf, expectClose, slopes } from "./surfaces-helpers.js";

test.each([
  ["-x^2", -9],
  ["2^3^2", 512],
  ["2**3**2", 512],
  ["2^-x", 1 / 8],
  ["-2^2", -4],
  ["(-x)^3", -27],
  ["x^-2", 1 / 9],
  ["x^0", 1],
  ["1 - x - 1", -3],
  ["18/x/2", 3],
  ["2*-x", -6],
  ["--x + +1", 4],
  ["2^x*2", 16],
  ["1e2 + .5 + 2. + 25E-2", 102.75],
  ["cos(pi) + ln(e)", 0],
  ["hypot(x, 4, 12)", 13],
  ["min(5, x, 4) * max(1, 2)", 6],
  ["pow(x, 2)\n\t+ log10(100)", 11],
])("%j is %d at x = 3", (text, value) => {
  expectClose(parseFormula(text).evaluate([3]), value, 1e-15);
});

const names = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log2 log10 sqrt cbrt abs sign".split(" ");

test.each([
  ...names.map((name) => [`${name}(x*y + z^2)`, (x, y, z) => Math[name](x * y + z * z)]),
  ["acosh(2 + x*y*z)", (x, y, z) => Math.acosh(2 + x * y * z)],
  ["abs(x - y)^3 / (1 + z)", (x, y, z) => Math.abs(x - y) ** 3 / (1 + z)],
  ["x^y + y^2.5 + 2^z + (-x)^65", (x, y, z) => x ** y + y ** 2.5 + 2 ** z - x ** 65],
  ["atan2(x*z, -y)", (x, y, z) => Math.atan2(x * z, -y)],
  ["min(x^2, y*z) + max(x^3, y^3) + max(z^2, 0)", (x, y, z) => Math.min(x * x, y * z) + y ** 3 + z * z],
  ["hypot(max(x - 1, 0), max(y - 1, 0)) + z", (_x, _y, z) => z],
])("%s has the right value and three derivatives", (text, f) => {
  const x = [0.3, 0.7, 0.4];
  const formula = parseFormula(text);
  expectClose(formula.evaluate(x), f(...x), 1e-15);
  expectClose(
    formula.jacobian(x),
    slopes((y) => f(...y), x),
    1e-10,
  );
  expectClose(
    formula.hessian(x),
    slopes((y) => formula.jacobian(y), x),
    1e-9,
  );
  expectClose(
    [...new LevelSet(text).derivatives(x, 3).slice(13)],
    slopes((y) => formula.hessian(y), x),
    1e-8,
  );
});

test("powers of an absolute value are smooth at zero", () => {
  expectClose(parseFormula("abs(x)^2 + abs(y)^2.5").hessian([0, 0]), [2, 0, 0, 0], 0);
});

test("a parametrization is an exact geometry", () => {
  const torus = parseFormula(["(2 + cos(v))*cos(u)", "(2 + cos(v))*sin(u)", "sin(v)"], { variables: ["u", "v"] });
  const grid = new CurvedGrid(structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells: [4, 4] }), torus);
  expectClose(measure(grid), 8 * Math.PI ** 2, 1e-10);
  expectClose(grid.elementGeometry(0).principalCurvatures([0, 0]), [1, 1 / 3], 1e-14);
});

test.each([
  ["x + sinn(y)", 4, 'Unknown name at position 5 of the formula "x + >>sinn<<(y)": did you mean sin?'],
  ["sqtr(x)", 0, "did you mean sqrt?"],
  ["arctan(x)", 0, "did you mean atan?"],
  ["X^2", 0, "did you mean x?"],
  ["1 + xy", 4, "did you mean x*y?"],
  ["x + w", 4, "the variables are x, y, z"],
  ["2x", 1, "Missing operator"],
  ["x (y)", 2, "Missing operator"],
  ["1.2.3", 3, "Missing operator"],
  ["x +\n* y", 4, '"x + >>*<< y"'],
  ["x^", 2, "Unexpected end"],
  ["", 0, "Unexpected end"],
  ["2*(x + (y)", 2, "Unclosed"],
  ["x)", 1, "Unmatched"],
  ["x - 0,5", 5, "decimals"],
  ["x² + 1", 1, "Unexpected character"],
  ["x = 1", 2, "Unexpected character"],
  ["sin x", 0, "write sin(...)"],
  ["atan2(x)", 0, "takes 2, not 1"],
  ["x/(1 - 1)", 1, "Division by zero"],
  ["x + sqrt(-1)", 4, "NaN"],
  ["constructor(x)", 0, "Unknown name"],
  ["Math.sin(x)", 0, "Unknown name"],
])("the fault in %j is shown", (text, position, part) => {
  const error = errorOf(() => parseFormula(text));
  expect(error).toBeInstanceOf(FormulaError);
  expect(error).toMatchObject({ code: "INVALID_FORMULA", position, formula: text });
  expect(error.message).toContain(part);
});

test("formulas work up to their limits, and are refused beyond", () => {
  const nested = (depth) => `${"(".repeat(depth)}x${")".repeat(depth)}`;
  expect(parseFormula(nested(200)).evaluate([2])).toEqual([2]);
  expect(parseFormula(`${"x*y+".repeat(4999)}x*y`).hessian([1, 1])[0][0][1]).toBe(5000);
  for (const text of [nested(201), `${"-".repeat(9999)}x`, `${"x^".repeat(999)}x`, `${"x+".repeat(10_000)}x`]) {
    expect(errorOf(() => parseFormula(text)).code).toBe("LIMIT_EXCEEDED");
  }
  expect(errorOf(() => parseFormula(`${"x+".repeat(999)}?${"+x".repeat(999)}`)).message.length).toBeLessThan(200);
});

test("points must fit the variables", () => {
  expect(errorOf(() => parseFormula("x + z").evaluate([1, 2])).code).toBe("DIMENSION_MISMATCH");
  expect(errorOf(() => parseFormula("u", { variables: ["u"] }).evaluate([1, 2])).code).toBe("DIMENSION_MISMATCH");
  expect(errorOf(() => parseFormula("u", { variables: ["u", "u"] })).code).toBe("INVALID_ARGUMENT");
});
