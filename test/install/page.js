import { assembleMatrix, assembleVector, grad, inner, l2Error, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { measure } from "@curved/grid";
import { encodeGrid, readGrid } from "@curved/io";
import { meshLevelSet } from "@curved/meshing";

globalThis.compute = async () => {
  const { grid } = meshLevelSet("x^2 + y^2 + z^2 - 1", { box: [-2, 2, -2, 2, -2, 2], size: 0.3, order: 4 });
  const copy = async (name) => readGrid((await encodeGrid(name, grid)).bytes);
  const copies = [await copy("a.vtu"), await copy("a.msh")];
  const scan = await readGrid(new TextEncoder().encode("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"));
  const space = new LagrangeSpace(grid, { order: 3 });
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)).plus(inner(u, v)));
  const load = assembleVector(space, (v, at) =>
    inner(
      at.value((x) => 3 * x[2]),
      v,
    ),
  );
  const error = l2Error(solve(matrix, load).solution, (x) => x[2]);
  return { areas: copies.map((copy) => measure(copy.grid)), scanned: measure(scan.grid), error };
};
