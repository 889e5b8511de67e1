import {
  assembleCells,
  assembleMatrix,
  div,
  dot,
  grad,
  h1Error,
  inner,
  jump,
  l2Error,
  markElements,
  pow,
  solve,
} from "@curved/fem";
import { CellFunction, interpolate, LagrangeSpace } from "@curved/functions";
import { fittedOrder, unstructuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { bent, box, flatGrids } from "./grids.js";

const polar = ([x, y]) => [Math.hypot(x, y), ((Math.atan2(y, x) + 2.25 * Math.PI) % (2 * Math.PI)) - Math.PI / 4];
const exact = (x) => polar(x)[0] ** (2 / 3) * Math.sin((2 / 3) * polar(x)[1]);
const gradient = (x) =>
  [-Math.sin(polar(x)[1] / 3), Math.cos(polar(x)[1] / 3)].map((c) => (2 / 3) * c * polar(x)[0] ** (-1 / 3));

test.each([1, 2, 3])("the H¹ error on the L-shape falls as N^(-k/2) for k = %i", (order) => {
  let grid = unstructuredGrid({
    worldDimension: 2,
    points: [0, 0, 1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1],
    elements: [{ type: "triangle", corners: [1, 2, 3, 4, 5, 6].flatMap((i) => [0, i, i + 1]) }],
  });
  const [widths, errors] = [[], []];
  for (let size = 0; size < 3000; ) {
    const space = new LagrangeSpace(grid, { order });
    const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
    const { solution } = solve(matrix, new Float64Array(space.size), { dirichlet: { value: exact } });
    size = space.size;
    if (size > 600) {
      widths.push(size ** -0.5);
      errors.push(h1Error(solution, exact, { gradient }));
    }
    const indicators = assembleCells(grid, [
      (at) => pow(div(grad(at.value(solution))).times(at.size), 2),
      { interior: true, integrand: (at) => pow(dot(jump(grad(at.value(solution))), at.outerNormal), 2).times(at.size) },
    ]);
    grid = grid.refinedAt(markElements(indicators));
  }
  expect(fittedOrder(widths, errors)).toBeGreaterThan(0.93 * order);
});

test("marking takes the fewest large indicators, or the most small ones", () => {
  const indicators = new CellFunction(box(1, 5), Float64Array.of(1, 5, 0, 3, 1));
  const marked = (options) => Array.from(markElements(indicators, options));
  expect([{}, { share: 0.6 }, { share: 1 }, { share: 0 }].map(marked)).toEqual([[1], [1, 3], [0, 1, 3, 4], []]);
  expect(marked({ share: 0.3, smallest: true })).toEqual([0, 2, 4]);
});

test.each([1, 2, 3])("a polynomial passes unchanged between any two grids of a family in dimension %i", (dimension) => {
  const f = (x) => [x[0] * x.at(-1) + x[0], 1];
  const root = box(dimension, 2);
  const left = root.refinedAt([0]).refinedAt([0, 1]);
  const family = [root, left, left.coarsenedAt([0, 1, 2, 3]), root.refined().refinedAt([3])];
  for (const from of family) {
    const own = interpolate(from, f, { order: 2 });
    for (const to of family) expect(l2Error(own.transferredTo(to), f)).toBeLessThan(1e-13);
  }
  if (dimension === 1) return;
  expect(l2Error(interpolate(left.boundary(), f, { order: 2 }).transferredTo(family[3].boundary()), f)).toBeLessThan(
    1e-13,
  );
  expect(() => interpolate(left.boundary(), f).transferredTo(root)).toThrow(/only a part/);
});

test.each(Object.keys(flatGrids))("a discontinuous function on a curved %s comes back from a finer grid", (name) => {
  const grid = bent(flatGrids[name], 2);
  for (const order of [0, 1]) {
    const f = interpolate(grid, () => 0, { order, continuous: false });
    f.coefficients.set(f.coefficients.map((_, k) => Math.sin(k)));
    expect(l2Error(f.transferredTo(grid.refined(2)).transferredTo(grid), f)).toBeLessThan(1e-9);
  }
});
