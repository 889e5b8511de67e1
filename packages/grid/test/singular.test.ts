import { CurvedGrid, certifyGrid, structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";

const reasonOf = (cells, shape, mapping, order) =>
  certifyGrid(new CurvedGrid(structuredGrid({ cells, shape }), mapping, { order })).invalid[0]?.reason;

// x = s + 4 (m - 1/2) s (1 - s) has its middle node at m, and the slope 4m - 1 at 0.
test.each([
  [0.251, undefined],
  [0.25, "singular"],
  [0.2499, "tangled"],
])("a middle node at %d makes an element %s", (m, reason) => {
  const bent = ([s, ...rest]) => [s + 4 * (m - 0.5) * s * (1 - s), ...rest];
  for (const cells of [[1], [1, 1], [1, 1, 1]]) expect(reasonOf(cells, "cube", bent, 2)).toBe(reason);
});

test("a collapsed side is singular, and a crossed one tangled", () => {
  expect(reasonOf([1, 1], "cube", ([x, y]) => [x, x * y], 1)).toBe("singular");
  expect(reasonOf([1, 1, 1], "cube", ([x, y, z]) => [x, x * y, z], 1)).toBe("singular");
  expect(reasonOf([1, 1], "cube", ([x, y]) => [x, (x - 0.01) * y], 1)).toBe("tangled");
});
