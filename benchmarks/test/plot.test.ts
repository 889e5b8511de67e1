import { expect, test } from "vitest";
import { plot } from "../src/plot.js";

const draw = (scale, x, y, label = "a") =>
  plot({ title: label, xLabel: label, yLabel: label, scale, series: [{ label, x, y, slope: 2 }] });
const lineOf = (svg) => /d="([^"]*)" fill="none" stroke="#0072b2"/.exec(svg)[1];

test.each([
  ["loglog", [1, 10, 100], [1, 1e-3, 1e-6]],
  ["semilog", [1, 2, 3], [1, 1e-3, 1e-6]],
  ["linear", [-1, 0, 1], [5, 3, 1]],
])("equal steps on %s axes are equal steps on the page", (scale, x, y) => {
  const [a, b, c] = lineOf(draw(scale, x, y))
    .slice(1)
    .split("L")
    .map((point) => point.split(",").map(Number));
  for (const i of [0, 1]) {
    expect(b[i]).toBeGreaterThan(a[i]);
    expect(b[i]).toBeCloseTo((a[i] + c[i]) / 2, 0);
  }
});

test("values that an axis cannot show leave a gap", () => {
  expect(lineOf(draw("loglog", [1, 2, 3, 4], [1, 0, 3, 4])).replace(/[^ML]/g, "")).toBe("MML");
});

test.each(["linear", "loglog"])("empty, constant and broken data give a clean %s plot", (scale) => {
  for (const y of [[], [0], [3, 3], [1, Number.NaN, Infinity], [1e-300, 1e300], [1, 1 + 1e-15]]) {
    expect(draw(scale, [1, 2, 3].slice(0, y.length), y)).not.toMatch(/NaN|Infinity/);
  }
});

test("labels stay text", () => {
  expect(draw("linear", [1], [1], "<b>&")).not.toContain("<b>");
});
