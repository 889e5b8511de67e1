import { describe, expect, test } from "vitest";
import { runGeometry } from "../src/geometry/command.js";

describe.each(["sphere", "ellipsoid", "torus"])("on the %s", (surface) => {
  test.each([1, 2, 3])("order %d converges with k + 1, k and k - 1", async (k) => {
    const { json, files } = await runGeometry({ surface, orders: [k], levels: [1, 2] });
    for (const [quantity, order] of Object.entries({ position: k + 1, normal: k, curvature: k - 1 })) {
      expect(json[0].slopes[quantity].l2).toBeGreaterThan(order - 0.1);
      expect(json[0].slopes[quantity].max).toBeGreaterThan(order - 0.1);
    }
    expect(files).toEqual([]);
  });
});

test("a single level has errors and no slopes; a flat sphere misses the curvature 2", async () => {
  const { json, plots } = await runGeometry({ surface: "sphere", orders: [1], levels: [0] });
  expect(json[0].slopes).toBeNull();
  expect(json[0].levels[0].curvature.max).toBeCloseTo(2, 12);
  expect(plots.join()).not.toMatch(/NaN|Infinity/);
});
