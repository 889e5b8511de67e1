import {
  assembleMatrix,
  assembleVector,
  div,
  dot,
  grad,
  inner,
  l2Error,
  product,
  sin,
  solve,
  sum,
  sym,
} from "@curved/fem";
import { LagrangeSpace, MixedSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { expect, test } from "vitest";

const viscous = (u, v) => inner(grad(u), grad(v));
const step = (u, v) => viscous(u, v).plus(inner(u, v).times(1e4));

test.each([
  ["a short time step", { form: step }],
  [
    "a short time step with an outlet",
    { form: step, options: { dirichlet: { field: "u", where: ([x]) => x < 1 - 1e-9 } } },
  ],
  ["a pressure of order 0", { form: step, order: 0 }],
  ["Darcy flow", { form: (u, v) => inner(u, v) }],
  ["a long channel", { form: viscous, length: 16 }],
  ["convection", { form: (u, v) => viscous(u, v).plus(inner(dot(grad(u), [30, 10]), v)), sign: -1 }],
  [
    "a nearly incompressible solid",
    {
      form: (u, v, p, q) => inner(sym(grad(u)), sym(grad(v))).minus(product(1e-3, p, q)),
      options: { dirichlet: { field: "u", group: "xmin" } },
    },
  ],
])("the block preconditioner's steps hardly grow for %s", (_, { form, order = 1, length = 1, sign = 1, options }) => {
  const [coarse, fine] = [0, 1].map((level) => {
    const grid = structuredGrid({ size: [length, 1], cells: [4 * length, 4], shape: "simplex" }).refined(
      level + (length > 1 ? 0 : 2),
    );
    const space = new MixedSpace({
      u: new LagrangeSpace(grid, { order: 2, components: 2 }),
      p: new LagrangeSpace(grid, { order }),
    });
    const matrix = assembleMatrix(space, ({ u, p }, { u: v, p: q }) =>
      sum(form(u, v, p, q), p.times(div(v)), product(sign, q, div(u))),
    );
    const load = assembleVector(space, ({ u: v }, { position: [x, y] }) => inner([sin(y.times(3)), x], v));
    const by = (preconditioner) =>
      solve(matrix, load, {
        preconditioner,
        maxIterations: 150,
        ...(options ?? { dirichlet: { field: "u" }, zeroMean: "p" }),
      });
    const result = by("multigrid");
    expect(result.warnings).toEqual([]);
    if (level === 0)
      expect(l2Error(result.solution.p, by("direct").solution.p)).toBeLessThan(
        1e-6 * l2Error(result.solution.p, () => 0),
      );
    return result.iterations;
  });
  expect(fine).toBeLessThan(1.3 * coarse);
});
