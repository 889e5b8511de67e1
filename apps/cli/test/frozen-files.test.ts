import { fileURLToPath } from "node:url";
import { integrate, measure } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { readVtk } from "@curved/io-vtk";
import { expect, test } from "vitest";

/*
 * The files in fixtures/ come from the writers of the first release, and must never be written anew: every release has to
 * read them whole. They hold the unit square in 3 x 2 quadratic cells, periodic in x and bent by y -> y (1 + x - x²).
 * At the times 0.5 and 2 they have u = t x, v = (x, 2 x), jump = t on the first cell and 0 elsewhere, and k = 1..6.
 */
const path = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const close = (x) => expect.closeTo(x, 12);
const AREA = 7 / 6;
const FIRST_CELL = (1 / 3 + 1 / 18 - 1 / 81) / 2;

test.each(["ascii.msh", "binary.msh", "ascii.pvd", "pieces.pvd"])("%s opens whole", async (name) => {
  const { steps } = await (name.endsWith(".msh") ? readGmsh : readVtk)(path(name));
  expect(steps.map(({ time }) => time)).toEqual([0.5, 2]);
  for (const { time, read } of steps) {
    const { grid, order, pointData, cellData, warnings } = await read();
    expect([grid.size(), grid.size(2), order, measure(grid), warnings]).toEqual([6, 12, 2, close(AREA), []]);
    expect(["u", "v", "jump"].map((field) => integrate(grid, pointData[field]))).toEqual([
      close((time * AREA) / 2),
      [close(AREA / 2), close(AREA)],
      close(time * FIRST_CELL),
    ]);
    expect([...cellData.k.coefficients]).toEqual([1, 2, 3, 4, 5, 6]);
    expect(grid.groups.map(({ dimension, tag, name, entities }) => [dimension, tag, name, entities.length])).toEqual([
      [1, 4, "floor <é>", 3],
      [2, 1, "all", 6],
      [2, 9, undefined, 2],
    ]);
    const floor = grid.topology.entities(1).owners.filter((_, edge) => grid.groups[0].entities.includes(edge));
    // Edge 2 of the first three cells.
    expect([...floor]).toEqual([2, 6, 10]);
  }
});

test.each(["ascii.msh", "binary.msh"])("%s keeps its tags and periodic links", async (name) => {
  const { grid, entityTags, partitions, periodicLinks } = await readGmsh(path(name), { periodic: true });
  expect([grid.size(2), [...entityTags], [...partitions]]).toEqual([9, [3, 3, 5, 5, 5, 5], [1, 1, 1, 2, 2, 2]]);
  expect(periodicLinks.map(({ transform }) => transform[3])).toEqual([1]);
});
