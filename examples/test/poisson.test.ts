import { assembleMatrix, assembleVector, grad, inner, l2Error, solve } from "@curved/fem";
import { BoundaryGridFunction, LagrangeSpace, SphereProjection } from "@curved/functions";
import { dot, norm } from "@curved/geometry";
import { CurvedGrid, convergenceOrders } from "@curved/grid";
import { describe, expect, it } from "vitest";
import { diamond } from "../../packages/functions/test/boundary-grids.js";

/**
 * u = (1 - r²) cos x is 0 on the true sphere only, so an error of the boundary shows in the solution. It is even in
 * each coordinate, so one orthant with natural conditions on its flat sides stands for the whole.
 */
const exact = (x) => (1 - dot(x, x)) * Math.cos(x[0]);
const load = (x) => (2 * x.length + 1 - dot(x, x)) * Math.cos(x[0]) - 4 * x[0] * Math.sin(x[0]);

function orthant(dimension) {
  const flat = diamond(dimension, false);
  const outer = [...flat.entities(1)].find((face) => face.geometry().corners().every(norm));
  return flat.withGroups([{ dimension: dimension - 1, tag: 1, entities: [outer.index] }]);
}

function curved(flat, order) {
  return new CurvedGrid(flat, new BoundaryGridFunction(flat, [{ group: 1, surface: new SphereProjection(1) }]), {
    order,
  });
}

function error(grid) {
  const space = new LagrangeSpace(grid);
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const right = assembleVector(space, (v, at) => inner(at.value(load), v));
  const { solution } = solve(matrix, right, { dirichlet: { group: 1 }, tolerance: 1e-12 });
  matrix.dispose();
  return l2Error(solution, exact);
}

describe.each([
  ["on a disc", 2],
  ["in a ball", 3],
])("Poisson's equation %s", (_, dimension) => {
  const grids = {
    "curved after refining": (level, order) => curved(orthant(dimension).refined(level), order),
    "refined after curving": (level, order) => curved(orthant(dimension).refined(2), order).refined(level - 2),
  };
  describe.each(Object.keys(grids))("%s", (name) => {
    it.each([1, 2, 3, 4])("converges with order k + 1 in L2 for k = %i", (order) => {
      const levels = dimension === 3 && order > 2 && name === "curved after refining" ? [2, 3] : [3, 4];
      const widths = levels.map((level) => 2 ** -level);
      const errors = levels.map((level) => error(grids[name](level, order)));
      expect(convergenceOrders(widths, errors)[0]).toBeGreaterThan(order + 0.8);
    });
  });
});
