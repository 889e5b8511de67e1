import { assembleMatrix, assembleVector, grad, inner, l2Error, solve } from "@curved/fem";
import { BoundaryGridFunction, LagrangeSpace, LevelSetProjection } from "@curved/functions";
import { CurvedGrid, certifyGrid } from "@curved/grid";
import { curveGrid, optimizeGrid } from "@curved/meshing";
import { expect, test } from "vitest";
import { layeredGrid } from "../../packages/meshing/test/layered-grids.js";

const wall = [{ group: "wall", surface: new LevelSetProjection("x^2 + y^2 - 1") }];
/** It vanishes on the true wall, and is given as 0 on that of the grid: so the wall's error counts. */
const exact = ([x, y]) => (x * x + y * y - 1) * Math.sin(x + y);
const source = ([x, y]) => (2 * (x * x + y * y - 1) - 4) * Math.sin(x + y) - 4 * (x + y) * Math.cos(x + y);

/** Layers whose thickness falls as the cube of the width, so that the wall's sag passes through more and more of them. */
function layers(type, n) {
  const cells = type === "tetrahedron" ? [2 * n, n, n / 2] : [2 * n, n];
  return layeredGrid(type, cells, ([s, t, ...z]) => [
    (1 + s ** 3) * Math.cos(1.5 * t),
    (1 + s ** 3) * Math.sin(1.5 * t),
    ...z,
  ]);
}

function errorOn(grid) {
  const space = new LagrangeSpace(grid);
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const load = assembleVector(space, (v, at) => inner(at.value(source), v));
  const value = (x) => (Math.abs(Math.hypot(x[0], x[1]) - 1) < 1e-12 ? 0 : exact(x));
  return l2Error(solve(matrix, load, { dirichlet: { value }, preconditioner: "direct" }).solution, exact);
}

const makers = {
  curveGrid: (flat, order) => curveGrid(flat, wall, { order }),
  optimizeGrid(flat, order) {
    const tangled = new CurvedGrid(flat, new BoundaryGridFunction(flat, wall), { order });
    expect(certifyGrid(tangled).status).toBe("invalid");
    return optimizeGrid(tangled);
  },
};

test.each([
  ["triangle", 2, 8],
  ["triangle", 3, 8],
  ["triangle", 4, 8],
  ["quadrilateral", 4, 8],
  ["tetrahedron", 2, 4],
])("Poisson's equation keeps the order k + 1 on boundary layers of %s cells of order %i", (type, order, n) => {
  for (const make of Object.values(makers)) {
    const [coarse, fine] = [n, 2 * n].map((count) => {
      const { grid, certificate } = make(layers(type, count), order);
      expect(certificate.status).toBe("valid");
      return errorOn(grid);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order + 0.8);
  }
});

test.each([2, 3, 4])("so it does at order %i after untangling cells that are scattered over the grid", (order) => {
  const [coarse, fine] = [8, 16].map((n) => {
    const flat = layeredGrid("triangle", [n, n], ([s, t]) => [(1 + s) * Math.cos(t), (1 + s) * Math.sin(t)]);
    const { grid } = curveGrid(flat, wall, { order });
    const { coefficients, space } = grid.parametrization;
    const held = new Set(space.boundaryNodes());
    for (let e = 0; e < grid.size(); e += 7) {
      const node = space.elementNodes(e)[space.basis(e).indexOf([1, 0])];
      if (!held.has(node)) coefficients[2 * node] += 2 / n;
    }
    const result = optimizeGrid(grid);
    expect([result.repairs.found > n, result.certificate.status]).toEqual([true, "valid"]);
    return errorOn(result.grid);
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order + 0.8);
});
